#include "solve/curved/gap.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/quaternion.h"
#include "solve/proximity.h"

/* An element may always be this many times as long as its distance. It may be up to the second
 * number if the distance along it changes by less than the third, as in a film: the traction is
 * smooth there, and only the outer rule must still see the film's width at the element's sides. */
#define ANY_LENGTH 3
#define FILM_LENGTH 16
#define MOST_CHANGE 4

/* In place of the second along the rings about a pole, where a cut would do more harm, by ending on
 * the next ring's side. */
#define RING_LENGTH 100

/* The dense solver takes about ten seconds for these. */
#define MOST_ADDED_NODES 4000

/* Under a sphere the modes' energies exceed the resistance by about this over the gap. */
#define CANCELLATION 0.3

/* Of the axes of an ellipsoid whose poles may lie anywhere. */
#define LARGEST_RATIO 4.1

/* Across a narrower gap, the outer rule needs more nodes to see the sides of the facing elements,
 * and an order under this one only leads to cuts. */
#define FACING_GAP 0.05
#define FACING_ORDER 6

enum { STEPS = 4 };

typedef vec3 cell_grid[STEPS + 1][STEPS + 1];

static void sample_cell(const stokeslet_problem *problem, const stokeslet_curved_cell *cell,
                        cell_grid points) {
    for (int i = 0; i <= STEPS; i++)
        for (int j = 0; j <= STEPS; j++)
            points[i][j] = stokeslet_cell_point(problem->bodies, cell, 2.0 * i / STEPS - 1,
                                                2.0 * j / STEPS - 1);
}

static stokeslet_status outline(const stokeslet_cell_list *list, stokeslet_run *run,
                                stokeslet_proximity *proximity) {
    for (const stokeslet_curved_cell *cell = list->cells; cell < list->cells + list->count;
         cell++) {
        cell_grid p;
        sample_cell(proximity->problem, cell, p);
        for (int i = 0; i < STEPS; i++)
            for (int j = 0; j < STEPS; j++)
                STOKESLET_TRY(stokeslet_proximity_add(
                    proximity, cell->body,
                    (vec3[]){p[i][j], p[i + 1][j], p[i + 1][j + 1], p[i][j + 1]}));
    }
    return stokeslet_proximity_index(proximity, run);
}

/* The greatest length of a coordinate line over what it may have. */
static double excess_length(cell_grid points, double distances[STEPS + 1][STEPS + 1], int direction,
                            double film_length) {
    double excess = 0;
    for (int across = 0; across <= STEPS; across++) {
        double length = 0, least = INFINITY, most = 0;
        for (int k = 0; k <= STEPS; k++) {
            int i = direction ? across : k, j = direction ? k : across;
            if (k)
                length += vec3_distance(points[i][j], points[i - !direction][j - direction]);
            least = fmin(least, distances[i][j]), most = fmax(most, distances[i][j]);
        }
        double allowed = most > MOST_CHANGE * least ? ANY_LENGTH : film_length;
        excess = fmax(excess, length / (allowed * least));
    }
    return excess;
}

/* The direction to cut in, or -1. */
static int choose_cut(const stokeslet_proximity *proximity, const stokeslet_curved_cell *cell) {
    cell_grid points;
    double distances[STEPS + 1][STEPS + 1], excess[2];
    sample_cell(proximity->problem, cell, points);
    for (int i = 0; i <= STEPS; i++)
        for (int j = 0; j <= STEPS; j++)
            distances[i][j] = stokeslet_proximity_at(proximity, cell->body, points[i][j]);
    bool rings = proximity->problem->bodies[cell->body].mesh->curved->ellipsoid;
    for (int d = 0; d < 2; d++) {
        double film_length = rings && d == 0 ? RING_LENGTH : FILM_LENGTH;
        excess[d] =
            stokeslet_cell_can_cut(cell, d) ? excess_length(points, distances, d, film_length) : 0;
    }
    int direction = excess[1] > excess[0];
    return excess[direction] > 1 ? direction : -1;
}

/* One cut a cell, since the outlines come closer to the true surfaces with each. */
static stokeslet_status cut_once(const stokeslet_problem *problem, stokeslet_run *run,
                                 stokeslet_cell_list *list) {
    STOKESLET_SCOPED_BY(stokeslet_proximity_release)
    stokeslet_proximity proximity = {.problem = problem};
    STOKESLET_TRY(outline(list, run, &proximity));
    for (size_t i = 0, count = list->count; i < count; i++) {
        int direction = choose_cut(&proximity, list->cells + i);
        if (direction >= 0)
            STOKESLET_TRY(stokeslet_cell_cut(problem->bodies, list, i, direction));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_cut_cells_to_gap(const stokeslet_problem *problem, stokeslet_run *run,
                                            stokeslet_cell_list *list, stokeslet_orders *orders) {
    if (problem->body_count > 1 && problem->gap < FACING_GAP) {
        orders->more_outer = STOKESLET_MOST_MORE_OUTER / 2;
        orders->order = orders->order > FACING_ORDER ? orders->order : FACING_ORDER;
    }
    size_t most = list->count + MOST_ADDED_NODES / (orders->order * orders->order);
    for (size_t before = 0; list->count > before;) {
        before = list->count;
        STOKESLET_TRY(cut_once(problem, run, list));
        if (list->count > most)
            return STOKESLET_GAP_TOO_NARROW(most);
    }
    orders->tightening = fmax(1, CANCELLATION / problem->gap);
    return STOKESLET_OK;
}

bool stokeslet_has_free_poles(const stokeslet_curved_surface *surface) {
    return surface->ellipsoid && 2 * surface->radius <= LARGEST_RATIO * surface->thickness;
}

/* With A the axes and Q a rotation, A Q A^-1 maps the ellipsoid on itself. */
void stokeslet_aim_pole(stokeslet_placed_body *body, vec3 normal) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    if (!stokeslet_has_free_poles(surface))
        return;
    /* A sphere's own turn would only keep its meridians from facing those of a tank. */
    if (surface->sizes[0] == surface->sizes[1] && surface->sizes[1] == surface->sizes[2])
        quat_matrix((quat){.w = 1}, body->rotation);
    const vec3 *axes = surface->patches->revolution.axes;
    double columns[9], inverse[9], placed[9], turn[9], product[9], pole[3];
    for (size_t k = 0; k < 3; k++) {
        vec3_store(product + 3 * k, axes[k]);
        vec3_store(inverse + 3 * k, vec3_scale(axes[k], 1 / vec3_dot(axes[k], axes[k])));
        pole[k] = vec3_dot(mat3_apply(body->rotation, axes[k]), normal);
    }
    vec3 to = vec3_scale(vec3_unit(vec3_load(pole)), copysign(1, pole[2]));
    quat_matrix(quat_unit((quat){1 + to.z, {-to.y, to.x, 0}}), turn);
    stokeslet_matrix_transpose(3, 3, product, columns);
    stokeslet_matrix_multiply(3, 3, 3, body->rotation, columns, placed);
    stokeslet_matrix_multiply(3, 3, 3, placed, turn, product);
    stokeslet_matrix_multiply(3, 3, 3, product, inverse, body->rotation);
}
