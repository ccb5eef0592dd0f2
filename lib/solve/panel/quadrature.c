#include "solve/panel/quadrature.h"

#include "core/gauss.h"

#define MOST_PIECES 4
#define MOST_CROSS_PIECES 3

/* Cuts closer than this share of a length to each other or to an end are not made. */
#define SHORTEST_PIECE 0.04

/* A side is over a panel if it is no higher than this share of the panel's width. */
#define OVER 0.15

/* Nodes in 0 to 1 along one direction, before any taper is counted. */
typedef struct line_rule {
    int count;
    double nodes[MOST_PIECES * STOKESLET_MOST_GAUSS], weights[MOST_PIECES * STOKESLET_MOST_GAUSS];
} line_rule;

/* Gauss's error is rho^-2n, where rho is the Bernstein ellipse through the singularity. */
static double gauss_reach(int n, double error) {
    double rho = pow(error, -0.5 / n);
    return (rho - 1 / rho) / 4;
}

void stokeslet_quadrature_init(stokeslet_quadrature *rules, double tolerance) {
    /* The errors of single blocks mostly cancel in the resistance, so they may fall more slowly
     * than the tolerance. They must stay small enough to keep the matrix definite. */
    double error = 1e-3 * pow(fmin(tolerance / 1e-3, 1), 0.6);
    *rules = (stokeslet_quadrature){.touching = tolerance > 3e-4 ? 5 : tolerance > 3e-5 ? 6 : 8};
    for (int n = 1; n <= STOKESLET_MOST_GAUSS; n++) {
        stokeslet_gauss_legendre(n, rules->nodes[n], rules->weights[n]);
        rules->reach[n] = gauss_reach(n, error);
    }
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

/* How to integrate along one direction: plain Gauss, or with nodes crowded toward the cuts. */
typedef struct line_plan {
    int order, pieces; /* no pieces: plain */
    double cuts[MOST_PIECES + 1];
} line_plan;

static void make_line(const stokeslet_quadrature *rules, const line_plan *plan, double taper,
                      line_rule *rule) {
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

static void add_cut(line_plan *plan, int most, double s) {
    for (int i = 0; i < plan->pieces && plan->pieces < most; i++)
        if (s > plan->cuts[i] + SHORTEST_PIECE && s < plan->cuts[i + 1] - SHORTEST_PIECE) {
            for (int k = ++plan->pieces; k > i + 1; k--)
                plan->cuts[k] = plan->cuts[k - 1];
            plan->cuts[i + 1] = s;
            return;
        }
}

/* Sides of the source that lie over the target, as where parts overlap or a wall is thin. */
typedef struct crossings {
    int count;
    stokeslet_capsule sides[4];
} crossings;

static line_plan cut_crosswise(line_plan plan, const crossings *over, vec3 from, vec3 to) {
    double length = vec3_distance(from, to), where;
    stokeslet_capsule line = {vec3_mix(from, to, 0.5), vec3_unit(vec3_sub(to, from)), length / 2,
                              0};
    for (int k = 0; k < over->count; k++)
        if (stokeslet_capsule_gap(&line, over->sides + k, &where) < OVER * length)
            add_cut(&plan, MOST_CROSS_PIECES, 0.5 + where / length);
    return plan;
}

static size_t product_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                           const line_plan *lengthwise, const line_plan *crosswise,
                           const crossings *over, vec3 *points, double *weights) {
    int along = panel->along;
    line_rule outer, inner;
    make_line(rules, lengthwise, panel->tapers[along], &outer);
    bool tapered = fabs(panel->tapers[!along]) > 1e-9;
    size_t count = 0;
    for (int i = 0; i < outer.count; i++) {
        double s = outer.nodes[i];
        vec3 from = stokeslet_panel_point_along(panel->corners, along, s, 0);
        vec3 to = stokeslet_panel_point_along(panel->corners, along, s, 1);
        if (!i || tapered || over->count) {
            line_plan plan = over->count ? cut_crosswise(*crosswise, over, from, to) : *crosswise;
            make_line(rules, &plan,
                      panel->tapers[!along] / (1 + panel->tapers[along] * (2 * s - 1)), &inner);
        }
        for (int j = 0; j < inner.count; j++) {
            points[count] = vec3_mix(from, to, inner.nodes[j]);
            weights[count++] = outer.weights[i] * inner.weights[j];
        }
    }
    return count;
}

size_t stokeslet_far_rule(const stokeslet_quadrature *rules, const stokeslet_panel_geometry *panel,
                          vec3 *points, double *weights, double *reach) {
    double length = panel->lengths[panel->along];
    double as_a_line = rules->reach[1] * panel->lengths[!panel->along];
    line_plan lengthwise = {.order = 2}, crosswise = {.order = 1};
    if (as_a_line > rules->reach[2] * length)
        crosswise.order = 2, as_a_line = 0;
    while (as_a_line > 0 && lengthwise.order < STOKESLET_FAR_POINTS &&
           as_a_line < 1.2 * rules->reach[lengthwise.order + 1] * length)
        lengthwise.order++;
    *reach = fmax(as_a_line, rules->reach[lengthwise.order] * length);
    return product_rule(rules, panel, &lengthwise, &crosswise, &(crossings){0}, points, weights);
}

static line_plan plan_line(const stokeslet_quadrature *rules, double gap, double length) {
    for (int n = 1; n <= rules->touching; n++)
        if (gap >= rules->reach[n] * length)
            return (line_plan){.order = n};
    return (line_plan){.order = rules->touching, .pieces = 1, .cuts = {0, 1}};
}

/* The flow changes abruptly beside the source's corners, and where a long target crosses it. */
static void cut_lengthwise(const stokeslet_panel_geometry *target,
                           const stokeslet_panel_geometry *source, line_plan *plan) {
    const stokeslet_capsule *own = &target->capsule;
    double length = target->lengths[target->along];
    if (own->half_length < 0.25 * length)
        return;
    double span = 2 * own->half_length + target->lengths[!target->along];
    for (int k = 0; k < 4; k++)
        if (stokeslet_axis_distance(own, source->corners[k]) < own->radius + 0.15 * length)
            add_cut(plan, MOST_PIECES,
                    0.5 + vec3_dot(vec3_sub(source->corners[k], own->middle), own->axis) / span);
    for (int k = 0; k < 4; k++) {
        if (fabs(vec3_dot(own->axis, source->tangents[k])) > 0.995 || !source->side_lengths[k])
            continue;
        double half = source->side_lengths[k] / 2, where;
        stokeslet_capsule side = {vec3_add_scaled(source->corners[k], half, source->tangents[k]),
                                  source->tangents[k], half, 0};
        if (stokeslet_capsule_gap(own, &side, &where) < 0.1 * length &&
            fabs(where) < own->half_length)
            add_cut(plan, MOST_PIECES, 0.5 + where / span);
    }
}

/* Narrows from..to to where start + t slope is positive. */
static void clip(double start, double slope, double *from, double *to) {
    if (start + *from * slope < 0)
        *from = start + *to * slope > 0 ? -start / slope : *to;
    else if (start + *to * slope < 0)
        *to = -start / slope;
}

static crossings find_crossings(const stokeslet_panel_geometry *target,
                                const stokeslet_panel_geometry *source, line_plan *lengthwise) {
    crossings over = {0};
    const vec3 *c = target->corners;
    double width = target->area / target->lengths[target->along];
    vec3 inward[4];
    for (int k = 0; k < 4; k++)
        inward[k] = vec3_cross(target->normal, target->tangents[k]);
    for (int k = 0; k < 4; k++) {
        vec3 start = source->corners[k], tangent = source->tangents[k];
        double from = 0, to = source->side_lengths[k];
        for (int side = 0; side < 4 && from < to; side++)
            if (target->side_lengths[side])
                clip(vec3_dot(vec3_sub(start, c[side]), inward[side]) - SHORTEST_PIECE * width,
                     vec3_dot(tangent, inward[side]), &from, &to);
        for (int sign = -1; sign <= 1 && from < to; sign += 2)
            clip(OVER * width + sign * vec3_dot(vec3_sub(start, c[0]), target->normal),
                 sign * vec3_dot(tangent, target->normal), &from, &to);
        if (!(from < to))
            continue;
        double half = source->side_lengths[k] / 2;
        over.sides[over.count++] =
            (stokeslet_capsule){vec3_add_scaled(start, half, tangent), tangent, half, 0};
        /* Where the side enters and leaves, along the target. */
        vec3 origin = stokeslet_panel_point_along(c, target->along, 0, 0.5);
        vec3 axis = vec3_sub(stokeslet_panel_point_along(c, target->along, 1, 0.5), origin);
        vec3 across = vec3_cross(target->normal,
                                 vec3_sub(stokeslet_panel_point_along(c, target->along, 0.5, 1),
                                          stokeslet_panel_point_along(c, target->along, 0.5, 0)));
        for (int end = 0; end < 2; end++)
            add_cut(lengthwise, MOST_PIECES,
                    vec3_dot(vec3_sub(vec3_add_scaled(start, end ? to : from, tangent), origin),
                             across) /
                        vec3_dot(axis, across));
    }
    return over;
}

size_t stokeslet_near_rule(const stokeslet_quadrature *rules,
                           const stokeslet_panel_geometry *target,
                           const stokeslet_panel_geometry *source, vec3 *points, double *weights) {
    const stokeslet_capsule *own = &target->capsule;
    double gap = stokeslet_capsule_gap(own, &source->capsule, NULL);
    double width = target->lengths[!target->along];
    line_plan lengthwise = plan_line(rules, gap, target->lengths[target->along]);
    crossings over = {0};
    if (lengthwise.pieces) {
        over = find_crossings(target, source, &lengthwise);
        cut_lengthwise(target, source, &lengthwise);
    }
    /* A long target that comes close at one spot alone needs few points across. */
    if (own->half_length > 2 * width && gap < rules->reach[1] * width) {
        double nearest = INFINITY;
        for (int k = -1; k <= 1; k++) {
            vec3 probe = vec3_add_scaled(own->middle, 0.8 * k * own->half_length, own->axis);
            double distance = stokeslet_axis_distance(&source->capsule, probe);
            nearest = distance < nearest ? distance : nearest;
        }
        gap = nearest - source->capsule.radius - own->radius;
    }
    line_plan crosswise = plan_line(rules, gap, width);
    return product_rule(rules, target, &lengthwise, &crosswise, &over, points, weights);
}
