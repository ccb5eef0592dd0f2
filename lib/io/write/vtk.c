/* Legacy VTK files of the flow and of the forces on the surface. They are binary, since readers of
 * the text form stop at a NaN. */
#include "core/memory.h"
#include "io/write/output.h"
#include "mobility/surface.h"

#include <string.h>

enum { VTK_VERTEX = 1, VTK_TRIANGLE = 5, VTK_QUAD = 9 };

/* The format counts in 32-bit integers, up to five of them a cell. */
#define MOST_ITEMS (INT32_MAX / 5)

static void put_big_endian(stokeslet_output *output, uint64_t bits, size_t length) {
    unsigned char bytes[8];
    for (size_t i = 0; i < length; i++)
        bytes[i] = (unsigned char)(bits >> 8 * (length - 1 - i));
    stokeslet_output_bytes(output, bytes, length);
}

static void put_integer(stokeslet_output *output, size_t integer) {
    put_big_endian(output, integer, 4);
}

static void put_reals(stokeslet_output *output, const double *reals, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, reals + i, sizeof bits);
        put_big_endian(output, bits, 8);
    }
}

static void put_vector(stokeslet_output *output, vec3 vector) {
    put_reals(output, (const double[]){vector.x, vector.y, vector.z}, 3);
}

static void put_header(stokeslet_output *output, const char *title, const char *dataset) {
    stokeslet_output_print(output, "# vtk DataFile Version 3.0\n%s\nBINARY\nDATASET %s\n", title,
                           dataset);
}

static size_t corner_count(const stokeslet_solution *solution, size_t element) {
    if (!solution->corners)
        return 1;
    const double *corners = solution->corners + 12 * element;
    return vec3_distance(vec3_load(corners + 6), vec3_load(corners + 9)) == 0 ? 3 : 4;
}

static void put_cells(stokeslet_output *output, const stokeslet_loaded_body *body) {
    static const size_t types[] = {[1] = VTK_VERTEX, [3] = VTK_TRIANGLE, [4] = VTK_QUAD};
    const stokeslet_solution *solution = body->solution;
    size_t count = solution->count, points = 0;
    for (size_t i = 0; i < count; i++)
        points += corner_count(solution, i);
    stokeslet_output_print(output, "POINTS %zu double\n", points);
    for (size_t i = 0; i < count; i++) {
        const double *corners =
            solution->corners ? solution->corners + 12 * i : solution->positions + 3 * i;
        for (size_t k = 0; k < corner_count(solution, i); k++)
            put_vector(output, stokeslet_body_place(body, corners + 3 * k));
    }
    stokeslet_output_print(output, "\nCELLS %zu %zu\n", count, count + points);
    for (size_t i = 0, next = 0; i < count; i++) {
        put_integer(output, corner_count(solution, i));
        for (size_t k = 0; k < corner_count(solution, i); k++)
            put_integer(output, next++);
    }
    stokeslet_output_print(output, "\nCELL_TYPES %zu\n", count);
    for (size_t i = 0; i < count; i++)
        put_integer(output, types[corner_count(solution, i)]);
}

static void put_forces(stokeslet_output *output, const stokeslet_loaded_body *body) {
    size_t count = body->solution->count;
    stokeslet_output_print(output, "\n%s_DATA %zu\nVECTORS force double\n",
                           body->solution->corners ? "CELL" : "POINT", count);
    for (size_t i = 0; i < count; i++)
        put_vector(output, stokeslet_element_force(body, i));
    if (isnan(stokeslet_element_area(body, 0)))
        return;
    stokeslet_output_print(output, "\nVECTORS traction double\n");
    for (size_t i = 0; i < count; i++)
        put_vector(output, vec3_scale(stokeslet_element_force(body, i),
                                      1 / stokeslet_element_area(body, i)));
    stokeslet_output_print(output, "\nSCALARS area double 1\nLOOKUP_TABLE default\n");
    for (size_t i = 0; i < count; i++)
        put_reals(output, &(double){stokeslet_element_area(body, i)}, 1);
}

stokeslet_status stokeslet_mobility_write_forces(const stokeslet_mobility *mobility,
                                                 const double load[6], const double gradient[9],
                                                 const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(path);
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    STOKESLET_REQUIRE(body.solution->count <= MOST_ITEMS, "a VTK file cannot hold %zu cells",
                      body.solution->count);
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    put_header(output, "Forces of the body on the fluid, in the body frame", "UNSTRUCTURED_GRID");
    put_cells(output, &body);
    put_forces(output, &body);
    stokeslet_output_print(output, "\n");
    return stokeslet_output_commit(output);
}

typedef struct grid {
    size_t counts[3], total;
    double origin[3], spacing[3];
} grid;

static stokeslet_status lay_out(const double lower[3], const double upper[3],
                                const size_t counts[3], const stokeslet_run *run, grid *layout) {
    double total = 1;
    for (size_t k = 0; k < 3; k++) {
        double width = upper[k] - lower[k];
        STOKESLET_REQUIRE(isfinite(width), "the grid's corners are not finite");
        STOKESLET_REQUIRE(counts[k], "the grid has no points along %c", "xyz"[k]);
        STOKESLET_REQUIRE(width > 0 || (width == 0 && counts[k] == 1),
                          "the grid's upper corner must lie above its lower one along %c",
                          "xyz"[k]);
        layout->counts[k] = counts[k];
        layout->origin[k] = counts[k] > 1 ? lower[k] : lower[k] + width / 2;
        layout->spacing[k] = counts[k] > 1 ? width / (double)(counts[k] - 1) : 1;
        total *= (double)counts[k];
    }
    STOKESLET_REQUIRE(total <= INT32_MAX, "a VTK file cannot hold a grid of %.3g points", total);
    layout->total = (size_t)total;
    return stokeslet_run_afford(run, 10 * sizeof(double) * total, "the grid");
}

static void put_triple(stokeslet_output *output, const char *name, const double values[3]) {
    stokeslet_output_print(output, "%s %.17g %.17g %.17g\n", name, values[0], values[1], values[2]);
}

/* x runs fastest. */
static stokeslet_status put_field(stokeslet_output *output, const stokeslet_loaded_body *body,
                                  const grid *layout, stokeslet_run *run) {
    size_t total = layout->total;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_NEW(points, 7 * total);
    double *velocities = points + 3 * total, *pressures = points + 6 * total;
    for (size_t i = 0; i < total; i++)
        for (size_t k = 0, rest = i; k < 3; rest /= layout->counts[k++])
            points[3 * i + k] =
                layout->origin[k] + (double)(rest % layout->counts[k]) * layout->spacing[k];
    STOKESLET_TRY(stokeslet_body_flow(body, points, total, run, velocities, pressures));
    stokeslet_output_print(output, "POINT_DATA %zu\nVECTORS velocity double\n", total);
    put_reals(output, velocities, 3 * total);
    stokeslet_output_print(output, "\nSCALARS pressure double 1\nLOOKUP_TABLE default\n");
    put_reals(output, pressures, total);
    stokeslet_output_print(output, "\n");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_write_flow(const stokeslet_mobility *mobility,
                                               const double load[6], const double gradient[9],
                                               const double lower[3], const double upper[3],
                                               const size_t counts[3],
                                               const stokeslet_control *control, const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(lower);
    STOKESLET_REQUIRE_POINTER(upper);
    STOKESLET_REQUIRE_POINTER(counts);
    STOKESLET_REQUIRE_POINTER(path);
    stokeslet_loaded_body body;
    stokeslet_run run;
    grid layout;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(lay_out(lower, upper, counts, &run, &layout));
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    put_header(output, "Flow around the body, in the body's axes", "STRUCTURED_POINTS");
    stokeslet_output_print(output, "DIMENSIONS %zu %zu %zu\n", counts[0], counts[1], counts[2]);
    put_triple(output, "ORIGIN", layout.origin);
    put_triple(output, "SPACING", layout.spacing);
    STOKESLET_TRY(put_field(output, &body, &layout, &run));
    return stokeslet_output_commit(output);
}
