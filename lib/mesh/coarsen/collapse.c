/* One edge collapse: where the merged vertex goes, and whether the shape allows it. */
#include "mesh/coarsen/draft.h"

#define MOST_FACES 64
#define ANCHORING 0.02     /* the weight that holds the vertex near the edge */
#define FLAT 1e-10         /* a squared sine that is only the rounding of a file's numbers */
#define LEAST_QUALITY 0.15 /* 1 is equilateral; this is a triangle 11 times as long as high */
#define SLIVER_SLACK 0.9   /* among slivers, any collapse shears a few a little */
#define CREASE_COSINE 0.7
#define LEAST_COSINE 0.5    /* between a triangle's normals before and after */
#define CURVED_COSINE 0.9   /* between the headings of an edge's ends */
#define SLIGHT_TURN 0.02    /* the mean sine that is allowed where the surface curves more */
#define GENTLE_BEND 0.01    /* of a rim: its height over a chord, as a share of that */
#define MEAN_OVER_PEAK 0.3  /* of the displacement over the faces */
#define THICKNESS_SHARE 0.1 /* the largest displacement */
/* In units of the target for the mean roughness: */
#define LOCAL_ROUGHNESS 8
#define ROUGHNESS_PER_THICKNESS 30
#define UNBALANCED_OFFSET 0.25
#define RIM_DEVIATION 0.1
#define RIM_RIPPLE 0.1 /* height times slope, where the rim keeps its area */

/* A triangle about the edge, from the end that it holds. Positions are from the end that goes. */
typedef struct face {
    uint32_t half, left, right;
    bool vanishes;
    bool beyond; /* a crease parts it from the largest face */
    double size; /* the length of normal */
    vec3 apex, to_left, to_right, normal;
} face;

typedef struct patch {
    uint32_t going, staying;
    vec3 edge;                    /* from the one to the other */
    size_t count, own, vanishing; /* the first `own` faces hold the end that goes */
    double size, sides[2];        /* of all faces, and of those before and beyond a crease */
    face faces[MOST_FACES];
} patch;

static void gather_star(const stokeslet_draft *draft, uint32_t vertex, patch *p) {
    const uint32_t *triangles = draft->surface->triangles;
    for (size_t i = draft->star_starts[vertex]; i < draft->star_starts[vertex + 1]; i++) {
        uint32_t half = draft->stars[i], next = next_half_edge(half);
        uint32_t left = triangles[next], right = triangles[next_half_edge(next)];
        if (triangles[half - half % 3] == NO_INDEX || left == p->going || right == p->going)
            continue;
        face *f = p->faces + p->count++;
        f->half = half, f->left = left, f->right = right;
        f->vanishes = left == p->staying || right == p->staying;
        p->vanishing += f->vanishes;
    }
}

static bool gather(const stokeslet_draft *draft, uint32_t going, uint32_t staying, patch *p) {
    const uint32_t *starts = draft->star_starts;
    if (starts[going + 1] - starts[going] + starts[staying + 1] - starts[staying] > MOST_FACES)
        return false;
    p->going = going, p->staying = staying;
    p->count = p->vanishing = 0;
    gather_star(draft, going, p);
    p->own = p->count;
    gather_star(draft, staying, p);
    return p->vanishing == (draft->traits[going].freedom == VERTEX_FREE ? 2 : 1) &&
           p->count > p->vanishing;
}

static size_t count_holding(const patch *p, size_t begin, size_t end, uint32_t vertex) {
    size_t count = 0;
    for (size_t i = begin; i < end; i++)
        count += p->faces[i].left == vertex || p->faces[i].right == vertex;
    return count;
}

/* The ends may share no neighbor but the tips of the faces that vanish, or the surface would be
 * pinched; and each such tip must keep a face. */
static bool keeps_topology(const patch *p) {
    uint32_t tips[2] = {NO_INDEX, NO_INDEX};
    for (size_t i = 0, found = 0; i < p->own; i++)
        if (p->faces[i].vanishes)
            tips[found++] = p->faces[i].left ^ p->faces[i].right ^ p->staying;
    for (size_t i = p->own; i < p->count; i++) {
        uint32_t ring[2] = {p->faces[i].left, p->faces[i].right};
        for (int k = 0; k < 2; k++)
            if (ring[k] != tips[0] && ring[k] != tips[1] && count_holding(p, 0, p->own, ring[k]))
                return false;
    }
    for (size_t k = 0; k < 2 && k < p->vanishing; k++)
        if (count_holding(p, 0, p->count, tips[k]) < 2)
            return false;
    return true;
}

static void measure_faces(const stokeslet_draft *draft, patch *p) {
    vec3 origin = draft_vertex(draft, p->going);
    p->edge = vec3_sub(draft_vertex(draft, p->staying), origin);
    p->size = p->sides[0] = p->sides[1] = 0;
    const face *largest = p->faces;
    for (size_t i = 0; i < p->count; i++) {
        face *f = p->faces + i;
        f->apex = i < p->own ? (vec3){0} : p->edge;
        f->to_left = vec3_sub(draft_vertex(draft, f->left), origin);
        f->to_right = vec3_sub(draft_vertex(draft, f->right), origin);
        f->normal = vec3_area_normal(f->apex, f->to_left, f->to_right);
        f->size = vec3_norm(f->normal) + 1e-150;
        p->size += f->size;
        largest = f->size > largest->size ? f : largest;
    }
    for (face *f = p->faces; f < p->faces + p->count; f++) {
        f->beyond = vec3_dot(f->normal, largest->normal) < CREASE_COSINE * f->size * largest->size;
        p->sides[f->beyond] += f->size;
    }
}

/* The other neighbor on the rim of one end: the vertex that just one of its faces holds. */
static bool find_rim_neighbor(const patch *p, bool of_staying, vec3 *place) {
    size_t begin = of_staying ? p->own : 0, end = of_staying ? p->count : p->own;
    for (size_t i = 2 * begin; i < 2 * end; i++) {
        const face *f = p->faces + i / 2;
        uint32_t vertex = i % 2 ? f->right : f->left;
        size_t holding = count_holding(p, begin, end, vertex);
        for (size_t k = 0; of_staying && k < p->own; k++)
            holding += p->faces[k].vanishes && count_holding(p, k, k + 1, vertex);
        if (vertex != p->staying && holding == 1) {
            *place = i % 2 ? f->to_right : f->to_left;
            return true;
        }
    }
    return false;
}

/* A rim vertex may go if it lies between its two neighbors on the rim. Else, on a gentle bend, both
 * ends go to the point that keeps the area within the rim, which then only ripples. */
static bool place_on_rim(const stokeslet_draft *draft, const patch *p, vec3 *to, double *shift) {
    vec3 back, ahead;
    if (!find_rim_neighbor(p, false, &back) || vec3_dot(back, p->edge) >= 0)
        return false;
    double chord = vec3_distance(back, p->edge);
    double deviation = vec3_norm(vec3_cross(back, p->edge)) / chord;
    *to = p->edge, *shift = deviation;
    if (deviation <= GENTLE_BEND * chord && deviation <= RIM_DEVIATION * draft->roughness)
        return true;
    if (draft->traits[p->staying].freedom != VERTEX_ON_RIM || !find_rim_neighbor(p, true, &ahead))
        return false;
    vec3 across = vec3_sub(ahead, back), onward = vec3_sub(ahead, p->edge);
    vec3 twice_area = vec3_add(vec3_area_normal(back, (vec3){0}, p->edge),
                               vec3_area_normal(back, p->edge, ahead));
    double square = vec3_dot(across, across),
           along = vec3_dot(vec3_add_scaled(back, -0.5, p->edge), across) / -square;
    *to = vec3_add_scaled(vec3_mix(back, ahead, along), 1 / square, vec3_cross(across, twice_area));
    double turn = vec3_distance(vec3_unit(p->edge), vec3_unit(onward)) +
                  vec3_norm(vec3_add(vec3_unit(p->edge), vec3_unit(back)));
    /* The rim turns by that angle here, and departs from the old one by about this much. */
    double height = turn * sqrt(square) / 24;
    *shift = 2 * height; /* with that of the collapses before */
    return turn <= 8 * GENTLE_BEND && height * turn / 4 <= RIM_RIPPLE * draft->roughness;
}

/* The point of the edge with the least quadric error: exact on flats, creases and corners. */
static vec3 anchor_of(const patch *p) {
    double costs[2] = {0, 0}, noise = FLAT * p->size * vec3_dot(p->edge, p->edge);
    for (size_t i = 0; i < p->count; i++) {
        double height = vec3_dot(p->faces[i].normal, p->edge);
        costs[i >= p->own] += height * height / p->faces[i].size;
    }
    for (int k = 0; k < 2; k++)
        costs[k] = costs[k] > noise ? costs[k] : 0;
    return vec3_scale(p->edge, costs[0] + costs[1] > 0 ? costs[1] / (costs[0] + costs[1]) : 0.5);
}

/* Minimizes the quadric error plus a pull to the anchor, on the plane of points that keep the
 * volume. With x from the anchor: A x = pull + lambda g, and g . x = lost. */
static vec3 place_vertex(const patch *p) {
    vec3 anchor = anchor_of(p), pull = {0}, g = {0};
    /* The narrow side of a crease must outweigh the anchor, or a plate trades width for thickness.
     */
    double narrow = p->sides[1] > 0 ? fmin(p->sides[0], p->sides[1]) : p->size;
    double weight = ANCHORING * fmax(narrow, 1e-4 * p->size), lost = 0;
    vec3 a[3] = {{weight, 0, 0}, {0, weight, 0}, {0, 0, weight}};
    for (size_t i = 0; i < p->count; i++) {
        const face *f = p->faces + i;
        vec3 unit = vec3_scale(f->normal, 1 / f->size);
        double depth = vec3_dot(f->normal, vec3_sub(f->apex, anchor));
        a[0] = vec3_add_scaled(a[0], f->normal.x, unit);
        a[1] = vec3_add_scaled(a[1], f->normal.y, unit);
        a[2] = vec3_add_scaled(a[2], f->normal.z, unit);
        pull = vec3_add_scaled(pull, depth, unit);
        g = vec3_add(g, f->normal);
        lost += depth;
    }
    double adjugate[9];
    for (int k = 0; k < 3; k++)
        vec3_store(adjugate + 3 * k, vec3_cross(a[(k + 1) % 3], a[(k + 2) % 3]));
    vec3 best = vec3_scale(mat3_apply(adjugate, pull), 1 / vec3_dot(a[0], vec3_load(adjugate)));
    vec3 shift = mat3_apply(adjugate, g);
    double lambda = (lost - vec3_dot(g, best)) / vec3_dot(g, shift);
    return vec3_add(anchor, vec3_add_scaled(best, lambda, shift));
}

static double quality_of(const face *f, vec3 apex, double size) {
    vec3 a = vec3_sub(f->to_left, apex), b = vec3_sub(f->to_right, apex), c = vec3_sub(a, b);
    return 2 * sqrt(3) * size / (vec3_dot(a, a) + vec3_dot(b, b) + vec3_dot(c, c));
}

/* What moving both ends to one point does, as means over each side of a crease. */
typedef struct damage {
    double distances[2]; /* root mean square, of that point from the old planes */
    double sines[2];
    double offset; /* over both sides */
} damage;

static double worst_quality(const patch *p) {
    double worst = 1;
    for (size_t i = 0; i < p->count; i++)
        worst = fmin(worst, quality_of(p->faces + i, p->faces[i].apex, p->faces[i].size));
    return worst;
}

/* False if a face would fold over, or turn into a worse sliver than there was. */
static bool assess(const patch *p, vec3 to, damage *harm) {
    double squares[2] = {0, 0}, sines[2] = {0, 0}, volume = 0, worst = 1;
    for (size_t i = 0; i < p->count; i++) {
        const face *f = p->faces + i;
        vec3 move = vec3_sub(to, f->apex);
        double height = vec3_dot(f->normal, move);
        squares[f->beyond] += height * height / f->size;
        volume += height;
        if (f->vanishes || vec3_dot(move, move) == 0)
            continue;
        vec3 normal = vec3_area_normal(to, f->to_left, f->to_right);
        double size = vec3_norm(normal), quality = quality_of(f, to, size);
        if (!(vec3_dot(normal, f->normal) > LEAST_COSINE * size * f->size))
            return false;
        sines[f->beyond] += vec3_norm(vec3_cross(normal, f->normal)) / f->size;
        worst = quality < worst ? quality : worst;
    }
    *harm = (damage){.offset = volume / (3 * p->size)};
    for (int side = 0; side < 2 && p->sides[side] > 0; side++) {
        harm->distances[side] = sqrt(squares[side] / p->sides[side]);
        harm->sines[side] = sines[side] / p->sides[side];
    }
    return worst >= LEAST_QUALITY || worst >= SLIVER_SLACK * worst_quality(p);
}

static double roughness_of(const damage *harm, int side) {
    return MEAN_OVER_PEAK * harm->distances[side] * harm->sines[side];
}

static bool is_tolerable(const stokeslet_draft *draft, const patch *p, const damage *harm) {
    const float *a = draft->headings[p->going], *b = draft->headings[p->staying];
    bool curved = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] < CURVED_COSINE;
    double thickness = draft->traits[p->going].thickness;
    double most = fmin(LOCAL_ROUGHNESS, ROUGHNESS_PER_THICKNESS * thickness) * draft->roughness;
    for (int side = 0; side < 2; side++)
        if ((curved && harm->sines[side] > SLIGHT_TURN) || roughness_of(harm, side) > most ||
            harm->distances[side] > THICKNESS_SHARE * thickness)
            return false;
    return fabs(harm->offset) <= UNBALANCED_OFFSET * draft->roughness;
}

static void merge(stokeslet_draft *draft, const patch *p, vec3 to) {
    stokeslet_surface *surface = draft->surface;
    for (size_t i = 0; i < p->own; i++) {
        uint32_t half = p->faces[i].half;
        surface->triangles[half] = p->staying;
        if (p->faces[i].vanishes)
            surface->triangles[half - half % 3] = NO_INDEX;
    }
    if (vec3_distance(to, p->edge) > 0)
        vec3_store(surface->vertices + 3 * (size_t)p->staying,
                   vec3_add(draft_vertex(draft, p->going), to));
    draft->merges[p->going] = draft->merges[p->staying] = p->staying;
}

static bool collapse(stokeslet_draft *draft, uint32_t going, uint32_t staying, double *allowance) {
    patch p;
    if (!gather(draft, going, staying, &p) || !keeps_topology(&p))
        return false;
    measure_faces(draft, &p);
    vec3 to = draft->traits[staying].freedom == VERTEX_FREE ? place_vertex(&p) : p.edge;
    double shift = 0;
    if (draft->traits[going].freedom == VERTEX_ON_RIM && !place_on_rim(draft, &p, &to, &shift))
        return false;
    damage harm;
    if (!assess(&p, to, &harm) || !is_tolerable(draft, &p, &harm))
        return false;
    double cost = (roughness_of(&harm, 0) * p.sides[0] + roughness_of(&harm, 1) * p.sides[1]) / 2;
    if (cost > *allowance || cost > draft->price)
        return false;
    *allowance -= cost;
    draft->surface->rim_shift = fmax(draft->surface->rim_shift, shift);
    merge(draft, &p, to);
    return true;
}

bool stokeslet_try_collapse(stokeslet_draft *draft, uint32_t a, uint32_t b, double *allowance) {
    uint8_t of_a = draft->traits[a].freedom, of_b = draft->traits[b].freedom;
    if (of_a == VERTEX_ON_RIM && of_b == VERTEX_ON_RIM)
        return collapse(draft, a, b, allowance) || collapse(draft, b, a, allowance);
    return of_a <= of_b ? collapse(draft, a, b, allowance) : collapse(draft, b, a, allowance);
}
