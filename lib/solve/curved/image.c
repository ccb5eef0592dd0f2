#include "solve/curved/image.h"

#include "core/memory.h"

/* The image has poles of higher order than the stokeslet's, which the rules are fitted to. */
#define ACCURACY_SHARE 0.1

void stokeslet_nodal_image_block(const stokeslet_curved_set *set,
                                 const stokeslet_green_function *green, stokeslet_element_pair pair,
                                 double *block) {
    size_t modes = set->basis.modes;
    const double *targets = set->nodes + 3 * modes * pair.row;
    const double *sources = set->nodes + 3 * modes * pair.column;
    for (size_t a = 0; a < modes; a++)
        for (size_t b = 0; b < modes; b++)
            stokeslet_image_block(green, (stokeslet_image_end){vec3_load(targets + 3 * a), 0},
                                  (stokeslet_image_end){vec3_load(sources + 3 * b), 0},
                                  block + 9 * (a * modes + b), NULL);
    stokeslet_basis_transform(&set->basis, &set->basis.velocities_to_modes, 9, block);
}

static double least_height(const stokeslet_curved_set *set, const stokeslet_green_function *green,
                           size_t element) {
    size_t modes = set->basis.modes;
    double least = INFINITY;
    for (size_t k = element * modes; k < (element + 1) * modes; k++)
        least = real_min(least, stokeslet_height(green, vec3_load(set->nodes + 3 * k)));
    return least;
}

/* The squared distance to an image exceeds that to its source by four times the two heights. */
static stokeslet_status select_pairs(const stokeslet_curved_set *set,
                                     const stokeslet_green_function *green,
                                     stokeslet_near_pairs *near, stokeslet_run *run) {
    stokeslet_near_images *images = &near->images;
    STOKESLET_SCOPED_BY(stokeslet_reach_index_release) stokeslet_reach_index index = {0};
    STOKESLET_TRY(stokeslet_reach_index_build(set, set->accuracy, run, &index));
    STOKESLET_NEW(images->pairs, near->count);
    STOKESLET_NEW(images->row_start, set->count + 1);
    for (const stokeslet_element_pair *p = near->pairs; p < near->pairs + near->count; p++) {
        double gap = stokeslet_map_gap(set->maps[p->row], set->maps[p->column]);
        double heights = least_height(set, green, p->row) * least_height(set, green, p->column);
        double reach = real_max(index.reaches[p->row], index.reaches[p->column]);
        if (gap * gap + 4 * heights < reach * reach)
            images->pairs[images->count++] = *p;
        images->row_start[p->row + 1] = images->count;
    }
    return STOKESLET_OK;
}

typedef struct job {
    const stokeslet_curved_set *set;
    const stokeslet_green_function *green;
    const stokeslet_near_images *images;
    stokeslet_run *run;
} job;

static stokeslet_status integrate_pairs(void *context, size_t begin, size_t end, size_t worker) {
    const job *j = context;
    size_t modes = j->set->basis.modes, side = j->set->basis.outer_order, size = 9 * modes * modes;
    stokeslet_curved_target kind = {.accuracy = ACCURACY_SHARE * j->set->accuracy,
                                    .image = j->green};
    STOKESLET_SCOPED double *room = NULL;
    STOKESLET_NEW(room, 2 * size + 9 * modes * side * side);
    double *forth = room, *flows = room + 2 * size;
    for (size_t p = begin; p < end; p++) {
        stokeslet_element_pair pair = j->images->pairs[p];
        double *back = pair.row == pair.column ? forth : room + size;
        double *block = j->images->blocks + p * size;
        stokeslet_integrate_block(j->set, kind, pair.row, pair.column, flows, forth);
        if (pair.row != pair.column)
            stokeslet_integrate_block(j->set, kind, pair.column, pair.row, flows, back);
        stokeslet_nodal_image_block(j->set, j->green, pair, block);
        for (size_t k = 0; k < size; k++) {
            size_t a = k / 9 / modes, b = k / 9 % modes;
            double mean = (forth[k] + back[9 * (b * modes + a) + k % 3 * 3 + k % 9 / 3]) / 2;
            block[k] = mean - block[k];
            j->images->skew[p * size + k] = (float)(forth[k] - mean);
        }
    }
    return worker ? STOKESLET_OK
                  : stokeslet_run_report(j->run, "integrating the images",
                                         (double)end / (double)j->images->count);
}

stokeslet_status stokeslet_near_images_integrate(const stokeslet_curved_set *set,
                                                 const stokeslet_green_function *green,
                                                 stokeslet_near_pairs *near, stokeslet_run *run) {
    stokeslet_near_images *images = &near->images;
    STOKESLET_TRY(select_pairs(set, green, near, run));
    size_t size = 9 * images->count * set->basis.modes * set->basis.modes;
    STOKESLET_TRY(stokeslet_run_afford(run, 16 * (double)size, "the images of near elements"));
    STOKESLET_NEW_UNSET(images->blocks, size);
    STOKESLET_NEW_UNSET(images->skew, size);
    return stokeslet_parallel_for(run, images->count, 2, integrate_pairs,
                                  &(job){set, green, images, run});
}
