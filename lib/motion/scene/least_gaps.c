#include "motion/scene/least_gaps.h"

#include "mesh/body/sets.h"

#define CONTACT_GAP 0.01 /* of the smaller radius */
/* Of the least gap: twice the error of a width, which is larger past about a tenth of a radius. */
#define BAND 2e-3
#define WIDE_BAND 0.05
#define WIDE_GAP 0.08
/* The slack is this share of tolerance x radius, but from 4 bands to a quarter of the least gap. */
#define SLACK 0.5
/* Of the gap at the start. A hinge between two bodies narrows their gap as it bends, and a motor
 * has its way, so joined bodies may come nearer than they start. */
#define HINGED_SHARE 0.5
#define DRIVEN_SHARE 0.1

const stokeslet_gap *stokeslet_same_pair(const stokeslet_gap_list *list, const stokeslet_gap *gap) {
    return list->count ? bsearch(gap, list->gaps, list->count, sizeof *gap, stokeslet_compare_pairs)
                       : NULL;
}

static bool is_one_tree(const stokeslet_least_gaps *least, const stokeslet_gap *gap) {
    const uint32_t *roots = least->coordinates->roots;
    return gap->bodies[1] != STOKESLET_NO_BODY && roots[gap->bodies[0]] == roots[gap->bodies[1]];
}

/* Its radius and least gap, but for an exception, and whether it is driven. */
static stokeslet_gap_bounds usual_bounds(const stokeslet_least_gaps *least,
                                         const stokeslet_gap *gap) {
    const stokeslet_scene *scene = least->coordinates->scene;
    bool at_boundary = gap->bodies[1] == STOKESLET_NO_BODY;
    stokeslet_gap_bounds bounds = {
        .radius = fmin(stokeslet_scene_radius(scene, gap->bodies[0]),
                       at_boundary ? INFINITY : stokeslet_scene_radius(scene, gap->bodies[1])),
        .is_driven = least->groups[gap->bodies[0]] ==
                     least->groups[at_boundary ? scene->count : gap->bodies[1]],
    };
    bounds.least = isnan(least->contact_gap) ? CONTACT_GAP * bounds.radius : least->contact_gap;
    bounds.least *= bounds.is_driven ? DRIVEN_SHARE : 1;
    return bounds;
}

static double band_about(double gap, double radius) {
    return (gap > WIDE_GAP * radius ? WIDE_BAND : BAND) * gap;
}

stokeslet_gap_bounds stokeslet_bounds_of(const stokeslet_least_gaps *least,
                                         const stokeslet_gap *gap) {
    stokeslet_gap_bounds bounds = usual_bounds(least, gap);
    const stokeslet_gap *exception = stokeslet_same_pair(&least->exceptions, gap);
    if (exception)
        bounds.least = exception->width;
    bounds.band = band_about(bounds.least, bounds.radius);
    bounds.slack =
        fmin(fmax(SLACK * least->tolerance * bounds.radius, 4 * bounds.band), bounds.least / 4);
    return bounds;
}

static stokeslet_status find_groups(const stokeslet_scene *scene, uint32_t **groups) {
    uint32_t lab = (uint32_t)scene->count;
    STOKESLET_TRY(stokeslet_sets_create(groups, scene->count + 1));
    for (uint32_t body = 0; body < lab; body++) {
        const stokeslet_member *member = scene->members + body;
        if (member->fixed)
            stokeslet_sets_join(*groups, body, lab);
        if (member->link.kind == STOKESLET_JOINT_MOTOR)
            stokeslet_sets_join(*groups, body, member->link.parent);
    }
    for (uint32_t body = 0; body <= lab; body++)
        (*groups)[body] = stokeslet_sets_root(*groups, body);
    return STOKESLET_OK;
}

/* The scene keeps them, or each further path would let joined bodies come nearer again. */
static stokeslet_status record_first_gaps(stokeslet_scene *scene) {
    if (scene->has_first_gaps)
        return STOKESLET_OK;
    scene->first_gaps.count = 0;
    for (size_t i = 0; i < scene->gaps.count; i++)
        STOKESLET_TRY(stokeslet_gap_list_append(&scene->first_gaps, scene->gaps.gaps[i]));
    scene->has_first_gaps = true;
    return STOKESLET_OK;
}

static double starting_least(const stokeslet_least_gaps *least, const stokeslet_gap *gap,
                             const stokeslet_gap_bounds *usual) {
    const stokeslet_gap *first = stokeslet_same_pair(&least->coordinates->scene->first_gaps, gap);
    double kept = usual->least;
    if (first && (usual->is_driven || is_one_tree(least, gap)))
        kept = fmin(kept, (usual->is_driven ? DRIVEN_SHARE : HINGED_SHARE) * first->width);
    /* An earlier path may have left it at the edge of the band. */
    return gap->width < kept - 1.5 * band_about(kept, usual->radius) ? gap->width : kept;
}

stokeslet_status stokeslet_least_gaps_start(stokeslet_scene *scene,
                                            const stokeslet_coordinates *coordinates,
                                            double contact_gap, stokeslet_least_gaps *least) {
    *least =
        (stokeslet_least_gaps){coordinates, contact_gap, .tolerance = scene->options.tolerance};
    STOKESLET_TRY(find_groups(scene, &least->groups));
    STOKESLET_TRY(record_first_gaps(scene));
    for (size_t i = 0; i < scene->gaps.count; i++) {
        stokeslet_gap gap = scene->gaps.gaps[i];
        stokeslet_gap_bounds usual = usual_bounds(least, &gap);
        gap.width = starting_least(least, &gap, &usual);
        if (gap.width < usual.least)
            STOKESLET_TRY(stokeslet_gap_list_append(&least->exceptions, gap));
    }
    return STOKESLET_OK;
}

void stokeslet_least_gaps_release(stokeslet_least_gaps *least) {
    free(least->groups);
    stokeslet_gap_list_release(&least->exceptions);
}

void stokeslet_least_gaps_update(stokeslet_least_gaps *least, const stokeslet_gap_list *gaps) {
    stokeslet_gap_list *exceptions = &least->exceptions;
    size_t kept = 0;
    for (size_t i = 0; i < exceptions->count; i++) {
        const stokeslet_gap *exception = exceptions->gaps + i;
        const stokeslet_gap *now = stokeslet_same_pair(gaps, exception);
        stokeslet_gap_bounds usual = usual_bounds(least, exception);
        if (usual.is_driven || is_one_tree(least, exception) ||
            (now && now->width < usual.least - band_about(usual.least, usual.radius)))
            exceptions->gaps[kept++] = *exception;
    }
    exceptions->count = kept;
}

double stokeslet_gap_margin(const stokeslet_least_gaps *least, const stokeslet_gap_list *gaps,
                            stokeslet_gap *tightest) {
    double margin = INFINITY;
    for (size_t i = 0; i < gaps->count; i++) {
        stokeslet_gap_bounds bounds = stokeslet_bounds_of(least, gaps->gaps + i);
        double own = (gaps->gaps[i].width - bounds.least) / bounds.slack + 1;
        if (own < margin)
            margin = own, *tightest = gaps->gaps[i];
    }
    return margin;
}
