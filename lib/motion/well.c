#include "motion/well.h"

#include "mobility/tensor.h"

#define SCAN_POINTS 12
/* Shares of the section: how near the last returning orbit the scan goes, and a cycle's place. */
#define SCAN_END 1e-7
#define CYCLE_PLACE 1e-14
#define CLOSED_END 1e-6 /* nearer a saddle than this, rounding decides whether an orbit closes */
#define ROOT_STEPS 80
#define TRIAL_DIRECTIONS 12
/* A trace that is zero but for rounding, and a speed at which an orbit has come to rest. */
#define NO_TRACE 1e-15
#define AT_REST 1e-12

/* On the great circle from the fixed point v toward w, the flow is tangent only at v and where
 * tan(place) = (w . w') / (v . w'), with w' = (P - value) w. */
static vec3 widest_direction(const double p[9], const stokeslet_mode *mode, double *length) {
    vec3 tangents[2], best = {0, 0, 0};
    stokeslet_tangents(mode->direction, tangents);
    double strongest = -1;
    for (int i = 0; i < TRIAL_DIRECTIONS; i++) {
        double angle = M_PI * i / TRIAL_DIRECTIONS;
        vec3 w = vec3_add_scaled(vec3_scale(tangents[0], cos(angle)), sin(angle), tangents[1]);
        vec3 image = vec3_add_scaled(mat3_apply(p, w), -mode->value, w);
        double across = vec3_dot(w, image);
        if (fabs(across) > strongest) {
            strongest = fabs(across);
            best = w;
            *length = atan2(strongest, copysign(1, across) * vec3_dot(mode->direction, image));
        }
    }
    return best;
}

stokeslet_well stokeslet_well_around(const double p[9], const stokeslet_mode *mode,
                                     const stokeslet_mode *saddle) {
    vec3 center = mode->direction, pole = stokeslet_left_eigenvector(p, mode->value);
    stokeslet_section section = {.start = center};
    if (saddle) {
        vec3 across = vec3_cross(center, saddle->direction);
        section.toward = vec3_unit(vec3_cross(across, center));
        section.length = atan2(vec3_norm(across), vec3_dot(center, saddle->direction));
    } else {
        section.toward = widest_direction(p, mode, &section.length);
    }
    vec3 middle = stokeslet_section_point(&section, section.length / 2);
    vec3 normal = vec3_cross(center, section.toward);
    double flux = vec3_dot(normal, vec3_cross(middle, mat3_apply(p, middle)));
    section.normal = vec3_scale(normal, copysign(1, flux));
    return (stokeslet_well){
        .section = section,
        .pole = vec3_scale(pole, copysign(1, vec3_dot(pole, center))),
        .attracts = stokeslet_linearize(p, center).trace < 0,
    };
}

stokeslet_well stokeslet_well_antipode(const stokeslet_well *well) {
    stokeslet_well opposite = *well;
    opposite.section.start = vec3_scale(well->section.start, -1);
    opposite.section.toward = vec3_scale(well->section.toward, -1);
    opposite.pole = vec3_scale(well->pole, -1);
    opposite.attracts = !well->attracts;
    for (size_t i = 0; i < well->cycles; i++)
        opposite.loops[i].growth = -well->loops[i].growth;
    return opposite;
}

typedef enum fate { RETURNS, ESCAPES, STALLS } fate;

/* One turn from a place on the section. *gain is the relative change of that place. If loop is not
 * NULL, the turn is measured too. */
static fate go_around(const double p[9], const stokeslet_well *well, double place, double *gain,
                      stokeslet_loop *loop) {
    stokeslet_piece piece = {.end = stokeslet_section_point(&well->section, place)};
    double time = 0, area = 0, back = place;
    vec3 integral = {0, 0, 0};
    for (int i = 0; i < STOKESLET_MOST_PIECES; i++) {
        stokeslet_piece_from(p, piece.end, &piece);
        bool returned = i > 0 && stokeslet_piece_cut(&piece, &well->section, 1, &back);
        if (loop) {
            time += piece.duration;
            area += stokeslet_piece_area(&piece, well->section.start);
            integral = vec3_add(integral, stokeslet_piece_integral(&piece));
        }
        if (returned) {
            *gain = (back - place) / place;
            /* The flow's divergence is -f . axial(P). */
            if (loop)
                *loop = (stokeslet_loop){place, time, fabs(area),
                                         -vec3_dot(stokeslet_axial_vector(p), integral) / time};
            return RETURNS;
        }
        if (!(vec3_dot(well->pole, piece.end) > 0 && vec3_norm(piece.terms[1]) > AT_REST))
            return ESCAPES;
    }
    return STALLS;
}

typedef struct sample {
    double place, gain;
} sample;

/* Regula falsi with the Illinois rule, and a bisection now and then for a map with a knee. */
static bool find_cycle(const double p[9], const stokeslet_well *well, sample kept, sample last,
                       stokeslet_loop *loop) {
    for (int i = 0; i < ROOT_STEPS && last.gain != 0 &&
                    fabs(last.place - kept.place) > CYCLE_PLACE * well->section.length;
         i++) {
        double share = i % 4 == 3 ? 0.5 : last.gain / (last.gain - kept.gain);
        sample next = {last.place + share * (kept.place - last.place), 0};
        if (go_around(p, well, next.place, &next.gain, NULL) != RETURNS)
            return false;
        if ((next.gain < 0) != (last.gain < 0))
            kept = last;
        else
            kept.gain /= 2;
        last = next;
    }
    return go_around(p, well, last.place, &last.gain, loop) == RETURNS;
}

/* Outward from a repelling point, in even steps and then by bisection toward the last orbit that
 * returns, since cycles are born there too. */
static bool scan(const double p[9], stokeslet_well *well, double first_gain) {
    double length = well->section.length, limit = length;
    sample last = {0, first_gain};
    while (limit - last.place > SCAN_END * length) {
        sample next = {fmin(last.place + length / SCAN_POINTS, (last.place + limit) / 2), 0};
        fate outcome = go_around(p, well, next.place, &next.gain, NULL);
        if (outcome == STALLS)
            return false;
        if (outcome == ESCAPES) {
            limit = next.place;
            continue;
        }
        if ((next.gain < 0) != (last.gain < 0)) {
            if (well->cycles == STOKESLET_MOST_LOOPS ||
                !find_cycle(p, well, last, next, &well->loops[well->cycles]))
                return false;
            well->cycles++;
        }
        last = next;
    }
    return true;
}

bool stokeslet_well_survey(const double p[9], stokeslet_well *well) {
    stokeslet_tangent_map map = stokeslet_linearize(p, well->section.start);
    double squared_frequency = map.determinant - map.trace * map.trace / 4;
    /* A great circle along a node's eigenvector has no room for a cycle to cross it. */
    if (!(squared_frequency > 0))
        return true;
    double gain = expm1(fmin(M_PI * fabs(map.trace) / sqrt(squared_frequency), 1));
    if (fabs(map.trace) < NO_TRACE) {
        double probe = fmin(well->section.length, M_PI - well->section.length) / 64;
        if (go_around(p, well, probe, &gain, NULL) != RETURNS)
            return false;
        well->attracts = gain < 0;
    }
    stokeslet_well source = well->attracts ? stokeslet_well_antipode(well) : *well;
    bool surveyed = scan(p, &source, fabs(gain));
    *well = well->attracts ? stokeslet_well_antipode(&source) : source;
    return surveyed;
}

double stokeslet_well_closed_area(const double p[9], const stokeslet_well *well) {
    double inside = 0, outside = well->section.length, gain;
    while (outside - inside > CLOSED_END * well->section.length) {
        double middle = (inside + outside) / 2;
        *(go_around(p, well, middle, &gain, NULL) == RETURNS ? &inside : &outside) = middle;
    }
    stokeslet_loop loop = {0};
    if (inside > 0)
        go_around(p, well, inside, &gain, &loop);
    return loop.area;
}
