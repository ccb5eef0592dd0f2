#include "solve/curved/cells.h"

#include "core/memory.h"

/* A cut toward a sharp side leaves this share of the graded range beside it. */
#define SHARP_CUT 0.3

/* No range is cut under this. At a sharp side that is a millionth of the patch. */
#define LEAST_RANGE 1e-3

void stokeslet_cell_list_release(stokeslet_cell_list *list) {
    free(list->cells);
    *list = (stokeslet_cell_list){0};
}

stokeslet_status stokeslet_cell_append(stokeslet_cell_list *list, stokeslet_curved_cell cell) {
    STOKESLET_TRY(stokeslet_reserve(&list->cells, &list->capacity, list->count + 1, sizeof cell));
    list->cells[list->count++] = cell;
    return STOKESLET_OK;
}

bool stokeslet_cell_is_sharp(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                             int direction, int end) {
    return stokeslet_side_is_sharp(stokeslet_cell_side(bodies, cell, direction, end));
}

bool stokeslet_cell_can_cut(const stokeslet_curved_cell *cell, int direction) {
    return cell->range[direction][1] - cell->range[direction][0] > LEAST_RANGE;
}

stokeslet_status stokeslet_cell_cut(const stokeslet_placed_body *bodies, stokeslet_cell_list *list,
                                    size_t i, int direction) {
    stokeslet_curved_cell piece = list->cells[i];
    bool first = stokeslet_cell_is_sharp(bodies, &piece, direction, 0),
         last = stokeslet_cell_is_sharp(bodies, &piece, direction, 1);
    double *range = piece.range[direction], start = range[0], width = range[1] - range[0];
    double share = first && last ? SHARP_CUT / 2 : first || last ? SHARP_CUT : 0.5;
    if (last) {
        range[0] = range[1] - share * width;
        STOKESLET_TRY(stokeslet_cell_append(list, piece));
        range[1] = range[0], range[0] = start;
    }
    if (first || !last) {
        range[0] = start + share * width;
        STOKESLET_TRY(stokeslet_cell_append(list, piece));
        range[1] = range[0], range[0] = start;
    }
    list->cells[i] = piece;
    return STOKESLET_OK;
}
