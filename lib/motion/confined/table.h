/* The mobility beside a plane for Brownian paths: a table over the gap and the direction of the
 * normal in the body, filled where paths go. Its cells are quadratic, and are halved where they
 * bend too much. What a cell holds depends on nothing but its place. */
#ifndef STOKESLET_MOTION_CONFINED_TABLE_H
#define STOKESLET_MOTION_CONFINED_TABLE_H

#include "motion/confined/samples.h"

typedef struct stokeslet_table_cell stokeslet_table_cell;

/* Starts zeroed. */
typedef struct stokeslet_mobility_table {
    stokeslet_table_cell *cells;
    size_t count, capacity;
} stokeslet_mobility_table;

void stokeslet_mobility_table_release(stokeslet_mobility_table *table);

/* NULL if that place has not been filled. Valid until the next filling. */
const stokeslet_table_cell *stokeslet_table_cell_at(const stokeslet_mobility_table *table,
                                                    const stokeslet_course *course,
                                                    quat orientation, double gap);

stokeslet_status stokeslet_table_fill(stokeslet_mobility_table *table, stokeslet_samples *samples,
                                      quat orientation, double gap);

/* In the cell or just outside it. */
void stokeslet_cell_respond(const stokeslet_course *course, const stokeslet_table_cell *cell,
                            const stokeslet_pose *pose, double gap, stokeslet_response *response);

/* The worst miss among the cell's solves. */
double stokeslet_cell_miss(const stokeslet_table_cell *cell);

#endif
