/* The rule is the product of two composite Gauss rules, whose intervals shrink geometrically toward
 * the point nearest the target. Each direction is graded in its own measure of the distance, so a
 * long thin element costs little more than a square one.
 *
 * A Gauss rule of q nodes errs by rho^-2q, where the integrand's nearest singularity is on the
 * ellipse, with foci at the interval's ends, whose semi-axes add up to rho half-lengths. */
#include "solve/curved/rule.h"

#include "solve/curved/integral.h"

/* An interval from x to GROWTH x has rho = 3 if the coordinate lines cross at right angles, and 2.5
 * at 45 degrees. Under that, the growth falls with the angle, which keeps rho. */
#define GROWTH 4.0
#define LEAST_GROWTH 1.2
#define LOG_RHO 0.95

/* The innermost interval is this many times as long as the singularity is far, and so has a rho
 * over 2.3. A singularity past FAR needs no grading. */
#define INNERMOST 1.5
#define FAR 0.7

/* Nodes added for each degree of the modes. A half would integrate the highest as well as the
 * lowest, but they carry far less force. */
#define NODES_A_DEGREE 0.35

/* Nearer than this, in the solver's frame, rounding hides the distance. */
#define LEAST_DISTANCE 1e-14

/* Within this share of an element's width, the pressure passes from one side's to the other's. */
#define PRESSURE_LAYER 1e-8

enum { MOST_NEWTON_STEPS = 30 };

/* How distance grows along a coordinate line: a step h goes speed h + bending h^2. That is twice
 * Taylor's second term, which covers the singularities of a circle and of a graded side. */
typedef struct growth {
    double speed, bending;
} growth;

static double distance_of(growth g, double step) {
    return (g.speed + g.bending * step) * step;
}

static double step_of(growth g, double distance) {
    return 2 * distance / (g.speed + sqrt(g.speed * g.speed + 4 * g.bending * distance) + 1e-300);
}

/* The point of the element nearest the target. */
typedef struct foot {
    double at[2], distance;
    growth growths[2];
    double sine; /* of the angle between the coordinate lines */
} foot;

static void describe_foot(const stokeslet_map_point *at, vec3 target, foot *f) {
    f->distance = vec3_distance(at->point, target);
    for (int d = 0; d < 2; d++)
        f->growths[d] = (growth){vec3_norm(at->tangents[d]), vec3_norm(at->second_derivatives[d])};
    double product = f->growths[0].speed * f->growths[1].speed;
    f->sine = product > 0 ? vec3_norm(vec3_cross(at->tangents[0], at->tangents[1])) / product : 1;
}

/* A step stops short of the sides, where a tangent may vanish. */
static double within(double from, double step) {
    return real_min(real_max(step, -0.9 * (1 + from)), 0.9 * (1 - from));
}

/* Newton's step on the squared distance, with only those second derivatives that keep it convex. */
static void newton_step(const stokeslet_map_point *at, vec3 target, const double from[2],
                        double step[2]) {
    vec3 offset = vec3_sub(at->point, target);
    double slope[2], bend[2], mixed = vec3_dot(at->tangents[0], at->tangents[1]);
    for (int d = 0; d < 2; d++) {
        slope[d] = vec3_dot(offset, at->tangents[d]);
        bend[d] = (1 + 1e-9) * vec3_dot(at->tangents[d], at->tangents[d]) +
                  real_max(vec3_dot(offset, at->second_derivatives[d]), 0) + 1e-100;
    }
    double wanted = (mixed * slope[1] - bend[1] * slope[0]) / (bend[0] * bend[1] - mixed * mixed);
    step[1] = within(from[1], -(slope[1] + mixed * within(from[0], wanted)) / bend[1]);
    step[0] = within(from[0], -(slope[0] + mixed * step[1]) / bend[0]);
}

/* From f->at, until a step is small beside the distance. */
static void descend(const stokeslet_curved_map *map, const stokeslet_curved_loops *loops,
                    vec3 target, double least_distance, foot *f) {
    for (int k = 1;; k++) {
        stokeslet_map_point at;
        double step[2];
        loops->evaluate(map, f->at[0], f->at[1], &at);
        describe_foot(&at, target, f);
        newton_step(&at, target, f->at, step);
        double moved =
            distance_of(f->growths[0], fabs(step[0])) + distance_of(f->growths[1], fabs(step[1]));
        if (k == MOST_NEWTON_STEPS || moved < 0.15 * real_max(f->distance, least_distance))
            return;
        f->at[0] += step[0], f->at[1] += step[1];
    }
}

typedef struct grading {
    const stokeslet_basis *basis;
    const stokeslet_curved_target *target;
    foot foot;
    double digits; /* -log of the accuracy */
} grading;

static void add_interval(const grading *g, double from, double to, double nodes,
                         stokeslet_graded_rule *rule) {
    double middle = (from + to) / 2, half = fabs(to - from) / 2;
    nodes += NODES_A_DEGREE * (double)(g->basis->order - 1) * sqrt(half);
    size_t count = (size_t)real_min(real_max(nodes, 0) + 1, STOKESLET_MOST_GAUSS);
    const stokeslet_line_rule *gauss = g->basis->gauss + count;
    for (size_t i = 0; i < count; i++) {
        rule->nodes[rule->count] = middle + half * gauss->nodes[i];
        rule->weights[rule->count++] = half * gauss->weights[i];
    }
}

/* The digits that are needed within a step of the foot. The stokeslet's integral over that
 * neighborhood goes as the greater of its two sides; the pressure's does not fall at all. */
static double digits_within(const grading *g, int direction, double step) {
    const growth *growths = g->foot.growths;
    double across = step_of(growths[!direction], distance_of(growths[direction], step));
    double share = real_max(step, across);
    return g->target->pressure || share > 1 ? g->digits : g->digits + log(share);
}

/* From the end of the element in to `center`, with half of the rule's room. */
static void add_side(const grading *g, int direction, double center, double end, double gap,
                     stokeslet_graded_rule *rule) {
    double root = g->foot.sine + sqrt(1 + g->foot.sine * g->foot.sine);
    double ratio = real_max(real_min(GROWTH, root * root), LEAST_GROWTH);
    size_t room = rule->count + STOKESLET_MOST_GRADED / 2 - 2 * STOKESLET_MOST_GAUSS;
    for (double outer = end - center; outer != 0;) {
        double digits = digits_within(g, direction, fabs(outer));
        bool last = fabs(outer) <= INNERMOST * gap || digits < 0 || rule->count > room;
        double inner = last ? 0 : outer / ratio;
        add_interval(g, center + inner, center + outer, digits / (2 * LOG_RHO), rule);
        outer = inner;
    }
}

/* For a singularity at center + i gap. */
static void grade(const grading *g, int direction, double center, double gap,
                  stokeslet_graded_rule *rule) {
    rule->count = 0;
    if (gap > FAR) {
        double major = (sqrt((1 - center) * (1 - center) + gap * gap) +
                        sqrt((1 + center) * (1 + center) + gap * gap)) /
                       2;
        add_interval(g, -1, 1, g->digits / (2 * log(major + sqrt(major * major - 1))), rule);
    } else {
        if (1 - fabs(center) < 0.3 * real_min(gap, 1))
            center = copysign(1, center);
        add_side(g, direction, center, -1, gap, rule);
        add_side(g, direction, center, 1, gap, rule);
    }
    for (size_t k = rule->count; k < rule->count + STOKESLET_GRADED_PADDING; k++)
        rule->nodes[k] = rule->nodes[rule->count - 1], rule->weights[k] = 0;
}

/* Other coordinate lines than the foot's may run faster, as they do away from a pole. */
static double gap_of(const stokeslet_curved_map *map, const foot *f, int direction,
                     const double *squares) {
    double gap = real_min(step_of(f->growths[direction], f->distance), 1e6), least = gap * gap;
    for (size_t k = 0; k < STOKESLET_MAP_SAMPLES; k++) {
        double aside = map->samples[k].at[direction] - f->at[direction];
        least = real_min(least, squares[k] * map->samples[k].slowness[direction] + aside * aside);
    }
    return sqrt(least);
}

static void find_foot(const stokeslet_curved_map *map, const stokeslet_curved_loops *loops,
                      const stokeslet_curved_target *target, double least_distance, double *squares,
                      foot *f) {
    size_t nearest = 0;
    for (size_t k = 0; k < STOKESLET_MAP_SAMPLES; k++) {
        vec3 offset = vec3_sub(map->samples[k].point, target->point);
        squares[k] = vec3_dot(offset, offset);
        nearest = squares[k] < squares[nearest] ? k : nearest;
    }
    /* No point of the element is farther from a sample than this. */
    double spacing = 0.3 * (map->speeds[0] + map->speeds[1]), distance = sqrt(squares[nearest]);
    if (distance > 4 * spacing) {
        *f = (foot){
            .distance = distance - spacing / 2,
            .growths = {{map->speeds[0], map->bendings[0]}, {map->speeds[1], map->bendings[1]}},
            .sine = 1};
        return;
    }
    const double *start = target->at ? target->at : map->samples[nearest].at;
    f->at[0] = start[0], f->at[1] = start[1];
    descend(map, loops, target->point, least_distance, f);
    f->distance = real_max(f->distance, least_distance), f->sine = real_min(f->sine, map->sine);
}

void stokeslet_curved_moments(const stokeslet_curved_map *map, const stokeslet_basis *basis,
                              const stokeslet_curved_target *wanted, double *moments) {
    stokeslet_curved_target singular = *wanted, *target = &singular;
    if (wanted->image)
        singular.point = stokeslet_mirror_point(wanted->image, wanted->point), singular.at = NULL;
    const stokeslet_curved_loops *loops =
        STOKESLET_PICK_VARIANT(stokeslet_curved_variant, basis->isa);
    double layer = target->pressure ? PRESSURE_LAYER * real_min(map->speeds[0], map->speeds[1]) : 0;
    double least_distance = real_max(layer, LEAST_DISTANCE), squares[STOKESLET_MAP_SAMPLES];
    grading g = {.basis = basis, .target = target, .digits = -log(target->accuracy)};
    find_foot(map, loops, target, least_distance, squares, &g.foot);
    stokeslet_product_rule rule;
    rule.target = target->point, rule.pressure = target->pressure, rule.image = target->image;
    rule.softening = least_distance * least_distance;
    for (int d = 0; d < 2; d++)
        grade(&g, d, g.foot.at[d], gap_of(map, &g.foot, d, squares), rule.lines + d);
    loops->integrate(map, basis->order, &rule, moments);
}

double stokeslet_curved_reach(const stokeslet_curved_map *map, size_t order, double accuracy) {
    double gap = sinh(-log(accuracy) / (2 * (double)order));
    return real_max(distance_of((growth){map->speeds[0], map->bendings[0]}, gap),
                    distance_of((growth){map->speeds[1], map->bendings[1]}, gap));
}
