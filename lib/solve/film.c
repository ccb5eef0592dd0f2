#include "solve/film.h"

#include "core/kdtree.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/skyline.h"

#include <string.h>

#define NONE UINT32_MAX

/* A cell is from this many widths of the film wide to twice that. */
#define CELL_WIDTH 1.0

/* The steps between cells let this much more fluid through than a smooth pressure would. Both
 * numbers give the fewest iterations for a cube and a sphere at gaps of 1% and 5%. */
#define STEP_LEAK 2.0
#define COUETTE 1.0

enum { NEIGHBORS = 8 };

typedef struct cell {
    vec3 middle, normal;
    double area, width;
    size_t neighbor_count;
    uint32_t neighbors[NEIGHBORS];
    double conductances[NEIGHBORS];
    vec3 shears[NEIGHBORS]; /* on the walls, for each unit by which a neighbor's pressure is higher
                             */
} cell;

struct stokeslet_film {
    const stokeslet_operator *op;
    size_t width, count;
    bool slips; /* one side is a free surface */
    uint32_t *cell_of;
    cell *cells;
    stokeslet_skyline reynolds;
    double *pressures, *shears; /* count x width, and count x 3 x width */
};

void stokeslet_film_free_at(stokeslet_film **film) {
    if (!*film)
        return;
    stokeslet_skyline_release(&(*film)->reynolds);
    free((*film)->cell_of);
    free((*film)->cells);
    free((*film)->pressures);
    free((*film)->shears);
    free(*film);
    *film = NULL;
}

/* A cube of a grid whose spacing is a power of two. */
typedef struct member {
    double corner[4]; /* along the axes by falling extent; then the spacing */
    uint32_t element;
} member;

static int compare_cubes(const member *a, const member *b) {
    for (int k = 0; k < 4; k++)
        if (a->corner[k] != b->corner[k])
            return a->corner[k] < b->corner[k] ? -1 : 1;
    return 0;
}

static int compare_members(const void *first, const void *second) {
    const member *a = first, *b = second;
    int order = compare_cubes(a, b);
    return order ? order : (a->element > b->element) - (a->element < b->element);
}

/* Sorted along the axis that the film spreads most in, which keeps the matrix narrow. */
static size_t list_members(const stokeslet_operator *op, member *members) {
    size_t count = 0, axis = 0;
    double sums[3] = {0}, squares[3] = {0}, middle[3];
    for (size_t i = 0; i < op->count; i++) {
        if (!(op->film[i].width > 0))
            continue;
        vec3_store(middle, op->film[i].middle);
        for (size_t k = 0; k < 3; k++)
            sums[k] += middle[k], squares[k] += middle[k] * middle[k];
        members[count++].element = (uint32_t)i;
    }
    for (size_t k = 0; k < 3; k++) {
        squares[k] = squares[k] * (double)count - sums[k] * sums[k];
        axis = squares[k] > squares[axis] ? k : axis;
    }
    for (member *m = members; m < members + count; m++) {
        double spacing = m->corner[3] = ldexp(2, ilogb(CELL_WIDTH * op->film[m->element].width));
        vec3_store(middle, op->film[m->element].middle);
        /* The offset keeps planes of symmetry off the cell walls. */
        for (size_t k = 0; k < 3; k++)
            m->corner[k] = spacing * (floor((middle[(axis + k) % 3] + 0.137) / spacing) + 0.5);
    }
    qsort(members, count, sizeof *members, compare_members);
    return count;
}

static stokeslet_status gather_cells(stokeslet_film *film) {
    const stokeslet_operator *op = film->op;
    STOKESLET_SCOPED member *members = NULL;
    STOKESLET_NEW(members, op->count);
    STOKESLET_NEW(film->cell_of, op->count);
    memset(film->cell_of, 0xff, op->count * sizeof *film->cell_of);
    size_t count = list_members(op, members);
    STOKESLET_NEW(film->cells, count);
    for (size_t k = 0; k < count; k++) {
        film->count += !k || compare_cubes(members + k - 1, members + k);
        size_t i = members[k].element;
        cell *c = film->cells + (film->cell_of[i] = (uint32_t)film->count - 1);
        const stokeslet_film_side *side = op->film + i;
        double share = op->areas[i] / (c->area += op->areas[i]);
        c->middle = vec3_mix(c->middle, side->middle, share);
        c->width += share * (side->width - c->width);
        c->normal = vec3_add_scaled(
            c->normal, copysign(op->areas[i], vec3_dot(c->normal, side->normal)), side->normal);
    }
    return STOKESLET_OK;
}

/* The gradient is the least-squares one, and the conductances give its square in the mean. */
static void connect_cell(const stokeslet_film *film, const stokeslet_kdtree *tree, size_t index) {
    cell *c = film->cells + index;
    uint32_t found[NEIGHBORS + 1];
    double squares[NEIGHBORS + 1], middle[3], moment[9] = {0}, inverse[9], spread = 0;
    vec3 normal = vec3_unit(c->normal);
    vec3_store(middle, c->middle);
    size_t count =
        stokeslet_kdtree_nearest(tree, middle, film->count, NEIGHBORS + 1, found, squares);
    for (size_t k = 0; k < count && c->neighbor_count < NEIGHBORS; k++) {
        if (found[k] == index)
            continue;
        vec3 arm = vec3_sub(film->cells[found[k]].middle, c->middle);
        arm = vec3_add_scaled(arm, -vec3_dot(arm, normal), normal);
        double weight =
            film->cells[found[k]].area / (1 + pow(squares[k] / pow(3 * c->width, 2), 2));
        const double a[3] = {arm.x, arm.y, arm.z};
        for (size_t e = 0; e < 9; e++)
            moment[e] += weight * a[e / 3] * a[e % 3];
        spread += weight * fmax(squares[k], c->width * c->width) / 2;
        c->neighbors[c->neighbor_count] = found[k], c->conductances[c->neighbor_count] = weight;
        c->shears[c->neighbor_count++] = vec3_scale(arm, weight);
    }
    /* A film that is one cell wide has no gradient across itself. */
    for (size_t e = 0; e < 9; e += 4)
        moment[e] += 0.02 * spread;
    if (!stokeslet_matrix_invert(3, moment, inverse))
        memset(inverse, 0, sizeof inverse);
    /* Against a free surface it is half of a film twice as wide. A tank's cells have two sides. */
    double area = film->op->green ? c->area : c->area / 2;
    double flux = STEP_LEAK * area * pow(c->width, 3) / (film->slips ? 3 : 12);
    for (size_t k = 0; k < c->neighbor_count; k++) {
        c->conductances[k] *= flux / spread;
        c->shears[k] =
            vec3_scale(mat3_apply(inverse, c->shears[k]), c->width / (film->slips ? 1 : 2));
    }
}

static stokeslet_status connect_cells(stokeslet_film *film) {
    STOKESLET_SCOPED double *middles = NULL;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_NEW(middles, 3 * film->count);
    for (size_t c = 0; c < film->count; c++)
        vec3_store(middles + 3 * c, film->cells[c].middle);
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, middles, film->count));
    for (size_t c = 0; c < film->count; c++)
        connect_cell(film, &tree, c);
    return STOKESLET_OK;
}

/* The transpose of spread_forces. */
static void gather_fluxes(stokeslet_film *film, const double *velocities) {
    const stokeslet_operator *op = film->op;
    size_t m = film->width;
    memset(film->pressures, 0, film->count * m * sizeof(double));
    memset(film->shears, 0, 3 * film->count * m * sizeof(double));
    for (size_t i = 0; i < op->count; i++) {
        size_t c = film->cell_of[i];
        if (c == NONE)
            continue;
        stokeslet_pressure_add(vec3_scale(op->film[i].normal, op->areas[i]), m,
                               velocities + 3 * m * i, film->pressures + m * c);
        for (size_t k = 0; k < 3 * m; k++)
            film->shears[3 * m * c + k] += op->areas[i] * velocities[3 * m * i + k];
    }
    for (size_t c = 0; c < film->count; c++)
        for (size_t k = 0; k < film->cells[c].neighbor_count; k++) {
            vec3 shear = film->cells[c].shears[k];
            const double *slide = film->shears + 3 * m * c;
            stokeslet_pressure_add(shear, m, slide,
                                   film->pressures + m * film->cells[c].neighbors[k]);
            stokeslet_pressure_add(vec3_scale(shear, -1), m, slide, film->pressures + m * c);
        }
}

/* force (3 x width) += direction times each value */
static void add_along(vec3 direction, size_t width, const double *values, double *force) {
    for (size_t k = 0; k < width; k++) {
        force[k] += direction.x * values[k], force[width + k] += direction.y * values[k];
        force[2 * width + k] += direction.z * values[k];
    }
}

/* Adds those of the cells' pressures. */
static void spread_forces(stokeslet_film *film, double *forces) {
    const stokeslet_operator *op = film->op;
    size_t m = film->width;
    memset(film->shears, 0, 3 * film->count * m * sizeof(double));
    for (size_t c = 0; c < film->count; c++)
        for (size_t k = 0; k < film->cells[c].neighbor_count; k++) {
            vec3 shear = film->cells[c].shears[k];
            double *sum = film->shears + 3 * m * c;
            add_along(shear, m, film->pressures + m * film->cells[c].neighbors[k], sum);
            add_along(vec3_scale(shear, -1), m, film->pressures + m * c, sum);
        }
    for (size_t i = 0; i < op->count; i++) {
        size_t c = film->cell_of[i];
        if (c == NONE)
            continue;
        add_along(vec3_scale(op->film[i].normal, op->areas[i]), m, film->pressures + m * c,
                  forces + 3 * m * i);
        for (size_t k = 0; k < 3 * m; k++)
            forces[3 * m * i + k] += op->areas[i] * film->shears[3 * m * c + k];
    }
}

/* What leaves the film under a uniform pressure, at its rim or through the raised diagonal, is
 * found by the operator itself, and stays in the first column of the pressures. */
static stokeslet_status find_leaks(stokeslet_film *film, stokeslet_product *product,
                                   stokeslet_run *run, double *forces, double *velocities) {
    memset(forces, 0, 3 * film->width * film->op->count * sizeof *forces);
    for (size_t c = 0; c < film->count; c++)
        film->pressures[c * film->width] = 1;
    spread_forces(film, forces);
    STOKESLET_TRY(stokeslet_product_apply(product, run, forces, velocities));
    for (size_t i = 0; i < film->op->count; i++)
        for (size_t axis = 0; film->cell_of[i] != NONE && axis < 3; axis++)
            forces[3 * film->width * i + axis * film->width] *=
                velocities[3 * film->width * i + axis * film->width];
    memset(film->pressures, 0, film->count * film->width * sizeof(double));
    for (size_t k = 0; k < 3 * film->op->count; k++)
        if (film->cell_of[k / 3] != NONE)
            film->pressures[film->cell_of[k / 3] * film->width] += forces[k * film->width];
    return STOKESLET_OK;
}

static stokeslet_status factorize(stokeslet_film *film, stokeslet_run *run) {
    STOKESLET_SCOPED size_t *lengths = NULL;
    STOKESLET_NEW(lengths, film->count);
    for (size_t c = 0; c < film->count; c++)
        for (size_t k = 0; k < film->cells[c].neighbor_count; k++) {
            size_t other = film->cells[c].neighbors[k], row = other > c ? other : c;
            size_t length = other > c ? other - c : c - other;
            lengths[row] = length > lengths[row] ? length : lengths[row];
        }
    stokeslet_skyline *matrix = &film->reynolds;
    STOKESLET_TRY(stokeslet_skyline_allocate(matrix, film->count, lengths, run));
    for (size_t c = 0; c < film->count; c++) {
        const cell *own = film->cells + c;
        /* The least leak is that of a film as long as the largest body. */
        *stokeslet_skyline_entry(matrix, c, c) +=
            fabs(film->pressures[c * film->width]) + own->area * pow(own->width, 3) / 100;
        for (size_t k = 0; k < own->neighbor_count; k++) {
            size_t other = own->neighbors[k];
            *stokeslet_skyline_entry(matrix, c, c) += own->conductances[k];
            *stokeslet_skyline_entry(matrix, other, other) += own->conductances[k];
            *stokeslet_skyline_entry(matrix, c, other) -= own->conductances[k];
        }
    }
    return stokeslet_skyline_factorize(matrix, run);
}

stokeslet_status stokeslet_film_build(stokeslet_product *product, stokeslet_run *run,
                                      double *forces, double *velocities, stokeslet_film **film) {
    STOKESLET_NEW(*film, 1);
    stokeslet_film *made = *film;
    made->op = product->op, made->width = product->width;
    made->slips = made->op->green && !made->op->green->no_slip;
    STOKESLET_TRY(gather_cells(made));
    STOKESLET_NEW(made->pressures, made->count * made->width);
    STOKESLET_NEW(made->shears, 3 * made->count * made->width);
    STOKESLET_TRY(connect_cells(made));
    STOKESLET_TRY(find_leaks(made, product, run, forces, velocities));
    return factorize(made, run);
}

void stokeslet_film_add(stokeslet_film *film, const double *velocities, double *forces) {
    const stokeslet_operator *op = film->op;
    size_t size = 3 * film->width;
    gather_fluxes(film, velocities);
    stokeslet_skyline_solve(&film->reynolds, film->width, film->pressures);
    spread_forces(film, forces);
    /* Couette's drag on each element by itself would be too much where two walls move together. */
    for (size_t i = 0; op->green && !film->slips && i < op->count; i++)
        for (size_t k = i * size; film->cell_of[i] != NONE && k < (i + 1) * size; k++)
            forces[k] += COUETTE * op->areas[i] / op->film[i].width * velocities[k];
}
