/* A file taken to its tensor, about the point and in the units that the options ask for. */
#ifndef CLI_BODY_H
#define CLI_BODY_H

#include "lab.h"
#include "record.h"

#define DEFAULT_VISCOSITY_WARNING                                                                  \
    "the viscosity is 1 Pa s, as no --viscosity is given; water has 1e-3"

typedef struct body {
    const arguments *given;
    const char *path;
    stokeslet_mesh *mesh; /* NULL for a saved tensor */
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info;
    double length;  /* takes a length on the command line to the tensor's unit */
    double started; /* when reading began, in seconds */
    double tolerance;
    bool inexact;
    bool weighed; /* the options give a weight, and the next three hold */
    stokeslet_weight_options weighing;
    stokeslet_weight weight;
    bool at_force_center;                       /* the reference point was moved there */
    const stokeslet_surroundings *surroundings; /* NULL: endless fluid */
    double pose[POSE];                          /* the first, in the tensor's lengths */
    stokeslet_placement placement;              /* of the tensor, which with_placed has placed */
    stokeslet_settling settling;                /* if it is placed and weighed */
} body;

/* Loads a body, hands it to use, and frees it. Gives the exit status. */
int with_body(const arguments *given, const char *path, int (*use)(const body *loaded));

/* Whether a weight would move the reference point to where it acts. */
bool may_follow_force_center(const arguments *given);

/* Fills in info and placement from the tensor. Gives the exit status. */
int refresh(body *loaded);

/* With what is left of the time limit. */
stokeslet_control remaining_control(const body *loaded);

/* The file, the method, the units, the reference point, the surroundings and the weight. */
void describe_body(record *out, const body *loaded);

/* Names the units, in a record that has the file's own or SI. unit is in meters, or NaN. */
void describe_units(record *out, double unit, bool scaled);

#endif
