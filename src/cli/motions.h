/* What velocity prints: the motion of each body, and its load on the fluid. */
#ifndef CLI_MOTIONS_H
#define CLI_MOTIONS_H

#include "record.h"

typedef struct motions {
    size_t count;
    double *motion, *forces; /* count x 6 */
    describe_fn describe;    /* of the body or the scene */
    const void *subject;
} motions;

/* In the style and to the file that the options ask for. Gives the exit status. */
int print_motions(const arguments *given, const motions *found);

#endif
