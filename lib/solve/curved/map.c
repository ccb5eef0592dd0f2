#include "solve/curved/map.h"

#include "core/memory.h"
#include "solve/curved/integral.h"

#include <string.h>

/* Enough for the cubic patches of smoothed meshes, and to see that they end there. */
enum { FEW_TERMS = 6, MOST = STOKESLET_MOST_TERMS };

#define ROUNDING 4e-15

static double ungraded(const stokeslet_placed_body *body, const stokeslet_curved_cell *cell,
                       int direction, double s) {
    const double *range = cell->range[direction];
    double graded = range[0] + (range[1] - range[0]) * (1 + s) / 2;
    bool first = stokeslet_side_is_sharp(stokeslet_patch_side(body, cell->patch, direction, 0));
    bool last = stokeslet_side_is_sharp(stokeslet_patch_side(body, cell->patch, direction, 1));
    if (first)
        return last ? (1 - cos(M_PI * graded)) / 2 : 1 - cos(M_PI_2 * graded);
    return last ? sin(M_PI_2 * graded) : graded;
}

vec3 stokeslet_cell_point(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                          double s, double t) {
    const stokeslet_placed_body *body = bodies + cell->body;
    return stokeslet_place(body, stokeslet_curved_point(body->mesh->curved, cell->patch,
                                                        ungraded(body, cell, 0, s),
                                                        ungraded(body, cell, 1, t)));
}

stokeslet_side stokeslet_cell_side(const stokeslet_placed_body *bodies,
                                   const stokeslet_curved_cell *cell, int direction, int end) {
    return cell->range[direction][end] == end
               ? stokeslet_patch_side(bodies + cell->body, cell->patch, direction, end)
               : STOKESLET_SIDE_SMOOTH;
}

stokeslet_map_point stokeslet_map_at(const stokeslet_curved_map *map, stokeslet_isa isa, double s,
                                     double t) {
    stokeslet_map_point at;
    STOKESLET_PICK_VARIANT(stokeslet_curved_variant, isa)->evaluate(map, s, t, &at);
    return at;
}

typedef struct series {
    size_t terms[2];
    vec3 values[MOST][MOST];
} series;

static vec3 *entry(series *c, int direction, size_t along, size_t across) {
    return direction ? &c->values[across][along] : &c->values[along][across];
}

static void transform(series *c, int direction, double matrix[MOST][MOST]) {
    size_t n = c->terms[direction];
    for (size_t across = 0; across < c->terms[!direction]; across++) {
        vec3 line[MOST] = {{0}};
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < n; k++)
                line[i] = vec3_add_scaled(line[i], matrix[i][k], *entry(c, direction, k, across));
        for (size_t i = 0; i < n; i++)
            *entry(c, direction, i, across) = line[i];
    }
}

/* Chebyshev's series through his n x n extreme points. Returns the element's lesser width. */
static double interpolate(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                          size_t n, series *c) {
    double cosines[2 * MOST], matrix[MOST][MOST];
    size_t last = c->terms[0] = c->terms[1] = n;
    last--;
    for (size_t i = 0; i < 2 * last; i++)
        cosines[i] = cos(M_PI * (double)i / (double)last);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            c->values[i][j] = stokeslet_cell_point(bodies, cell, cosines[i], cosines[j]);
            matrix[i][j] = cosines[i * j % (2 * last)] * (i % last ? 2 : 1) * (j % last ? 1 : 0.5) /
                           (double)last;
        }
    transform(c, 0, matrix);
    transform(c, 1, matrix);
    return 2 * fmin(vec3_norm(c->values[1][0]), vec3_norm(c->values[0][1]));
}

/* Drops the last terms in a direction while their sum is allowed, and returns that sum. */
static double truncate_series(series *c, int direction, double allowed) {
    double dropped = 0;
    for (; c->terms[direction] > 2; c->terms[direction]--) {
        double size = 0;
        for (size_t across = 0; across < c->terms[!direction]; across++)
            size += vec3_norm(*entry(c, direction, c->terms[direction] - 1, across));
        if (dropped + size > allowed)
            break;
        dropped += size;
    }
    return dropped;
}

static void to_powers(series *c) {
    double matrix[MOST][MOST] = {{1}, {0, 1}};
    for (size_t k = 2; k < MOST; k++)
        for (size_t power = 0; power <= k; power++)
            matrix[power][k] = (power ? 2 * matrix[power - 1][k - 1] : 0) - matrix[power][k - 2];
    transform(c, 0, matrix);
    transform(c, 1, matrix);
}

static void take_samples(stokeslet_curved_map *map, stokeslet_isa isa) {
    static const double places[4] = {-0.8, -0.3, 0.3, 0.8};
    map->sine = 1;
    for (size_t k = 0; k < STOKESLET_MAP_SAMPLES; k++) {
        stokeslet_map_sample *sample = map->samples + k;
        sample->at[0] = places[k / 4], sample->at[1] = places[k % 4];
        stokeslet_map_point at = stokeslet_map_at(map, isa, sample->at[0], sample->at[1]);
        sample->point = at.point;
        map->sine = fmin(
            map->sine, vec3_norm(vec3_cross(vec3_unit(at.tangents[0]), vec3_unit(at.tangents[1]))));
        for (int d = 0; d < 2; d++)
            sample->slowness[d] = 1 / vec3_dot(at.tangents[d], at.tangents[d]);
    }
}

/* From a grid of 5 x 5, between whose points the surface bulges by a 32nd of the bendings. */
static void find_bounds(stokeslet_curved_map *map, stokeslet_isa isa) {
    vec3 points[25];
    for (int i = 0; i < 5; i++)
        for (int j = 0; j < 5; j++) {
            stokeslet_map_point at = stokeslet_map_at(map, isa, 0.5 * i - 1, 0.5 * j - 1);
            points[5 * i + j] = at.point;
            for (int d = 0; d < 2; d++) {
                map->speeds[d] = fmax(map->speeds[d], vec3_norm(at.tangents[d]));
                map->bendings[d] = fmax(map->bendings[d], vec3_norm(at.second_derivatives[d]));
            }
        }
    double bulge = (map->bendings[0] + map->bendings[1]) / 32;
    map->box = box3_widen(box3_of_points(&points[0].x, 25), bulge);
    map->center = box3_center(map->box);
    for (int k = 0; k < 25; k++)
        map->radius = fmax(map->radius, vec3_distance(points[k], map->center) + bulge);
}

stokeslet_status stokeslet_map_fit(const stokeslet_placed_body *bodies,
                                   const stokeslet_curved_cell *cell, double accuracy,
                                   stokeslet_isa isa, stokeslet_curved_map **map) {
    series c;
    double departure;
    for (size_t n = FEW_TERMS;; n = MOST) {
        double allowed = fmax(accuracy * interpolate(bodies, cell, n, &c), ROUNDING);
        departure = truncate_series(&c, 0, allowed);
        departure += truncate_series(&c, 1, allowed);
        if (n == MOST || (c.terms[0] + 2 <= n && c.terms[1] + 2 <= n))
            break;
    }
    to_powers(&c);
    *map = stokeslet_allocate(1, sizeof **map + c.terms[0] * c.terms[1] * sizeof(double[4]));
    if (!*map)
        return STOKESLET_ERROR_MEMORY;
    (*map)->departure = departure;
    memcpy((*map)->terms, c.terms, sizeof c.terms);
    for (size_t j = 0; j < c.terms[1]; j++)
        for (size_t i = 0; i < c.terms[0]; i++)
            vec3_store((*map)->coefficients[j * c.terms[0] + i], c.values[i][j]);
    take_samples(*map, isa);
    find_bounds(*map, isa);
    return STOKESLET_OK;
}
