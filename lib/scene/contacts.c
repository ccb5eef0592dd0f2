#include "scene/contacts.h"

#include "core/memory.h"
#include "scene/gaps/contact_patch.h"

enum { GRAIN = 4 };

typedef struct job {
    const stokeslet_gap_finder *finder;
    const stokeslet_arrangement *bodies;
    double reach;
    stokeslet_contact_patch *patches;
} job;

static stokeslet_status find_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *all = context;
    for (stokeslet_contact_patch *found = all->patches + begin; found < all->patches + end;
         found++) {
        stokeslet_pair pair = stokeslet_pair_of(all->finder, all->bodies, found->gap->bodies);
        stokeslet_find_contact_patch(&pair, all->reach * pair.radius, found);
    }
    return STOKESLET_OK;
}

static stokeslet_status append_points(const stokeslet_contact_patch *found,
                                      stokeslet_gap_list *contacts) {
    STOKESLET_TRY(stokeslet_reserve(&contacts->gaps, &contacts->capacity,
                                    contacts->count + found->count, sizeof *contacts->gaps));
    for (const stokeslet_approach *at = found->points; at < found->points + found->count; at++)
        contacts->gaps[contacts->count++] = (stokeslet_gap){
            {found->gap->bodies[0], found->gap->bodies[1]}, at->gap, at->point, at->normal};
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_contact_points(stokeslet_gap_finder *finder,
                                               const stokeslet_arrangement *bodies,
                                               const stokeslet_gap_list *gaps, double reach,
                                               stokeslet_run *run, stokeslet_gap_list *contacts) {
    STOKESLET_SCOPED stokeslet_contact_patch *patches = NULL;
    size_t count = 0, capacity = 0;
    contacts->count = 0;
    STOKESLET_TRY(stokeslet_gap_finder_update(finder, bodies, run));
    for (size_t i = 0; i < gaps->count; i++) {
        if (gaps->gaps[i].width >=
            reach * stokeslet_pair_of(finder, bodies, gaps->gaps[i].bodies).radius)
            continue;
        STOKESLET_TRY(stokeslet_reserve(&patches, &capacity, count + 1, sizeof *patches));
        patches[count++].gap = gaps->gaps + i;
    }
    STOKESLET_TRY(stokeslet_parallel_for(run, count, GRAIN, find_some,
                                         &(job){finder, bodies, reach, patches}));
    for (size_t i = 0; i < count; i++)
        STOKESLET_TRY(append_points(patches + i, contacts));
    return STOKESLET_OK;
}
