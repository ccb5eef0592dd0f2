/* Lists of cells, and how one is cut. */
#ifndef STOKESLET_SOLVE_CURVED_CELLS_H
#define STOKESLET_SOLVE_CURVED_CELLS_H

#include "solve/curved/map.h"

typedef struct stokeslet_cell_list {
    stokeslet_curved_cell *cells;
    size_t count, capacity;
} stokeslet_cell_list;

void stokeslet_cell_list_release(stokeslet_cell_list *list);

stokeslet_status stokeslet_cell_append(stokeslet_cell_list *list, stokeslet_curved_cell cell);

bool stokeslet_cell_is_sharp(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                             int direction, int end);
bool stokeslet_cell_can_cut(const stokeslet_curved_cell *cell, int direction);

/* Cuts cell i of the list in two, or three between two sharp sides, and appends all but one. */
stokeslet_status stokeslet_cell_cut(const stokeslet_placed_body *bodies, stokeslet_cell_list *list,
                                    size_t i, int direction);

#endif
