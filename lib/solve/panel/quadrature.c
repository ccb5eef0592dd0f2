#include "solve/panel/quadrature.h"

#include "core/gauss.h"

#include <string.h>

/* Cuts closer than this share of a length to each other or to an end are not made. */
#define SHORTEST_PIECE 0.04

/* A side is over a panel if it is no higher than this share of the panel's width. */
#define OVER 0.15

/* Nodes in 0 to 1 along one direction, before any taper is counted. */
typedef struct line_rule {
    int count;
    double nodes[STOKESLET_MOST_PIECES * STOKESLET_MOST_GAUSS],
        weights[STOKESLET_MOST_PIECES * STOKESLET_MOST_GAUSS];
} line_rule;

/* Gauss's error is rho^-2n, where rho is the Bernstein ellipse through the singularity. */
static double gauss_reach(int n, double error) {
    double rho = pow(error, -0.5 / n);
    return (rho - 1 / rho) / 4;
}

/* The errors allowed in single blocks at a tolerance of 1e-3, by the panel's shape. They trade near
 * pairs for bias. On compact panels they mostly cancel in the resistance; side by side along a
 * fiber or an edge they add up. These keep the bias below the quadrature error that a level claims,
 * which is 3e-5 to 1e-4. */
static const double near_errors[STOKESLET_SHAPES] = {1e-2, 2e-3, 2e-4};
static const double far_errors[STOKESLET_SHAPES] = {1e-2, 3e-3, 3e-4};

/* Length over width, from which a panel is oblong and slender. */
#define OBLONG 2.5
#define SLENDER 8

/* Panels shrink with the tolerance, and the bias with them, so errors may fall as this power. */
#define ERROR_POWER 0.6
#define LARGEST_ERROR 2e-2 /* past which panels that touch are no longer near */

/* Only a film asks for finer rules than this. There the far rules' errors add up over their whole
 * reach, and must fall by this power more to keep in step with the shift of the diagonal. */
#define FILM_RULES 1e-7
#define FILM_ERROR_POWER 0.2

void stokeslet_quadrature_init(stokeslet_quadrature *rules, double tolerance) {
    double tightness = fmin(tolerance / 1e-3, 8), scale = pow(tightness, ERROR_POWER);
    scale *= pow(fmin(tolerance / FILM_RULES, 1), FILM_ERROR_POWER);
    /* Fewer points between panels that touch leave thin walls indefinite. Rounding stays a tenth of
     * the shift of the diagonal. */
    *rules = (stokeslet_quadrature){.touching = tolerance > 3e-4   ? 5
                                                : tolerance > 3e-5 ? 6
                                                : tolerance > 5e-9 ? 8
                                                                   : STOKESLET_MOST_GAUSS,
                                    .thinnest = 1e-3 / sqrt(tightness)};
    for (int n = 1; n <= STOKESLET_MOST_GAUSS; n++) {
        stokeslet_gauss_legendre(n, rules->nodes[n], rules->weights[n]);
        for (int shape = 0; shape < STOKESLET_SHAPES; shape++) {
            rules->near_reach[shape][n] =
                gauss_reach(n, fmin(scale * near_errors[shape], LARGEST_ERROR));
            rules->far_reach[shape][n] =
                gauss_reach(n, fmin(scale * far_errors[shape], LARGEST_ERROR));
        }
    }
}

static int shape_of(const stokeslet_panel_geometry *panel) {
    double length = panel->lengths[panel->along], width = panel->lengths[!panel->along];
    return (length > OBLONG * width) + (length > SLENDER * width);
}

/* Gauss's rule for the weight 1 + taper (2 s - 1). */
static void tapered_gauss(const stokeslet_quadrature *rules, int n, double taper, line_rule *rule) {
    rule->count = n;
    double mean = taper / 3;
    if (n == 1) {
        rule->nodes[0] = (1 + mean) / 2, rule->weights[0] = 1;
    } else if (n == 2) {
        double variance = 1.0 / 3 - mean * mean;
        double lean = (taper / 5 - mean + 2 * mean * mean * mean) / (2 * variance);
        double spread = sqrt(variance + lean * lean);
        for (int i = 0, sign = -1; i < 2; i++, sign = 1) {
            rule->nodes[i] = (1 + mean + lean + sign * spread) / 2;
            rule->weights[i] = (1 - sign * lean / spread) / 2;
        }
    } else {
        for (int i = 0; i < n; i++) {
            rule->nodes[i] = rules->nodes[n][i];
            rule->weights[i] = rules->weights[n][i] * (1 + taper * (2 * rule->nodes[i] - 1));
        }
    }
}

static void make_line(const stokeslet_quadrature *rules, const stokeslet_line_plan *plan,
                      double taper, line_rule *rule) {
    if (!plan->pieces) {
        tapered_gauss(rules, plan->order, taper, rule);
        return;
    }
    /* The map 3 t^2 - 2 t^3 smooths the x log x that the flow has at a panel's side. */
    rule->count = 0;
    for (int piece = 0; piece < plan->pieces; piece++)
        for (int i = 0; i < plan->order; i++) {
            double t = rules->nodes[plan->order][i],
                   span = plan->cuts[piece + 1] - plan->cuts[piece];
            double s = plan->cuts[piece] + span * t * t * (3 - 2 * t);
            rule->nodes[rule->count] = s;
            rule->weights[rule->count++] =
                rules->weights[plan->order][i] * span * 6 * t * (1 - t) * (1 + taper * (2 * s - 1));
        }
}

static void add_cut(stokeslet_line_plan *plan, int most, double s) {
    for (int i = 0; i < plan->pieces && plan->pieces < most; i++)
        if (s > plan->cuts[i] + SHORTEST_PIECE && s < plan->cuts[i + 1] - SHORTEST_PIECE) {
            for (int k = ++plan->pieces; k > i + 1; k--)
                plan->cuts[k] = plan->cuts[k - 1];
            plan->cuts[i + 1] = s;
            return;
        }
}

static stokeslet_line_plan cut_crosswise(const stokeslet_rule_plan *whole, vec3 from, vec3 to) {
    stokeslet_line_plan plan = whole->crosswise;
    double length = vec3_distance(from, to), where;
    stokeslet_capsule line = {vec3_mix(from, to, 0.5), vec3_unit(vec3_sub(to, from)), length / 2,
                              0};
    for (int k = 0; k < whole->crossings; k++)
        if (stokeslet_capsule_gap(&line, whole->sides + k, &where) < OVER * length)
            add_cut(&plan, STOKESLET_MOST_CROSS_PIECES, 0.5 + where / length);
    return plan;
}

void stokeslet_make_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                         const stokeslet_rule_plan *plan, stokeslet_rule *rule) {
    int along = panel->along;
    line_rule outer, inner;
    make_line(rules, &plan->lengthwise, panel->tapers[along], &outer);
    bool tapered = fabs(panel->tapers[!along]) > 1e-9;
    const vec3 *c = panel->corners, ends[2] = {c[along ? 3 : 1], c[along ? 1 : 3]};
    size_t count = 0;
    for (int i = 0; i < outer.count; i++) {
        double s = outer.nodes[i];
        vec3 from = vec3_mix(c[0], ends[0], s), to = vec3_mix(ends[1], c[2], s);
        if (!i || tapered || plan->crossings) {
            stokeslet_line_plan across =
                plan->crossings ? cut_crosswise(plan, from, to) : plan->crosswise;
            make_line(rules, &across,
                      panel->tapers[!along] / (1 + panel->tapers[along] * (2 * s - 1)), &inner);
        }
        for (int j = 0; j < inner.count; j++) {
            vec3 point = vec3_mix(from, to, inner.nodes[j]);
            rule->at[0][count] = point.x, rule->at[1][count] = point.y,
            rule->at[2][count] = point.z;
            rule->weights[count++] = outer.weights[i] * inner.weights[j];
        }
    }
    rule->count = count;
    memset(rule->weights + count, 0, STOKESLET_RULE_PADDING * sizeof *rule->weights);
}

size_t stokeslet_far_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                          vec3 *points, double *weights, double *reach) {
    double length = panel->lengths[panel->along];
    const double *from = rules->far_reach[shape_of(panel)];
    double as_a_line = from[1] * panel->lengths[!panel->along];
    stokeslet_line_plan lengthwise = {.order = 2}, crosswise = {.order = 1};
    if (as_a_line > from[2] * length)
        crosswise.order = 2, as_a_line = 0;
    while (as_a_line > 0 && lengthwise.order < STOKESLET_FAR_POINTS &&
           as_a_line < 1.2 * from[lengthwise.order + 1] * length)
        lengthwise.order++;
    *reach = fmax(as_a_line, from[lengthwise.order] * length);
    /* Three points have a triangle's first and second moments, and nearly its third. */
    if (crosswise.order == 2 && panel->plane.sides == 3) {
        for (int k = 0; k < 3; k++)
            points[k] = vec3_mix(panel->centroid, panel->corners[k], 0.5), weights[k] = 1.0 / 3;
        return 3;
    }
    stokeslet_rule rule;
    stokeslet_make_rule(rules, panel,
                        &(stokeslet_rule_plan){.lengthwise = lengthwise, .crosswise = crosswise},
                        &rule);
    for (size_t p = 0; p < rule.count; p++)
        points[p] = (vec3){rule.at[0][p], rule.at[1][p], rule.at[2][p]},
        weights[p] = rule.weights[p];
    return rule.count;
}

static void plan_line(const stokeslet_quadrature *rules, const double *reach, double gap,
                      double length, stokeslet_line_plan *plan) {
    int order = 1;
    for (int n = 1; n <= rules->touching; n++)
        order += gap < reach[n] * length;
    plan->pieces = order > rules->touching, plan->order = order - plan->pieces;
    plan->cuts[0] = 0, plan->cuts[1] = 1;
}

/* The flow changes abruptly beside the source's corners, and where a long target crosses it. */
static void cut_lengthwise(const stokeslet_panel_geometry *target,
                           const stokeslet_panel_geometry *source, stokeslet_line_plan *plan) {
    const stokeslet_capsule *own = &target->capsule;
    double length = target->lengths[target->along];
    if (own->half_length < 0.25 * length)
        return;
    double span = 2 * own->half_length + target->lengths[!target->along];
    for (int k = 0; k < 4; k++)
        if (stokeslet_axis_distance(own, source->corners[k]) < own->radius + 0.15 * length)
            add_cut(plan, STOKESLET_MOST_PIECES,
                    0.5 + vec3_dot(vec3_sub(source->corners[k], own->middle), own->axis) / span);
    for (int k = 0; k < 4; k++) {
        if (fabs(vec3_dot(own->axis, source->tangents[k])) > 0.995 || !source->side_lengths[k])
            continue;
        double half = source->side_lengths[k] / 2, where;
        stokeslet_capsule side = {vec3_add_scaled(source->corners[k], half, source->tangents[k]),
                                  source->tangents[k], half, 0};
        if (stokeslet_capsule_gap(own, &side, &where) < 0.1 * length &&
            fabs(where) < own->half_length)
            add_cut(plan, STOKESLET_MOST_PIECES, 0.5 + where / span);
    }
}

/* Narrows from..to to where start + t slope is positive. */
static void clip(double start, double slope, double *from, double *to) {
    if (start + *from * slope < 0)
        *from = start + *to * slope > 0 ? -start / slope : *to;
    else if (start + *to * slope < 0)
        *to = -start / slope;
}

static void find_crossings(const stokeslet_panel_geometry *target,
                           const stokeslet_panel_geometry *source, stokeslet_rule_plan *plan) {
    const vec3 *c = target->corners;
    double width = target->area / target->lengths[target->along];
    /* The source's corners inside each side of the target, and under and over it. */
    double inside[4][6];
    unsigned outside[4] = {0};
    for (int side = 0; side < 4; side++) {
        vec3 inward = vec3_cross(target->normal, target->tangents[side]);
        double level =
            vec3_dot(c[side], inward) + (target->side_lengths[side] ? SHORTEST_PIECE * width : -1);
        for (int k = 0; k < 4; k++) {
            inside[k][side] = vec3_dot(source->corners[k], inward) - level;
            outside[k] |= (unsigned)(inside[k][side] < 0) << side;
        }
    }
    if (outside[0] & outside[1] & outside[2] & outside[3])
        return;
    for (int k = 0; k < 4; k++) {
        double height = vec3_dot(vec3_sub(source->corners[k], c[0]), target->normal);
        inside[k][4] = OVER * width + height, inside[k][5] = OVER * width - height;
        outside[k] |= (unsigned)(inside[k][4] < 0) << 4 | (unsigned)(inside[k][5] < 0) << 5;
    }
    for (int k = 0; k < 4; k++) {
        if (outside[k] & outside[(k + 1) % 4])
            continue;
        vec3 start = source->corners[k], tangent = source->tangents[k];
        double from = 0, to = source->side_lengths[k];
        for (int bound = 0; bound < 6 && from < to; bound++)
            clip(inside[k][bound],
                 (inside[(k + 1) % 4][bound] - inside[k][bound]) / source->side_lengths[k], &from,
                 &to);
        if (!(from < to))
            continue;
        double half = source->side_lengths[k] / 2;
        plan->sides[plan->crossings++] =
            (stokeslet_capsule){vec3_add_scaled(start, half, tangent), tangent, half, 0};
        /* Where the side enters and leaves, along the target. */
        vec3 origin = stokeslet_panel_point_along(c, target->along, 0, 0.5);
        vec3 axis = vec3_sub(stokeslet_panel_point_along(c, target->along, 1, 0.5), origin);
        vec3 across = vec3_cross(target->normal,
                                 vec3_sub(stokeslet_panel_point_along(c, target->along, 0.5, 1),
                                          stokeslet_panel_point_along(c, target->along, 0.5, 0)));
        for (int end = 0; end < 2; end++)
            add_cut(&plan->lengthwise, STOKESLET_MOST_PIECES,
                    vec3_dot(vec3_sub(vec3_add_scaled(start, end ? to : from, tangent), origin),
                             across) /
                        vec3_dot(axis, across));
    }
}

void stokeslet_plan_near_rule(const stokeslet_quadrature *rules,
                              const stokeslet_panel_geometry *target,
                              const stokeslet_panel_geometry *source, double gap,
                              stokeslet_rule_plan *plan) {
    const stokeslet_capsule *own = &target->capsule;
    double width = target->lengths[!target->along];
    const double *reach = rules->near_reach[shape_of(target)];
    plan_line(rules, reach, gap, target->lengths[target->along], &plan->lengthwise);
    plan->crossings = 0;
    if (plan->lengthwise.pieces) {
        find_crossings(target, source, plan);
        cut_lengthwise(target, source, &plan->lengthwise);
    }
    /* A long target that comes close at one spot alone needs few points across. */
    if (own->half_length > 2 * width && gap < reach[1] * width) {
        double nearest = INFINITY;
        for (int k = -1; k <= 1; k++) {
            vec3 probe = vec3_add_scaled(own->middle, 0.8 * k * own->half_length, own->axis);
            double distance = stokeslet_axis_distance(&source->capsule, probe);
            nearest = distance < nearest ? distance : nearest;
        }
        gap = nearest - source->capsule.radius - own->radius;
    }
    plan_line(rules, reach, gap, width, &plan->crosswise);
}
