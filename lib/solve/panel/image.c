#include "solve/panel/image.h"

#include "core/memory.h"

/* The errors of a single point have one sign on all panels, and add up. */
#define MIDPOINT_SHARE 0.02

typedef struct accuracy {
    const stokeslet_green_function *green;
    double error, heights; /* the second: of a panel, from its image to the nearest target */
} accuracy;

/* Gauss's error is rho^-2n, where rho is the Bernstein ellipse through the singularity. */
static stokeslet_line_plan plan_line(accuracy wanted, const stokeslet_panel_geometry *g,
                                     int direction) {
    double height = INFINITY;
    for (int k = 0; k < 4; k++)
        height = fmin(height, stokeslet_height(wanted.green, g->corners[k]));
    double log_rho = asinh(2 * wanted.heights * fmax(height, 0) / g->lengths[direction]);
    double order = 2 * log_rho > -log(MIDPOINT_SHARE * wanted.error)
                       ? 1
                       : fmax(2, ceil(-log(wanted.error) / (2 * log_rho)));
    return (stokeslet_line_plan){.order = (int)fmin(order, STOKESLET_MOST_GAUSS)};
}

static stokeslet_rule_plan plan_rule(accuracy wanted, const stokeslet_panel_geometry *g) {
    return (stokeslet_rule_plan){.lengthwise = plan_line(wanted, g, g->along),
                                 .crosswise = plan_line(wanted, g, !g->along)};
}

stokeslet_status stokeslet_place_image_points(const stokeslet_green_function *green, double error,
                                              bool for_fluid, stokeslet_panel_set *set) {
    accuracy wanted = {green, error, for_fluid ? 1 : 2};
    stokeslet_point_rule *made = &set->image_rule;
    STOKESLET_SCOPED stokeslet_rule *rule = NULL;
    STOKESLET_NEW(rule, 1);
    STOKESLET_NEW(made->first, set->count + 1);
    for (size_t i = 0; i < set->count; i++) {
        stokeslet_rule_plan plan = plan_rule(wanted, set->geometry + i);
        made->first[i + 1] =
            made->first[i] + (uint32_t)(plan.lengthwise.order * plan.crosswise.order);
    }
    STOKESLET_NEW(made->points, 3 * (size_t)made->first[set->count]);
    STOKESLET_NEW(made->shares, made->first[set->count]);
    for (size_t i = 0; i < set->count; i++) {
        stokeslet_rule_plan plan = plan_rule(wanted, set->geometry + i);
        stokeslet_make_rule(&set->rules, set->geometry + i, &plan, rule);
        for (size_t p = 0, k = made->first[i]; p < rule->count; p++, k++) {
            vec3_store(made->points + 3 * k,
                       (vec3){rule->at[0][p], rule->at[1][p], rule->at[2][p]});
            made->shares[k] = rule->weights[p];
        }
    }
    return STOKESLET_OK;
}
