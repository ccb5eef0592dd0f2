#include "motion/scene/contact.h"

#include "motion/scene/tracking.h"
#include "scene/contacts.h"

/* In tolerance x radius: how far a step that is kept may end from its prediction. */
#define CORRECTION 2.0

/* The width under which a point gets a constraint. */
static double watched_width(const stokeslet_least_gaps *least, const stokeslet_gap_bounds *bounds,
                            double gain) {
    if (bounds->is_driven)
        return 0;
    return gain > 0 ? 1.5 * bounds->least + CORRECTION * least->tolerance * bounds->radius
                    : bounds->least + 2 * bounds->band;
}

/* In the smaller radius, over all the pairs that need constraints; 0 if none does. */
static double widest_watch(const stokeslet_least_gaps *least,
                           const stokeslet_prediction *prediction) {
    double reach = 0;
    for (size_t i = 0; i < prediction->gaps->count; i++) {
        const stokeslet_gap *gap = prediction->gaps->gaps + i;
        stokeslet_gap_bounds bounds = stokeslet_bounds_of(least, gap);
        double watched = watched_width(least, &bounds, prediction->gain);
        if (gap->width < watched)
            reach = fmax(reach, watched / bounds.radius);
    }
    return reach;
}

/* The least rate of opening that ends the step in the band about the least gap. */
static double least_rate(const stokeslet_prediction *prediction, const stokeslet_constraint *row,
                         double width, const stokeslet_gap_bounds *bounds) {
    if (prediction->gain == 0)
        return 0;
    double unmoved = width - prediction->gain * stokeslet_constraint_rate(row, prediction->motions);
    double shortfall = bounds->least - unmoved;
    return copysign(fmax(fabs(shortfall) - bounds->band, 0), shortfall) / prediction->gain;
}

stokeslet_status stokeslet_add_contacts(const stokeslet_least_gaps *least,
                                        const stokeslet_prediction *prediction, stokeslet_run *run,
                                        stokeslet_contact_points *contacts,
                                        stokeslet_equations *equations) {
    stokeslet_gap_list *points = &contacts->constrained;
    const stokeslet_scene *scene = least->coordinates->scene;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, prediction->poses);
    double reach = widest_watch(least, prediction);
    points->count = 0;
    if (reach == 0)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_find_contact_points(scene->finder, &bodies, prediction->gaps, reach,
                                                run, points));
    STOKESLET_TRY(
        stokeslet_find_tracked(scene->finder, &bodies, &contacts->tracked, reach, points));
    size_t found = points->count;
    points->count = 0;
    for (size_t i = 0; i < found; i++) {
        stokeslet_gap point = points->gaps[i];
        stokeslet_gap_bounds bounds = stokeslet_bounds_of(least, &point);
        if (point.width >= watched_width(least, &bounds, prediction->gain))
            continue;
        stokeslet_constraint row =
            stokeslet_point_constraint(prediction->poses, point.bodies, point.point, point.normal);
        row.one_sided = true, row.rate = least_rate(prediction, &row, point.width, &bounds);
        STOKESLET_TRY(stokeslet_equations_add(equations, &row, 0));
        points->gaps[points->count++] = point;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_track_bearing(const stokeslet_equations *equations,
                                         const stokeslet_pose *poses,
                                         stokeslet_contact_points *contacts) {
    contacts->tracked.count = 0;
    for (size_t i = 0; i < contacts->constrained.count; i++)
        if (equations->multipliers[equations->bilateral + i] > 0)
            STOKESLET_TRY(
                stokeslet_track_point(&contacts->tracked, poses, contacts->constrained.gaps + i));
    return STOKESLET_OK;
}

stokeslet_contact_summary stokeslet_summarize_contacts(const stokeslet_least_gaps *least,
                                                       const stokeslet_prediction *prediction,
                                                       const stokeslet_gap_list *points,
                                                       const stokeslet_equations *equations,
                                                       const double *motions) {
    stokeslet_contact_summary summary = {0};
    for (size_t i = 0; i < points->count; i++) {
        const stokeslet_constraint *row = equations->constraints + equations->bilateral + i;
        stokeslet_gap_bounds bounds = stokeslet_bounds_of(least, points->gaps + i);
        double opening = stokeslet_constraint_rate(row, motions);
        summary.touching += prediction->gain * (opening - row->rate) <= bounds.band;
        if (!(equations->multipliers[equations->bilateral + i] > 0))
            continue;
        if (!summary.bearing++)
            summary.example = points->gaps[i], summary.example.width = bounds.least;
        summary.slack = fmax(summary.slack, bounds.slack);
        if (prediction->gain > 0) {
            double change = opening - stokeslet_constraint_rate(row, prediction->motions);
            summary.arrest = fmax(summary.arrest, prediction->gain * change / bounds.slack);
        }
    }
    return summary;
}
