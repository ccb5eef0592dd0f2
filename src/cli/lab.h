/* What the options put in the lab: a boundary, an ambient flow and poses. Functions that return int
 * give an exit status. */
#ifndef CLI_LAB_H
#define CLI_LAB_H

#include "arguments.h"

#define POSE 7

/* Lengths are as the user gave them. */
typedef struct lab {
    stokeslet_surroundings *surroundings; /* NULL: endless fluid */
    stokeslet_boundary boundary;
    double normal[3]; /* of a plane, unit; else NaN */
    stokeslet_mesh *tank;
    double gradient[9];
    double
        *poses; /* pose_count x POSE: a table's, or else the one of --position and --orientation */
    size_t pose_count;
} lab;

/* The name of the option that gives a boundary, or NULL. */
const char *boundary_option(const arguments *given);

/* The name of an option that gives a boundary or a pose, or NULL. */
const char *placing_option(const arguments *given);

/* That of --shear or --gradient, or NULL in still fluid. */
const double *ambient_gradient(const arguments *given);

/* Refuses options that need a boundary, or cannot have one. */
int check_lab(const arguments *given);

/* Release it even after a failure. */
int read_lab(const arguments *given, lab *around);
void release_lab(lab *around);

#endif
