/* The flow and the forces on the surface as VTK datasets, in the format that the path names. */
#include "io/write/vtk.h"

#include "core/memory.h"
#include "io/span.h"
#include "mobility/refined.h"

#include <string.h>

/* The legacy format counts in 32-bit integers, up to five of them a cell. */
#define MOST_CELLS (INT32_MAX / 5)

static bool has_extension(const char *path, const char *extensions) {
    const char *dot = strrchr(path, '.');
    return dot && span_is_among(span_of(dot + 1), extensions);
}

/* Any name that VTK does not reserve for another format gets the legacy one. */
static bool names_legacy_format(const char *path) {
    return !has_extension(path, "vti vtp vtu vtr vts vtm pvd pvti pvtp pvtu pvtr pvts vtkhdf");
}

static stokeslet_status put_dataset(stokeslet_output *output, const char *path,
                                    const stokeslet_vtk_dataset *data) {
    if (names_legacy_format(path))
        stokeslet_vtk_put_legacy(output, data);
    else
        stokeslet_vtk_put_xml(output, data);
    return stokeslet_output_commit(output);
}

static uint8_t corner_count(const stokeslet_solution *solution, size_t element) {
    if (!solution->corners)
        return 1;
    const double *corners = solution->corners + 12 * element;
    return vec3_distance(vec3_load(corners + 6), vec3_load(corners + 9)) == 0 ? 3 : 4;
}

/* points has room for four corners a cell. */
static void gather_cells(const stokeslet_loaded_body *body, double *points, uint8_t *corner_counts,
                         stokeslet_vtk_dataset *data) {
    const stokeslet_solution *solution = body->solution;
    for (size_t i = 0; i < solution->count; i++) {
        const double *corners =
            solution->corners ? solution->corners + 12 * i : solution->positions + 3 * i;
        corner_counts[i] = corner_count(solution, i);
        for (size_t k = 0; k < corner_counts[i]; k++)
            vec3_store(points + 3 * data->point_count++,
                       stokeslet_body_place(body, corners + 3 * k));
    }
    data->points = points;
    data->corner_counts = corner_counts;
    data->cell_count = solution->count;
    data->on_cells = solution->corners != NULL;
}

/* values has room for seven numbers an element. */
static void gather_forces(const stokeslet_loaded_body *body, double *values,
                          stokeslet_vtk_dataset *data) {
    size_t count = body->solution->count;
    double *forces = values, *tractions = values + 3 * count, *areas = values + 6 * count;
    for (size_t i = 0; i < count; i++) {
        vec3 force = stokeslet_element_force(body, i);
        areas[i] = stokeslet_element_area(body, i);
        vec3_store(forces + 3 * i, force);
        vec3_store(tractions + 3 * i, vec3_scale(force, 1 / areas[i]));
    }
    data->arrays[0] = (stokeslet_vtk_array){"force", 3, forces};
    data->arrays[1] = (stokeslet_vtk_array){"traction", 3, tractions};
    data->arrays[2] = (stokeslet_vtk_array){"area", 1, areas};
    data->array_count = isnan(areas[0]) ? 1 : 3;
}

static stokeslet_status check_forces_path(const char *path) {
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(names_legacy_format(path) || has_extension(path, "vtp vtu"),
                      "%s: the forces are written as .vtp, .vtu or .vtk", path);
    return STOKESLET_OK;
}

static stokeslet_status put_forces(const stokeslet_loaded_body *body, const char *path) {
    size_t count = body->solution->count;
    STOKESLET_REQUIRE(count <= MOST_CELLS, "a VTK file cannot hold %zu cells", count);
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_SCOPED uint8_t *corner_counts = NULL;
    STOKESLET_NEW(points, (body->solution->corners ? 12 : 3) * count);
    STOKESLET_NEW(values, 7 * count);
    STOKESLET_NEW(corner_counts, count);
    stokeslet_vtk_dataset data = {
        .kind = has_extension(path, "vtp") ? STOKESLET_VTK_POLYDATA : STOKESLET_VTK_UNSTRUCTURED,
        .title = "Forces of the body on the fluid, in the body frame",
    };
    gather_cells(body, points, corner_counts, &data);
    gather_forces(body, values, &data);
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    return put_dataset(output, path, &data);
}

stokeslet_status stokeslet_mobility_write_forces(const stokeslet_mobility *mobility,
                                                 const double load[6], const double gradient[9],
                                                 const char *path) {
    STOKESLET_GUARD;
    STOKESLET_TRY(check_forces_path(path));
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    return put_forces(&body, path);
}

stokeslet_status stokeslet_mobility_write_forces_with(const stokeslet_mobility *mobility,
                                                      const stokeslet_flow_options *options,
                                                      const stokeslet_control *control,
                                                      const char *path, stokeslet_flow_info *info) {
    STOKESLET_GUARD;
    STOKESLET_TRY(check_forces_path(path));
    STOKESLET_SCOPED_BY(stokeslet_refined_body_release) stokeslet_refined_body body = {0};
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_refined_body_start(mobility, options, info, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_refined_forces(&body, &run));
    STOKESLET_TRY(put_forces(&body.loaded, path));
    return stokeslet_refined_body_finish(&body, info);
}

static stokeslet_status lay_out(const double lower[3], const double upper[3],
                                const size_t counts[3], const stokeslet_run *run,
                                stokeslet_vtk_dataset *grid) {
    double total = 1;
    for (size_t k = 0; k < 3; k++) {
        double width = upper[k] - lower[k];
        STOKESLET_REQUIRE(isfinite(width), "the grid's corners are not finite");
        STOKESLET_REQUIRE(counts[k], "the grid has no points along %c", "xyz"[k]);
        STOKESLET_REQUIRE(width > 0 || (width == 0 && counts[k] == 1),
                          "the grid's upper corner must lie above its lower one along %c",
                          "xyz"[k]);
        grid->counts[k] = counts[k];
        grid->origin[k] = counts[k] > 1 ? lower[k] : lower[k] + width / 2;
        grid->spacing[k] = counts[k] > 1 ? width / (double)(counts[k] - 1) : 1;
        total *= (double)counts[k];
    }
    STOKESLET_REQUIRE(total <= INT32_MAX, "a VTK file cannot hold a grid of %.3g points", total);
    grid->point_count = (size_t)total;
    return stokeslet_run_afford(run, 11 * sizeof(double) * total, "the grid");
}

/* A grid's file, open while its flow is found. */
typedef struct grid_file {
    stokeslet_run run;
    stokeslet_vtk_dataset grid;
    stokeslet_output *output;
    double *points, *velocities, *pressures, *errors; /* in one block */
} grid_file;

static void release_grid_file(grid_file *file) {
    stokeslet_output_free_at(&file->output);
    free(file->points);
}

static stokeslet_status open_grid(const double lower[3], const double upper[3],
                                  const size_t counts[3], const stokeslet_control *control,
                                  const char *path, grid_file *file) {
    STOKESLET_REQUIRE_POINTER(lower);
    STOKESLET_REQUIRE_POINTER(upper);
    STOKESLET_REQUIRE_POINTER(counts);
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(names_legacy_format(path) || has_extension(path, "vti"),
                      "%s: the flow on a grid is written as .vti or .vtk", path);
    stokeslet_vtk_dataset *grid = &file->grid;
    *grid = (stokeslet_vtk_dataset){.kind = STOKESLET_VTK_IMAGE,
                                    .title = "Flow around the body, in the body's axes"};
    STOKESLET_TRY(stokeslet_run_start(&file->run, control));
    STOKESLET_TRY(lay_out(lower, upper, counts, &file->run, grid));
    STOKESLET_TRY(stokeslet_output_open(path, &file->output));
    size_t total = grid->point_count;
    STOKESLET_NEW(file->points, 8 * total);
    file->velocities = file->points + 3 * total;
    file->pressures = file->points + 6 * total, file->errors = file->points + 7 * total;
    for (size_t i = 0; i < total; i++)
        for (size_t k = 0, rest = i; k < 3; rest /= grid->counts[k++])
            file->points[3 * i + k] =
                grid->origin[k] + (double)(rest % grid->counts[k]) * grid->spacing[k];
    grid->arrays[0] = (stokeslet_vtk_array){"velocity", 3, file->velocities};
    grid->arrays[1] = (stokeslet_vtk_array){"pressure", 1, file->pressures};
    grid->arrays[2] = (stokeslet_vtk_array){"error_estimate", 1, file->errors};
    grid->array_count = 2;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_write_flow(const stokeslet_mobility *mobility,
                                               const double load[6], const double gradient[9],
                                               const double lower[3], const double upper[3],
                                               const size_t counts[3],
                                               const stokeslet_control *control, const char *path) {
    STOKESLET_GUARD;
    stokeslet_loaded_body body;
    STOKESLET_SCOPED_BY(release_grid_file) grid_file file = {0};
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    STOKESLET_TRY(open_grid(lower, upper, counts, control, path, &file));
    STOKESLET_TRY(stokeslet_body_flow(&body, file.points, file.grid.point_count, &file.run,
                                      file.velocities, file.pressures));
    return put_dataset(file.output, path, &file.grid);
}

stokeslet_status stokeslet_mobility_write_flow_with(const stokeslet_mobility *mobility,
                                                    const stokeslet_flow_options *options,
                                                    const double lower[3], const double upper[3],
                                                    const size_t counts[3],
                                                    const stokeslet_control *control,
                                                    const char *path, stokeslet_flow_info *info) {
    STOKESLET_GUARD;
    STOKESLET_SCOPED_BY(stokeslet_refined_body_release) stokeslet_refined_body body = {0};
    STOKESLET_SCOPED_BY(release_grid_file) grid_file file = {0};
    STOKESLET_TRY(stokeslet_refined_body_start(mobility, options, info, &body));
    STOKESLET_TRY(open_grid(lower, upper, counts, control, path, &file));
    STOKESLET_TRY(stokeslet_refined_flow(&body, file.points, file.grid.point_count, &file.run,
                                         file.velocities, file.pressures, file.errors));
    file.grid.array_count += body.options.write_errors != 0;
    STOKESLET_TRY(put_dataset(file.output, path, &file.grid));
    return stokeslet_refined_body_finish(&body, info);
}
