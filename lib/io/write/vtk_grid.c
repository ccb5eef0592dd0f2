/* The flow on a grid as a VTK file. */
#include "core/memory.h"
#include "io/write/vtk.h"
#include "mobility/refined.h"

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
    return stokeslet_run_afford(run, 12 * sizeof(double) * total, "the grid");
}

/* A grid's file, open while its flow is found. */
typedef struct grid_file {
    stokeslet_run run;
    stokeslet_vtk_dataset grid;
    stokeslet_output *output;
    double *points, *velocities, *pressures, *errors, *distances; /* in one block */
} grid_file;

static void release_grid_file(grid_file *file) {
    stokeslet_output_free_at(&file->output);
    free(file->points);
}

static stokeslet_status open_grid(const stokeslet_mobility *mobility, const double lower[3],
                                  const double upper[3], const size_t counts[3],
                                  const stokeslet_control *control, const char *path,
                                  grid_file *file) {
    STOKESLET_REQUIRE_POINTER(lower);
    STOKESLET_REQUIRE_POINTER(upper);
    STOKESLET_REQUIRE_POINTER(counts);
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(stokeslet_vtk_is_legacy(path) || stokeslet_vtk_is_named(path, "vti"),
                      "%s: the flow on a grid is written as .vti or .vtk", path);
    stokeslet_vtk_dataset *grid = &file->grid;
    *grid = (stokeslet_vtk_dataset){.kind = STOKESLET_VTK_IMAGE,
                                    .title = mobility->record.site.placed
                                                 ? "Flow around the body, in the lab"
                                                 : "Flow around the body, in the body's axes"};
    STOKESLET_TRY(stokeslet_run_start(&file->run, control));
    STOKESLET_TRY(lay_out(lower, upper, counts, &file->run, grid));
    STOKESLET_TRY(stokeslet_output_open(path, &file->output));
    size_t total = grid->point_count;
    STOKESLET_NEW(file->points, 9 * total);
    file->velocities = file->points + 3 * total;
    file->pressures = file->points + 6 * total, file->errors = file->points + 7 * total;
    file->distances = file->points + 8 * total;
    for (size_t i = 0; i < total; i++)
        for (size_t k = 0, rest = i; k < 3; rest /= grid->counts[k++])
            file->points[3 * i + k] =
                grid->origin[k] + (double)(rest % grid->counts[k]) * grid->spacing[k];
    return STOKESLET_OK;
}

static stokeslet_status commit_grid(const stokeslet_mobility *mobility, bool with_errors,
                                    const char *path, grid_file *file) {
    stokeslet_vtk_dataset *grid = &file->grid;
    stokeslet_vtk_add(grid, "velocity", 3, file->velocities);
    stokeslet_vtk_add(grid, "pressure", 1, file->pressures);
    if (with_errors)
        stokeslet_vtk_add(grid, "error_estimate", 1, file->errors);
    if (mobility->record.site.boundary) {
        stokeslet_control control = stokeslet_run_remainder(&file->run);
        STOKESLET_TRY(stokeslet_mobility_boundary_distance(
            mobility, file->points, grid->point_count, &control, file->distances));
        stokeslet_vtk_add(grid, "boundary_distance", 1, file->distances);
    }
    return stokeslet_vtk_commit(file->output, path, grid);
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
    STOKESLET_TRY(open_grid(mobility, lower, upper, counts, control, path, &file));
    STOKESLET_TRY(stokeslet_body_flow(&body, file.points, file.grid.point_count, &file.run,
                                      file.velocities, file.pressures));
    return commit_grid(mobility, false, path, &file);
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
    STOKESLET_TRY(open_grid(mobility, lower, upper, counts, control, path, &file));
    STOKESLET_TRY(stokeslet_refined_flow(&body, file.points, file.grid.point_count, &file.run,
                                         file.velocities, file.pressures, file.errors));
    STOKESLET_TRY(commit_grid(mobility, body.options.write_errors, path, &file));
    return stokeslet_refined_body_finish(&body, info);
}
