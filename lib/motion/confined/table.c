/* The coordinates are that of the gap, and two on the face of a cube that the normal points
 * through. For a body of revolution the normal is first turned about the axis into the half plane y
 * = 0, x >= 0, which leaves one of the two; with equal ends, z >= 0 too. A sphere leaves none. */
#include "motion/confined/table.h"

#include "core/memory.h"

#include <string.h>

enum {
    QUADRANTS = 24, /* of the cube's faces */
    MOST_HALVINGS = 3,
    UPPER_LAYERS = 4, /* of cells, from the contact gap to infinity */
    LAYERS = 32       /* with those for a start inside the contact gap */
};

/* Of the layers under the contact gap, in the gap's coordinate. */
#define LOWER_WIDTH 1.0
/* A cell is halved where its middle is farther than this from its chord, as the norm of H. The
 * quadratic's own error is a tenth of that if H is smooth, and a quarter at a kink. Fewer
 * coordinates can afford less: by stokeslet_symmetry. */
static const double widest_bend[] = {0.04, 0.03, 0.005};

struct stokeslet_table_cell {
    size_t face;               /* the axis, plus 3 on its negative side */
    double lower[3], width[3]; /* a coordinate that symmetry leaves out has no width */
    unsigned halvings[3];
    size_t child, halved; /* the first of two, or 0; the coordinate that they share out */
    double miss;
    double *values; /* the hindrance at each node, in its axes; NULL unless it is a filled leaf */
};

static vec3 unit_axis(size_t k) {
    return (vec3){k % 3 == 0, k % 3 == 1, k % 3 == 2};
}

static vec3 face_normal(size_t face) {
    return vec3_scale(unit_axis(face), face < 3 ? 1 : -1);
}

/* A turn from one unit vector to another: the least, unless they are nearly opposite. */
static quat turn_between(vec3 from, vec3 to) {
    quat first = {.w = 1};
    if (vec3_dot(from, to) < -0.9)
        first = (quat){0, vec3_perpendicular(from)}, from = vec3_scale(from, -1);
    return quat_multiply(quat_unit((quat){1 + vec3_dot(from, to), vec3_cross(from, to)}), first);
}

/* Takes the table's axes to the body's. */
static quat upright_of(const stokeslet_course *course) {
    return course->symmetry == STOKESLET_AXISYMMETRIC ? turn_between(unit_axis(2), course->axis)
                                                      : (quat){.w = 1};
}

/* The table's axes in the lab, and the normal in them. */
typedef struct attitude {
    quat axes;
    vec3 normal;
} attitude;

static attitude attitude_of(const stokeslet_course *course, quat orientation) {
    if (course->symmetry == STOKESLET_SPHERICAL)
        return (attitude){turn_between(unit_axis(2), course->normal), unit_axis(2)};
    quat axes = quat_multiply(orientation, upright_of(course));
    vec3 n = quat_unrotate(axes, course->normal);
    if (course->symmetry == STOKESLET_ASYMMETRIC)
        return (attitude){axes, n};
    if (course->has_equal_ends && n.z < 0)
        axes = quat_times_vector(axes, unit_axis(0)), n = (vec3){n.x, -n.y, -n.z};
    return (attitude){quat_multiply(axes, quat_from_turn((vec3){0, 0, atan2(n.y, n.x)})),
                      {hypot(n.x, n.y), 0, n.z}};
}

/* A value's axes follow the plane, not the body, since far away it depends on the plane alone. */
static quat axes_of_value(attitude a, size_t face) {
    return quat_multiply(a.axes, turn_between(face_normal(face), a.normal));
}

static void find_coordinates(const stokeslet_course *course, size_t face, vec3 normal, double gap,
                             double at[3]) {
    double along = vec3_dot(normal, face_normal(face));
    at[0] = stokeslet_gap_coordinate(course, gap);
    at[1] = vec3_dot(normal, unit_axis(face + 1)) / along;
    at[2] = vec3_dot(normal, unit_axis(face + 2)) / along;
}

static size_t face_of(vec3 normal) {
    size_t face = 0;
    for (size_t other = 1; other < 6; other++)
        if (vec3_dot(normal, face_normal(other)) > vec3_dot(normal, face_normal(face)))
            face = other;
    return face;
}

static size_t layer_of(const stokeslet_course *course, double gap) {
    double contact = stokeslet_gap_coordinate(course, course->contact_gap);
    double at = stokeslet_gap_coordinate(course, gap);
    if (gap > course->contact_gap - course->resolution)
        return (size_t)fmin(at / contact * UPPER_LAYERS, UPPER_LAYERS - 1);
    return (size_t)fmin(UPPER_LAYERS + (contact - at) / LOWER_WIDTH, LAYERS - 1);
}

/* The leaf that holds a place, filled or not. The first cells are the roots. */
static size_t find_leaf(const stokeslet_mobility_table *table, const stokeslet_course *course,
                        quat orientation, double gap) {
    vec3 normal = attitude_of(course, orientation).normal;
    size_t face = face_of(normal);
    double at[3];
    find_coordinates(course, face, normal, gap, at);
    size_t index = QUADRANTS * layer_of(course, gap) + 4 * face + 2 * (at[1] < 0) + (at[2] < 0);
    for (const stokeslet_table_cell *cell; (cell = table->cells + index)->child;)
        index =
            cell->child + (at[cell->halved] >= table->cells[cell->child + 1].lower[cell->halved]);
    return index;
}

const stokeslet_table_cell *stokeslet_table_cell_at(const stokeslet_mobility_table *table,
                                                    const stokeslet_course *course,
                                                    quat orientation, double gap) {
    if (!table->count)
        return NULL;
    const stokeslet_table_cell *cell = table->cells + find_leaf(table, course, orientation, gap);
    return cell->values ? cell : NULL;
}

static size_t nodes_along(const stokeslet_table_cell *cell, size_t k) {
    return cell->width[k] > 0 ? 3 : 1;
}

static size_t count_nodes(const stokeslet_table_cell *cell) {
    return 3 * nodes_along(cell, 1) * nodes_along(cell, 2);
}

/* From one node to the next along a coordinate. */
static size_t stride_of(const stokeslet_table_cell *cell, size_t k) {
    return k == 0 ? 1 : k == 1 ? 3 : 3 * nodes_along(cell, 1);
}

void stokeslet_cell_respond(const stokeslet_course *course, const stokeslet_table_cell *cell,
                            const stokeslet_pose *pose, double gap, stokeslet_response *response) {
    attitude a = attitude_of(course, pose->orientation);
    double at[3], weights[3][3] = {{1}, {1}, {1}};
    find_coordinates(course, cell->face, a.normal, gap, at);
    for (size_t k = 0; k < 3; k++) {
        if (nodes_along(cell, k) == 1)
            continue;
        double t = 2 * (at[k] - cell->lower[k]) / cell->width[k] - 1;
        weights[k][0] = t * (t - 1) / 2, weights[k][1] = 1 - t * t, weights[k][2] = t * (t + 1) / 2;
    }
    stokeslet_hindrance sum = {0};
    size_t size = stokeslet_hindrance_size(course);
    const double *value = cell->values;
    for (size_t k = 0; k < nodes_along(cell, 2); k++)
        for (size_t j = 0; j < nodes_along(cell, 1); j++)
            for (size_t i = 0; i < 3; i++, value += size)
                for (size_t entry = 0; entry < size; entry++)
                    sum.values[entry] +=
                        weights[0][i] * weights[1][j] * weights[2][k] * value[entry];
    stokeslet_response_of(course, pose, &sum, axes_of_value(a, cell->face), response);
}

double stokeslet_cell_miss(const stokeslet_table_cell *cell) {
    return cell->miss;
}

/* The contact gap's coordinate is rounded to a float, so that sums of widths are exact: neighbors
 * then agree on their nodes to the last bit, and share the solves. */
static stokeslet_table_cell root_cell(const stokeslet_course *course, size_t index) {
    size_t layer = index / QUADRANTS, face = index % QUADRANTS / 4;
    double contact = (float)stokeslet_gap_coordinate(course, course->contact_gap);
    stokeslet_table_cell cell = {face, .lower = {0, index & 2 ? -1 : 0, index & 1 ? -1 : 0}};
    cell.width[0] = layer < UPPER_LAYERS ? -contact / UPPER_LAYERS : LOWER_WIDTH;
    cell.lower[0] = layer < UPPER_LAYERS
                        ? -cell.width[0] * (double)(layer + 1)
                        : contact - LOWER_WIDTH * (double)(layer + 1 - UPPER_LAYERS);
    for (size_t k = 1; k < 3; k++)
        cell.width[k] = course->symmetry == STOKESLET_ASYMMETRIC ||
                        (course->symmetry == STOKESLET_AXISYMMETRIC && (face + k) % 3 != 1);
    return cell;
}

/* Infinitely far away the hindrance stays 0. */
static stokeslet_status fill_node(stokeslet_samples *samples, stokeslet_table_cell *cell,
                                  size_t node) {
    const stokeslet_course *course = samples->course;
    double at[3];
    for (size_t k = 0; k < 3; k++)
        at[k] = cell->lower[k] + cell->width[k] * (double)(node / stride_of(cell, k) % 3) / 2;
    if (at[0] == 0)
        return STOKESLET_OK;
    vec3 normal = vec3_add_scaled(face_normal(cell->face), at[1], unit_axis(cell->face + 1));
    normal = vec3_unit(vec3_add_scaled(normal, at[2], unit_axis(cell->face + 2)));
    attitude a = {turn_between(normal, course->normal), normal};
    stokeslet_pose pose = {.orientation =
                               quat_multiply(a.axes, quat_conjugate(upright_of(course)))};
    double gap = course->radius / expm1(-at[0]);
    stokeslet_approach lowest = stokeslet_clearance_approach(
        course->confinement.clearance, &pose, (stokeslet_precision){1e-4 * gap, 0, false});
    pose.position = vec3_scale(course->normal, gap - lowest.gap);
    size_t index, size = stokeslet_hindrance_size(course);
    STOKESLET_TRY(stokeslet_sample_at(samples, &pose, gap, &index));
    stokeslet_hindrance turned =
        stokeslet_hindrance_in_axes(&samples->all[index].hindrance, axes_of_value(a, cell->face));
    memcpy(cell->values + node * size, turned.values, size * sizeof *cell->values);
    cell->miss = fmax(cell->miss, samples->all[index].miss);
    return STOKESLET_OK;
}

static double bend_along(const stokeslet_table_cell *cell, size_t size, size_t k) {
    size_t stride = stride_of(cell, k);
    double most = 0;
    for (size_t node = 0; node < count_nodes(cell); node++) {
        if (node / stride % 3 != 1)
            continue;
        const double *before = cell->values + (node - stride) * size;
        double sum = 0;
        for (size_t i = 0; i < size; i++)
            sum +=
                pow(before[stride * size + i] - (before[i] + before[2 * stride * size + i]) / 2, 2);
        most = fmax(most, sqrt(sum));
    }
    return most;
}

/* The coordinate along which to halve a cell, or 3. */
static size_t choose_halving(const stokeslet_samples *samples, const stokeslet_table_cell *cell) {
    double most = fmax(widest_bend[samples->course->symmetry], cell->miss);
    size_t halved = 3;
    for (size_t k = 0; k < 3 && !samples->late; k++) {
        if (nodes_along(cell, k) == 1 || cell->halvings[k] == MOST_HALVINGS)
            continue;
        double bend = bend_along(cell, stokeslet_hindrance_size(samples->course), k);
        if (bend > most)
            most = bend, halved = k;
    }
    return halved;
}

static stokeslet_status fill_or_halve(stokeslet_mobility_table *table, stokeslet_samples *samples,
                                      size_t index) {
    STOKESLET_TRY(
        stokeslet_reserve(&table->cells, &table->capacity, table->count + 2, sizeof *table->cells));
    stokeslet_table_cell *cell = table->cells + index;
    STOKESLET_NEW(cell->values, count_nodes(cell) * stokeslet_hindrance_size(samples->course));
    for (size_t node = 0; node < count_nodes(cell); node++)
        STOKESLET_TRY(fill_node(samples, cell, node));
    size_t k = choose_halving(samples, cell);
    if (k == 3)
        return STOKESLET_OK;
    free(cell->values);
    cell->values = NULL, cell->miss = 0;
    stokeslet_table_cell half = *cell;
    half.width[k] /= 2, half.halvings[k]++;
    cell->child = table->count, cell->halved = k;
    table->cells[table->count++] = half;
    half.lower[k] += half.width[k];
    table->cells[table->count++] = half;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_table_fill(stokeslet_mobility_table *table, stokeslet_samples *samples,
                                      quat orientation, double gap) {
    const size_t roots = (size_t)QUADRANTS * LAYERS;
    STOKESLET_TRY(stokeslet_reserve(&table->cells, &table->capacity, roots, sizeof *table->cells));
    for (; table->count < roots; table->count++)
        table->cells[table->count] = root_cell(samples->course, table->count);
    for (;;) {
        size_t leaf = find_leaf(table, samples->course, orientation, gap);
        if (table->cells[leaf].values)
            return STOKESLET_OK;
        STOKESLET_TRY(fill_or_halve(table, samples, leaf));
    }
}

void stokeslet_mobility_table_release(stokeslet_mobility_table *table) {
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i].values);
    free(table->cells);
}
