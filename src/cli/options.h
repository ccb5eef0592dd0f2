/* The table of options, from which the parser, the help and the manual all work. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stddef.h>

typedef enum option_id {
    OPT_NONE,
    OPT_SCENE,
    OPT_CHECKPOINT,
    OPT_SERIES,
    OPT_TIME,
    OPT_DT,
    OPT_STEP_TOL,
    OPT_INTERVAL,
    OPT_ORIENTATION,
    OPT_STARTS,
    OPT_ORIENTATIONS,
    OPT_POSITION,
    OPT_POSES,
    OPT_HEIGHTS,
    OPT_WALL,
    OPT_FREE_SURFACE,
    OPT_TANK,
    OPT_CONTACT_GAP,
    OPT_AT,
    OPT_PROBES,
    OPT_FROM,
    OPT_TO,
    OPT_ACROSS,
    OPT_PLANE,
    OPT_GRID,
    OPT_EXTENT,
    OPT_SAMPLES,
    OPT_TRACTIONS,
    OPT_SURFACES,
    OPT_INTERIOR,
    OPT_ERRORS,
    OPT_EFFORT,
    OPT_DIRECTION,
    OPT_RATE,
    OPT_LIST,
    OPT_SPHERES,
    OPT_FACETS,
    OPT_FORCE,
    OPT_WEIGHT,
    OPT_TORQUE,
    OPT_DIPOLE,
    OPT_FIELD,
    OPT_ROTATE,
    OPT_SWITCH_PERIOD,
    OPT_SWITCHED_FORCE,
    OPT_SHEAR,
    OPT_GRADIENT,
    OPT_SQUIRMER,
    OPT_TEMPERATURE,
    OPT_KT,
    OPT_SEED,
    OPT_STREAM,
    OPT_COLUMNS,
    OPT_SMOOTH,
    OPT_CREASE_ANGLE,
    OPT_ORIGIN,
    OPT_SHIFT,
    OPT_NORMALIZE,
    OPT_UNIT,
    OPT_VISCOSITY,
    OPT_DENSITY,
    OPT_MASS,
    OPT_FLUID_DENSITY,
    OPT_GRAVITY,
    OPT_THICKNESS,
    OPT_MASS_OFFSET,
    OPT_MASSES,
    OPT_METHOD,
    OPT_TOL,
    OPT_TIME_LIMIT,
    OPT_POINTS,
    OPT_NO_REMESH,
    OPT_BETA,
    OPT_RADIUS,
    OPT_ESTIMATE,
    OPT_STRAIN,
    OPT_SOLVER,
    OPT_OUTPUT,
    OPT_FORMAT,
    OPT_TITLE,
    OPT_JSON,
    OPT_CSV,
    OPT_QUIET,
    OPT_THREADS,
    OPT_MEMORY_LIMIT,
    OPT_HELP,
    OPT_COUNT
} option_id;

typedef enum value_kind {
    VALUE_NONE,
    VALUE_TEXT,
    VALUE_INPUT,   /* the path of a file to read */
    VALUE_BODY,    /* the same, or an exact body */
    VALUE_CHOICE,  /* one of the placeholder's words, which | separates */
    VALUE_NUMBERS, /* as many as the placeholder has names, which commas separate */
    VALUE_NONZERO, /* the same, and not all zero */
    VALUE_POSITIVE,
    VALUE_NOT_NEGATIVE,
    VALUE_COUNT,
    VALUE_SEED,
    VALUE_BYTES,
    VALUE_UNIT,
    VALUE_ORIGIN, /* a choice or a point */
} value_kind;

/* An option that means different things to different commands has a row for each meaning. */
typedef struct option {
    option_id id;
    const char *name, *placeholder;
    value_kind kind;
    unsigned commands;
    const char *help;
    char letter;
    double least, most;     /* a number's range, if most is not 0 */
    option_id conflicts[8]; /* ends at OPT_NONE */
    option_id needs[5];     /* any one of them; ends at OPT_NONE */
    unsigned required_by;
    unsigned refused_by; /* commands that lack it for a reason */
    const char *reason;
} option;

typedef struct option_group {
    const char *heading;
    const option *options; /* ends at OPT_NONE */
} option_group;

extern const option_group option_groups[]; /* ends at a null heading */

/* The row after `previous` (NULL: the first) that belongs to a wanted command, or NULL. */
const option *option_next(const option *previous, unsigned wanted);

/* NULL if no wanted command has it. */
const option *option_find(option_id id, unsigned wanted);

#endif
