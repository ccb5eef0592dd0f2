#include "motion/portrait.h"

#include "mobility/tensor.h"
#include "motion/basin.h"

#include <string.h>

#define SPHERE_AREA (4 * M_PI)
/* The least drift across the orbits, and the least gap between eigenvalues, that orbits are
 * followed at. Shares and cycles tend to limits as these vanish, and are taken from there. */
#define LEAST_ASYMMETRY 1e-6
#define LEAST_IRREVERSIBILITY 1e-8
#define LEAST_GAP 2e-3
#define NEGLIGIBLE 1e-15

/* The point and its antipode. growth is the first one's rate. */
static void add_pair(stokeslet_portrait *portrait, vec3 direction, stokeslet_stability stability,
                     double growth) {
    stokeslet_feature point = {stability, direction, NAN, NAN, 0}, opposite = point;
    opposite.direction = vec3_sub((vec3){0, 0, 0}, direction);
    if (stability == STOKESLET_STABILITY_STABLE) {
        opposite.stability = STOKESLET_STABILITY_UNSTABLE;
        point.convergence_time = growth < -NEGLIGIBLE ? -1 / growth : NAN;
    }
    portrait->point[portrait->points++] = point;
    portrait->point[portrait->points++] = opposite;
}

/* With P = c + u n, f turns about u at the rate n . f. The circle across n is at rest, and stops
 * every orbit that meets it. */
static void draw_circle(const double p[9], const stokeslet_member *member,
                        stokeslet_portrait *portrait) {
    vec3 n = member->axis, t[2];
    stokeslet_tangents(n, t);
    vec3 u = vec3_add_scaled(mat3_apply(p, n), -vec3_dot(t[0], mat3_apply(p, t[0])), n);
    vec3 crest = vec3_cross(n, u);
    bool tilted = member->family == STOKESLET_FAMILY_RANK_ONE;
    portrait->has_circle = true;
    portrait->closed_share = 1;
    if (tilted) {
        t[0] = vec3_unit(crest);
        t[1] = vec3_cross(n, t[0]);
    }
    add_pair(portrait, t[0], tilted ? STOKESLET_STABILITY_STABLE : STOKESLET_STABILITY_CENTER,
             -vec3_norm(crest));
    add_pair(portrait, t[1], tilted ? STOKESLET_STABILITY_SADDLE : STOKESLET_STABILITY_CENTER, 0);
    if (fabs(vec3_dot(u, n)) > sqrt(NEGLIGIBLE))
        add_pair(portrait, vec3_unit(u), STOKESLET_STABILITY_CENTER, 0);
    if (tilted) {
        portrait->point[0].share = fmin(1, vec3_norm(crest) / vec3_norm(u));
        portrait->closed_share -= portrait->point[0].share;
    }
}

/* The mode whose eigenvalue lies between the others, or NULL. */
static const stokeslet_mode *saddle_of(const stokeslet_spectrum *spectrum) {
    const stokeslet_mode *modes = spectrum->modes;
    if (spectrum->count < 3)
        return NULL;
    return modes[0].value > (modes[1].value + modes[2].value) / 2 ? &modes[1] : &modes[2];
}

static bool is_center(const stokeslet_member *member, vec3 direction) {
    return member->family == STOKESLET_FAMILY_SYMMETRIC ||
           (member->family == STOKESLET_FAMILY_REVERSIBLE &&
            fabs(vec3_dot(member->axis, direction)) < 0.5);
}

static void add_fixed_points(const double p[9], const stokeslet_member *member,
                             const stokeslet_spectrum *spectrum, stokeslet_portrait *portrait) {
    const stokeslet_mode *saddle = saddle_of(spectrum);
    for (const stokeslet_mode *mode = spectrum->modes; mode < spectrum->modes + spectrum->count;
         mode++) {
        vec3 direction = mode->direction;
        stokeslet_tangent_map map = stokeslet_linearize(p, direction);
        if (mode == saddle || (mode->doubled && fabs(map.trace) < sqrt(NEGLIGIBLE))) {
            add_pair(portrait, direction, STOKESLET_STABILITY_SADDLE, 0);
        } else if (is_center(member, direction)) {
            add_pair(portrait, direction, STOKESLET_STABILITY_CENTER, 0);
        } else {
            if (map.trace > 0)
                direction = vec3_sub((vec3){0, 0, 0}, direction);
            map.trace = -fabs(map.trace);
            add_pair(portrait, direction, STOKESLET_STABILITY_STABLE,
                     mode->doubled ? 0 : stokeslet_growth_rate(&map));
            portrait->has_merged |= mode->doubled;
        }
    }
}

/* A reversible flow has no limit cycles and at most one attractor, which gets all that is not on a
 * closed orbit. */
static void share_reversible(const double p[9], const stokeslet_member *member,
                             const stokeslet_spectrum *spectrum, stokeslet_portrait *portrait) {
    stokeslet_feature *attractor = NULL;
    for (size_t i = 0; i < portrait->points; i++)
        if (portrait->point[i].stability == STOKESLET_STABILITY_STABLE)
            attractor = &portrait->point[i];
    portrait->closed_share = !attractor;
    if (!attractor)
        return;
    const stokeslet_mode *saddle = saddle_of(spectrum);
    for (size_t i = 0; saddle && i < 3; i++)
        if (&spectrum->modes[i] != saddle && is_center(member, spectrum->modes[i].direction)) {
            stokeslet_well well = stokeslet_well_around(p, &spectrum->modes[i], saddle);
            portrait->closed_share = 2 * stokeslet_well_closed_area(p, &well) / SPHERE_AREA;
        }
    attractor->share = 1 - portrait->closed_share;
}

/* Enlarges the part of P that makes orbits drift until it stands clear of rounding. Returns by how
 * much. */
static double amplify_drift(double p[9]) {
    double values[3], axes[9], cross[9];
    stokeslet_symmetric_axes(p, values, axes);
    vec3 axial = vec3_scale(stokeslet_axial_vector(p), 0.5), along = {0, 0, 0};
    double gap = fmin(values[1] - values[0], values[2] - values[1]);
    double whole = fmax(1, LEAST_ASYMMETRY * gap / vec3_norm(axial));
    for (size_t i = 0; i < 3; i++) {
        vec3 axis = vec3_load(axes + 3 * i);
        if (fabs(vec3_dot(axis, axial)) > vec3_norm(along))
            along = vec3_scale(axis, vec3_dot(axis, axial));
    }
    vec3 across = vec3_sub(axial, along);
    double least = fmin(LEAST_IRREVERSIBILITY, 1e-3 * whole * vec3_norm(axial));
    double more = vec3_norm(across) > NEGLIGIBLE ? fmax(whole, least / vec3_norm(across)) : whole;
    stokeslet_cross_matrix(vec3_add_scaled(vec3_scale(along, whole - 1), more - 1, across), cross);
    for (size_t i = 0; i < 9; i++)
        p[i] += cross[i];
    return more;
}

/* The wells that are sinks, and the area that comes to each from outside its cycles. */
typedef struct drainage {
    size_t count;
    stokeslet_well sinks[2];
    double inflows[2];
} drainage;

/* With no saddle, the flow crosses the rim of a well's hemisphere one way. */
static bool rim_flows_in(const double p[9], const stokeslet_well *well) {
    vec3 rim[2];
    stokeslet_tangents(well->pole, rim);
    double flux = 0;
    for (size_t i = 0; i < 2; i++)
        flux += vec3_dot(well->pole, vec3_cross(rim[i], mat3_apply(p, rim[i])));
    return flux > 0;
}

static bool drain(const double p[9], drainage *found) {
    stokeslet_spectrum spectrum = stokeslet_spectrum_of(p);
    const stokeslet_mode *saddle = saddle_of(&spectrum);
    double outside = SPHERE_AREA;
    bool surveyed = true;
    *found = (drainage){0};
    if (spectrum.count == 2)
        return false;
    for (size_t i = 0; i < spectrum.count; i++) {
        if (&spectrum.modes[i] == saddle)
            continue;
        stokeslet_well well = stokeslet_well_around(p, &spectrum.modes[i], saddle);
        surveyed &= stokeslet_well_survey(p, &well);
        found->sinks[found->count++] =
            stokeslet_well_is_sink(&well) ? well : stokeslet_well_antipode(&well);
        outside -= 2 * stokeslet_well_area(&well);
    }
    if (!surveyed)
        return false;
    found->inflows[0] = outside;
    if (!saddle)
        return found->sinks[0].cycles || rim_flows_in(p, found->sinks) ||
               fabs(vec3_dot(found->sinks[0].pole, found->sinks[0].section.start)) < 1e-6;
    double basin = stokeslet_basin_area(p, found->sinks, saddle->direction);
    found->inflows[0] = fmin(outside, fmax(0, basin - stokeslet_well_area(found->sinks)));
    found->inflows[1] = outside - found->inflows[0];
    return !isnan(basin);
}

/* The point that a well is around. P may have been changed a little since the points were found. */
static stokeslet_feature *point_of(const stokeslet_well *well, stokeslet_portrait *portrait) {
    stokeslet_feature *nearest = NULL;
    for (stokeslet_feature *point = portrait->point; point < portrait->point + portrait->points;
         point++)
        if (point->stability != STOKESLET_STABILITY_SADDLE &&
            (!nearest || vec3_distance(point->direction, well->section.start) <
                             vec3_distance(nearest->direction, well->section.start)))
            nearest = point;
    return nearest;
}

/* Each ring between one cycle and the next goes to whichever of them attracts. */
static void add_well(const stokeslet_well *well, double inflow, double slowdown,
                     stokeslet_portrait *portrait) {
    stokeslet_feature *inner = point_of(well, portrait);
    if (!inner)
        return;
    bool attracts = well->attracts;
    /* With no linear damping, only the return map tells which way a point goes. */
    if (!portrait->has_merged && attracts != (inner->stability == STOKESLET_STABILITY_STABLE)) {
        inner->stability = attracts ? STOKESLET_STABILITY_STABLE : STOKESLET_STABILITY_UNSTABLE;
        inner->convergence_time = NAN;
    }
    for (size_t i = 0; i < well->cycles; i++) {
        const stokeslet_loop *loop = &well->loops[i];
        stokeslet_feature *cycle = &portrait->cycle[portrait->cycles++];
        attracts = !attracts;
        *cycle = (stokeslet_feature){
            .stability = attracts ? STOKESLET_STABILITY_STABLE : STOKESLET_STABILITY_UNSTABLE,
            .direction = stokeslet_section_point(&well->section, loop->place),
            .period = loop->period,
            .convergence_time = attracts && loop->growth < 0 ? -slowdown / loop->growth : NAN,
        };
        (attracts ? cycle : inner)->share += (loop->area - (i ? loop[-1].area : 0)) / SPHERE_AREA;
        inner = cycle;
    }
    inner->share += inflow / SPHERE_AREA;
}

static void forget_shares(stokeslet_feature *features, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (features[i].stability == STOKESLET_STABILITY_STABLE)
            features[i].share = NAN;
}

/* A changed P serves for areas, but where the true one gave the cycles, they stand. */
static void restore_cycles(const stokeslet_well *exact, stokeslet_well *well) {
    if (!well->cycles || exact->cycles != well->cycles ||
        vec3_distance(exact->section.start, well->section.start) > sqrt(LEAST_GAP))
        return;
    stokeslet_well restored = *exact;
    for (size_t i = 0; i < well->cycles; i++)
        restored.loops[i].area = well->loops[i].area;
    *well = restored;
}

static void share_general(const double given[9], stokeslet_portrait *portrait) {
    double p[9];
    memcpy(p, given, sizeof p);
    double slowdown = amplify_drift(p);
    drainage found;
    portrait->unresolved = !drain(p, &found);
    stokeslet_spectrum spectrum = stokeslet_spectrum_of(p);
    if (portrait->unresolved && spectrum.count > 1) {
        drainage exact = found;
        stokeslet_spectrum_widen(&spectrum, LEAST_GAP, p);
        portrait->unresolved = !drain(p, &found);
        for (size_t i = 0; i < exact.count * found.count; i++)
            restore_cycles(&exact.sinks[i / found.count], &found.sinks[i % found.count]);
    }
    for (size_t i = 0; i < found.count; i++) {
        stokeslet_well source = stokeslet_well_antipode(&found.sinks[i]);
        add_well(&found.sinks[i], found.inflows[i], slowdown, portrait);
        add_well(&source, 0, slowdown, portrait);
    }
    if (portrait->unresolved) {
        forget_shares(portrait->point, portrait->points);
        forget_shares(portrait->cycle, portrait->cycles);
    }
}

static void scale_times(stokeslet_feature *features, size_t count, double rate) {
    for (size_t i = 0; i < count; i++) {
        features[i].period /= rate;
        features[i].convergence_time /= rate;
    }
}

void stokeslet_portrait_of(const stokeslet_member *member, stokeslet_portrait *portrait) {
    *portrait = (stokeslet_portrait){0};
    if (member->family <= STOKESLET_FAMILY_ISOTROPIC)
        return;
    double p[9], rate = stokeslet_unit_deviator(member->p, p);
    if (member->family == STOKESLET_FAMILY_UNIAXIAL ||
        member->family == STOKESLET_FAMILY_RANK_ONE) {
        draw_circle(p, member, portrait);
    } else {
        stokeslet_spectrum spectrum = stokeslet_spectrum_of(p);
        add_fixed_points(p, member, &spectrum, portrait);
        if (member->family == STOKESLET_FAMILY_ANY)
            share_general(p, portrait);
        else
            share_reversible(p, member, &spectrum, portrait);
    }
    scale_times(portrait->point, portrait->points, rate);
    scale_times(portrait->cycle, portrait->cycles, rate);
}
