#include "solve/panel/seed.h"

#include "core/memory.h"
#include "mesh/body/sets.h"

#define NONE UINT32_MAX

/* Two triangles make one panel if its fourth corner is this close to their plane: a few roundings
 * of single precision, and a small share of their width. */
#define FLAT 4e-7
#define FLAT_SHARE 1e-3

/* Thinner slivers carry no force that their neighbors cannot, and have no reliable normal. */
#define THINNEST 1e-9

/* No first panel is longer, so that the first solution already shows where the error is. */
#define LONGEST 0.6

/* Side k of triangle t is edge 3 t + k. */
typedef struct seeding {
    const stokeslet_surface *surface;
    bool fluid_inside;
    uint32_t *twin; /* the one other triangle's edge, or NONE */
    float *powers;
    bool *used;
    stokeslet_panel_list *list;
} seeding;

static void seeding_release(seeding *s) {
    free(s->twin);
    free(s->powers);
    free(s->used);
}

static size_t edge_after(size_t edge, size_t steps) {
    return edge - edge % 3 + (edge + steps) % 3;
}

/* The vertex that many steps on from the start of an edge. */
static vec3 corner(const seeding *s, size_t edge, size_t steps) {
    return vec3_load(s->surface->vertices +
                     3 * (size_t)s->surface->triangles[edge_after(edge, steps)]);
}

static double edge_length(const seeding *s, size_t edge) {
    return vec3_distance(corner(s, edge, 0), corner(s, edge, 1));
}

static vec3 area_normal(const seeding *s, size_t edge) {
    return vec3_area_normal(corner(s, edge, 0), corner(s, edge, 1), corner(s, edge, 2));
}

static size_t longest_edge(const seeding *s, size_t triangle) {
    size_t longest = 3 * triangle;
    for (size_t edge = longest + 1; edge < 3 * triangle + 3; edge++)
        if (edge_length(s, edge) > edge_length(s, longest))
            longest = edge;
    return longest;
}

/* Where the fluid spans the angle A about an edge, the traction goes as r^(pi/A - 1) or so, and a
 * panel's error as its width to the power 2 pi/A. */
static float power_between(const seeding *s, size_t edge, size_t twin) {
    vec3 tangent = vec3_unit(vec3_sub(corner(s, edge, 1), corner(s, edge, 0)));
    vec3 normal = vec3_unit(area_normal(s, edge)), inward = vec3_cross(normal, tangent);
    vec3 beyond = vec3_sub(corner(s, twin, 2), corner(s, edge, 0));
    double bend = atan2(-vec3_dot(beyond, normal), -vec3_dot(beyond, inward));
    bend = s->fluid_inside ? -bend : bend;
    /* A fold as sharp as a knife may come out on either side by rounding. */
    if (!(s->surface->exposure[edge / 3] & STOKESLET_SOLID_BEHIND) || bend < -3)
        bend = fabs(bend);
    return bend > 0 ? (float)(2 * M_PI / (M_PI + bend)) : STOKESLET_SMOOTH;
}

typedef struct edge_key {
    uint64_t ends;
    uint32_t edge;
} edge_key;

static int compare_keys(const void *first, const void *second) {
    const edge_key *a = first, *b = second;
    return a->ends != b->ends ? (a->ends > b->ends ? 1 : -1)
                              : (a->edge > b->edge) - (a->edge < b->edge);
}

static stokeslet_status match_edges(seeding *s) {
    size_t edges = 3 * s->surface->triangle_count;
    STOKESLET_SCOPED edge_key *keys = NULL;
    STOKESLET_NEW(keys, edges);
    for (size_t edge = 0; edge < edges; edge++) {
        uint64_t a = s->surface->triangles[edge], b = s->surface->triangles[edge_after(edge, 1)];
        keys[edge] = (edge_key){a < b ? a << 32 | b : b << 32 | a, (uint32_t)edge};
    }
    qsort(keys, edges, sizeof *keys, compare_keys);
    for (size_t first = 0, end = 0; first < edges; first = end) {
        while (end < edges && keys[end].ends == keys[first].ends)
            end++;
        for (size_t k = first; k < end; k++) {
            uint32_t edge = keys[k].edge;
            s->twin[edge] = end - first == 2 ? keys[2 * first + 1 - k].edge : NONE;
            s->powers[edge] = end - first == 1   ? 1
                              : end - first == 2 ? power_between(s, edge, s->twin[edge])
                                                 : 2;
        }
    }
    return STOKESLET_OK;
}

static bool spans_sheet(const stokeslet_panel *panel, int direction) {
    return panel->powers[stokeslet_panel_side(direction, 0)] < STOKESLET_NEARLY_A_RIM &&
           panel->powers[stokeslet_panel_side(direction, 1)] < STOKESLET_NEARLY_A_RIM;
}

stokeslet_status stokeslet_seed_panel(const stokeslet_panel *panel, stokeslet_panel_list *list) {
    stokeslet_panel_geometry g;
    stokeslet_panel_measure(panel, &g);
    double length = g.lengths[g.along];
    if (!(g.area > THINNEST * length))
        return STOKESLET_OK;
    /* A strip one panel wide could not resist turning about its own length. */
    int direction = length > LONGEST ? g.along : spans_sheet(panel, 0) ? 0 : 1;
    if (length <= LONGEST && !spans_sheet(panel, direction))
        return stokeslet_panel_list_add(list, panel);
    for (int half = 0; half < 2; half++) {
        stokeslet_panel slice =
            stokeslet_panel_slice(panel, direction, 0.5 * half, 0.5 * half + 0.5);
        STOKESLET_TRY(stokeslet_seed_panel(&slice, list));
    }
    return STOKESLET_OK;
}

static bool is_well_shaped(const vec3 c[4]) {
    vec3 twice_area = vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1]));
    vec3 normal = vec3_unit(twice_area);
    for (int k = 0; k < 4; k++)
        if (vec3_dot(vec3_area_normal(c[k], c[(k + 1) % 4], c[(k + 3) % 4]), normal) <
            0.15 * vec3_norm(twice_area))
            return false;
    /* Strongly sheared panels cannot be cut across. */
    vec3 u = vec3_add(vec3_sub(c[1], c[0]), vec3_sub(c[2], c[3]));
    vec3 v = vec3_add(vec3_sub(c[3], c[0]), vec3_sub(c[2], c[1]));
    return fabs(vec3_dot(u, v)) <= 0.6 * fmax(vec3_dot(u, u), vec3_dot(v, v));
}

/* The panel that a triangle and the one across `edge` make, if they are flat and well convex. */
static bool make_quad(const seeding *s, size_t edge, stokeslet_panel *quad) {
    size_t twin = s->twin[edge];
    if (twin == NONE || s->used[twin / 3] ||
        s->surface->triangles[twin] == s->surface->triangles[edge])
        return false;
    size_t sides[4] = {edge_after(edge, 1), edge_after(edge, 2), edge_after(twin, 1),
                       edge_after(twin, 2)};
    *quad = (stokeslet_panel){.facet = (uint32_t)(edge / 3)};
    vec3 *c = quad->corners;
    for (int k = 0; k < 4; k++)
        c[k] = corner(s, sides[k], 0), quad->powers[k] = s->powers[sides[k]];
    vec3 twice_area = vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1]));
    vec3 normal = vec3_unit(twice_area);
    double warp = vec3_dot(vec3_sub(c[1], c[0]), normal);
    if (fabs(warp) > fmin(FLAT, FLAT_SHARE * vec3_norm(twice_area) / edge_length(s, edge)))
        return false;
    if (!is_well_shaped(c))
        return false;
    for (int k = 0; k < 4; k++)
        c[k] = vec3_add_scaled(c[k], k % 2 ? -warp / 2 : warp / 2, normal);
    return true;
}

/* Cuts run along the base or toward the apex, so the base is a short side, or a singular one. */
static stokeslet_status add_triangle(stokeslet_panel_list *list, const vec3 c[3],
                                     const float powers[3], size_t triangle) {
    int base = 0;
    double best = INFINITY;
    for (int k = 0; k < 3; k++) {
        double score = vec3_distance(c[k], c[(k + 1) % 3]) * fmin(powers[k], 2);
        if (score < best)
            best = score, base = k;
    }
    int next = (base + 1) % 3, apex = (base + 2) % 3;
    stokeslet_panel panel = {{c[base], c[next], c[apex], c[apex]},
                             {powers[base], powers[next], STOKESLET_SMOOTH, powers[apex]},
                             .facet = (uint32_t)triangle};
    return stokeslet_seed_panel(&panel, list);
}

/* The side from c[0] to c[1] is the longest. A blunt triangle has no short side: its altitude makes
 * two that do. */
static stokeslet_status add_any_triangle(stokeslet_panel_list *list, const vec3 c[3],
                                         const float powers[3], size_t triangle) {
    vec3 left = vec3_sub(c[0], c[2]), right = vec3_sub(c[1], c[2]), base = vec3_sub(c[1], c[0]);
    double foot = -vec3_dot(left, base) / vec3_dot(base, base);
    if (!(vec3_dot(vec3_unit(left), vec3_unit(right)) < -0.7 && foot > 0.1 && foot < 0.9))
        return add_triangle(list, c, powers, triangle);
    vec3 middle = vec3_mix(c[0], c[1], foot);
    STOKESLET_TRY(add_triangle(list, (vec3[]){c[0], middle, c[2]},
                               (float[]){powers[0], STOKESLET_SMOOTH, powers[2]}, triangle));
    return add_triangle(list, (vec3[]){middle, c[1], c[2]},
                        (float[]){powers[0], powers[1], STOKESLET_SMOOTH}, triangle);
}

static stokeslet_status add_facet(seeding *s, size_t triangle) {
    size_t edge = longest_edge(s, triangle);
    vec3 c[3] = {corner(s, edge, 0), corner(s, edge, 1), corner(s, edge, 2)};
    float powers[3] = {s->powers[edge], s->powers[edge_after(edge, 1)],
                       s->powers[edge_after(edge, 2)]};
    return add_any_triangle(s->list, c, powers, triangle);
}

static stokeslet_status add_smooth_triangle(stokeslet_panel_list *list, const vec3 c[3],
                                            size_t facet) {
    int first = 0;
    for (int k = 1; k < 3; k++)
        if (vec3_distance(c[k], c[(k + 1) % 3]) > vec3_distance(c[first], c[(first + 1) % 3]))
            first = k;
    return add_any_triangle(list, (vec3[]){c[first], c[(first + 1) % 3], c[(first + 2) % 3]},
                            (float[]){STOKESLET_SMOOTH, STOKESLET_SMOOTH, STOKESLET_SMOOTH}, facet);
}

/* Where `sides` sides in a row have the shortest chord, among those that make a sound panel; or -1.
 */
static int best_piece(const vec3 *corners, int count, int sides) {
    int best = -1;
    double shortest = INFINITY;
    for (int first = 0; first < count; first++) {
        vec3 c[4];
        for (int k = 0; k < 4; k++)
            c[k] = corners[(first + k) % count];
        double chord = vec3_distance(c[0], c[sides]);
        if (chord < shortest && (sides == 2 || is_well_shaped(c)))
            shortest = chord, best = first;
    }
    return best;
}

stokeslet_status stokeslet_seed_polygon(vec3 *corners, int count, size_t facet,
                                        stokeslet_panel_list *list) {
    while (count >= 3) {
        int first = count > 3 ? best_piece(corners, count, 3) : -1, sides = first < 0 ? 2 : 3;
        if (first < 0)
            first = best_piece(corners, count, 2);
        stokeslet_panel piece = {.facet = (uint32_t)facet};
        for (int k = 0; k < 4; k++)
            piece.corners[k] = corners[(first + k) % count], piece.powers[k] = STOKESLET_SMOOTH;
        STOKESLET_TRY(sides == 3 ? stokeslet_seed_panel(&piece, list)
                                 : add_smooth_triangle(list, piece.corners, facet));
        int kept = 0;
        for (int k = 0; k < count; k++) {
            int place = (k - first + count) % count;
            if (place == 0 || place >= sides)
                corners[kept++] = corners[k];
        }
        count = kept;
    }
    return STOKESLET_OK;
}

/* Gives panels their facets' departures, and numbers the connected solids. */
static stokeslet_status describe_panels(const stokeslet_surface *surface, stokeslet_panel *panels,
                                        size_t count) {
    STOKESLET_SCOPED uint32_t *parent = NULL;
    STOKESLET_SCOPED uint32_t *numbers = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&parent, surface->vertex_count));
    STOKESLET_NEW(numbers, surface->vertex_count);
    for (size_t k = 0; k < 3 * surface->triangle_count; k++)
        stokeslet_sets_join(parent, surface->triangles[k - k % 3], surface->triangles[k]);
    uint32_t solids = 0;
    for (stokeslet_panel *panel = panels; panel < panels + count; panel++) {
        panel->rim_shift = (float)surface->rim_shift;
        if (surface->departures) {
            stokeslet_departure own = surface->departures[panel->facet];
            panel->offset = (float)own.offset, panel->roughness = (float)own.roughness;
            panel->departure = (float)own.distance;
        }
        if (!(surface->exposure[panel->facet] & STOKESLET_SOLID_BEHIND))
            continue;
        uint32_t root = stokeslet_sets_root(parent, surface->triangles[3 * (size_t)panel->facet]);
        if (!numbers[root])
            numbers[root] = ++solids;
        panel->solid = numbers[root];
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_seed_panels(const stokeslet_surface *surface, bool fluid_inside,
                                       stokeslet_panel_list *list) {
    size_t count = surface->triangle_count, first = list->count;
    STOKESLET_SCOPED_BY(seeding_release)
    seeding s = {.surface = surface, .fluid_inside = fluid_inside, .list = list};
    STOKESLET_NEW(s.twin, 3 * count);
    STOKESLET_NEW(s.powers, 3 * count);
    STOKESLET_NEW(s.used, count);
    STOKESLET_TRY(match_edges(&s));
    /* The best pairs share the longest edge of both; then any pair will do. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t edge = 0; edge < 3 * count; edge++) {
            stokeslet_panel quad;
            if (s.used[edge / 3] || s.twin[edge] == NONE ||
                (!pass && (edge != longest_edge(&s, edge / 3) ||
                           s.twin[edge] != longest_edge(&s, s.twin[edge] / 3))) ||
                !make_quad(&s, edge, &quad))
                continue;
            s.used[edge / 3] = s.used[s.twin[edge] / 3] = true;
            STOKESLET_TRY(stokeslet_seed_panel(&quad, list));
        }
    for (size_t triangle = 0; triangle < count; triangle++)
        if (!s.used[triangle])
            STOKESLET_TRY(add_facet(&s, triangle));
    if (list->count == first)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "every facet is thinner than %g of the body's radius", THINNEST);
    return describe_panels(surface, list->panels + first, list->count - first);
}
