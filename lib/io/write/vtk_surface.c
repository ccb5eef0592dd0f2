/* Surfaces as VTK files: a body with its forces, or with its boundary. */
#include "core/memory.h"
#include "io/write/vtk.h"
#include "mobility/boundary_distance.h"
#include "mobility/refined.h"

/* The legacy format counts in 32-bit integers, up to five of them a cell. */
#define MOST_CELLS (INT32_MAX / 5)

/* By default a plane reaches this many radii of the body, and the gap, each way. */
#define PLANE_RADII 3

/* A dataset of cells, and the arrays that it points to. */
typedef struct surface_file {
    stokeslet_vtk_dataset data;
    double *points, *values;
    uint8_t *corner_counts;
} surface_file;

static void release_surface_file(surface_file *file) {
    free(file->points);
    free(file->values);
    free(file->corner_counts);
}

static stokeslet_status check_path(const char *path, const char *what) {
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(stokeslet_vtk_is_legacy(path) || stokeslet_vtk_is_named(path, "vtp vtu"),
                      "%s: the %s are written as .vtp, .vtu or .vtk", path, what);
    return STOKESLET_OK;
}

static stokeslet_status make_room(size_t cells, size_t values_a_cell, surface_file *file) {
    STOKESLET_REQUIRE(cells <= MOST_CELLS, "a VTK file cannot hold %zu cells", cells);
    STOKESLET_NEW(file->points, 12 * cells);
    STOKESLET_NEW(file->values, values_a_cell * cells);
    STOKESLET_NEW(file->corner_counts, cells);
    file->data.points = file->points;
    file->data.corner_counts = file->corner_counts;
    return STOKESLET_OK;
}

static void add_cell(surface_file *file, const vec3 *corners, uint8_t count) {
    file->corner_counts[file->data.cell_count++] = count;
    for (size_t k = 0; k < count; k++)
        vec3_store(file->points + 3 * file->data.point_count++, corners[k]);
}

static stokeslet_status commit_surface(surface_file *file, const char *title, const char *path) {
    file->data.title = title;
    file->data.kind =
        stokeslet_vtk_is_named(path, "vtp") ? STOKESLET_VTK_POLYDATA : STOKESLET_VTK_UNSTRUCTURED;
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    return stokeslet_vtk_commit(output, path, &file->data);
}

static uint8_t corner_count(const stokeslet_solution *solution, size_t element) {
    if (!solution->corners)
        return 1;
    const double *corners = solution->corners + 12 * element;
    return vec3_distance(vec3_load(corners + 6), vec3_load(corners + 9)) == 0 ? 3 : 4;
}

static void add_elements(const stokeslet_loaded_body *body, surface_file *file) {
    const stokeslet_solution *solution = body->solution;
    for (size_t i = 0; i < solution->count; i++) {
        const double *corners =
            solution->corners ? solution->corners + 12 * i : solution->positions + 3 * i;
        uint8_t count = corner_count(solution, i);
        vec3 placed[4];
        for (size_t k = 0; k < count; k++)
            placed[k] = stokeslet_body_place(body, corners + 3 * k);
        add_cell(file, placed, count);
    }
}

static void add_forces(const stokeslet_loaded_body *body, surface_file *file) {
    size_t count = body->solution->count;
    double *forces = file->values, *tractions = forces + 3 * count, *areas = forces + 6 * count;
    for (size_t i = 0; i < count; i++) {
        vec3 force = stokeslet_element_force(body, i);
        areas[i] = stokeslet_element_area(body, i);
        vec3_store(forces + 3 * i, force);
        vec3_store(tractions + 3 * i, vec3_scale(force, 1 / areas[i]));
    }
    file->data.on_cells = body->solution->corners != NULL;
    stokeslet_vtk_add(&file->data, "force", 3, forces);
    if (isnan(areas[0]))
        return;
    stokeslet_vtk_add(&file->data, "traction", 3, tractions);
    stokeslet_vtk_add(&file->data, "area", 1, areas);
}

static stokeslet_status put_forces(const stokeslet_mobility *mobility,
                                   const stokeslet_loaded_body *body, const char *path) {
    STOKESLET_SCOPED_BY(release_surface_file) surface_file file = {0};
    STOKESLET_TRY(make_room(body->solution->count, 7, &file));
    add_elements(body, &file);
    add_forces(body, &file);
    return commit_surface(&file,
                          mobility->record.site.placed
                              ? "Forces of the body on the fluid, in the lab"
                              : "Forces of the body on the fluid, in the body frame",
                          path);
}

stokeslet_status stokeslet_mobility_write_forces(const stokeslet_mobility *mobility,
                                                 const double load[6], const double gradient[9],
                                                 const char *path) {
    STOKESLET_GUARD;
    STOKESLET_TRY(check_path(path, "forces"));
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    return put_forces(mobility, &body, path);
}

stokeslet_status stokeslet_mobility_write_forces_with(const stokeslet_mobility *mobility,
                                                      const stokeslet_flow_options *options,
                                                      const stokeslet_control *control,
                                                      const char *path, stokeslet_flow_info *info) {
    STOKESLET_GUARD;
    STOKESLET_TRY(check_path(path, "forces"));
    STOKESLET_SCOPED_BY(stokeslet_refined_body_release) stokeslet_refined_body body = {0};
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_refined_body_start(mobility, options, info, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_refined_forces(&body, &run));
    STOKESLET_TRY(put_forces(mobility, &body.loaded, path));
    return stokeslet_refined_body_finish(&body, info);
}

/* A square about the foot of `above`, facing the fluid. Its sides follow the lab's axes if they
 * can. */
static void add_plane(vec3 normal, vec3 above, double extent, surface_file *file) {
    vec3 u = vec3_perpendicular(normal), v = vec3_cross(normal, u);
    vec3 foot = vec3_add_scaled(above, -vec3_dot(above, normal), normal), corners[4];
    for (size_t k = 0; k < 4; k++)
        corners[k] = vec3_add_scaled(vec3_add_scaled(foot, k == 1 || k == 2 ? extent : -extent, u),
                                     k < 2 ? -extent : extent, v);
    add_cell(file, corners, 4);
}

static void add_tank(const stokeslet_mesh *tank, double scale, surface_file *file) {
    for (size_t t = 0; t < tank->info.triangles; t++) {
        vec3 corners[3];
        for (size_t k = 0; k < 3; k++)
            corners[k] = vec3_scale(stokeslet_corner(tank, 3 * t + k), scale);
        if (!(tank->exposure[t] & STOKESLET_BURIED))
            add_cell(file, corners, 3);
    }
}

stokeslet_status stokeslet_mobility_write_surfaces(const stokeslet_mobility *placed, double extent,
                                                   const char *path) {
    STOKESLET_GUARD;
    STOKESLET_TRY(check_path(path, "surfaces"));
    STOKESLET_TRY(stokeslet_require_boundary(placed));
    STOKESLET_REQUIRE(isnan(extent) || (extent > 0 && extent < STOKESLET_LARGEST_SIZE),
                      "the extent is %g: it must be positive and under %g", extent,
                      STOKESLET_LARGEST_SIZE);
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_load_body(placed, (double[6]){0}, NULL, &body));
    const stokeslet_record *record = &placed->record;
    const stokeslet_mesh *tank = placed->surroundings->tank;
    STOKESLET_SCOPED_BY(release_surface_file) surface_file file = {.data.on_cells = true};
    STOKESLET_TRY(make_room(body.solution->count + (tank ? tank->info.triangles : 1), 1, &file));
    add_elements(&body, &file);
    vec3 centroid = vec3_add(vec3_load(record->site.pose), vec3_load(record->centroid));
    if (tank)
        add_tank(tank, stokeslet_tank_scale(record), &file);
    else
        add_plane(placed->surroundings->normal, centroid,
                  isnan(extent) ? PLANE_RADII * record->radius + record->site.gap : extent, &file);
    for (size_t i = body.solution->count; i < file.data.cell_count; i++)
        file.values[i] = 1;
    stokeslet_vtk_add(&file.data, "boundary", 1, file.values);
    return commit_surface(&file, "The body and its boundary, in the lab", path);
}
