#include "io/scene/series.h"

#include "core/memory.h"
#include "io/scene/series_folder.h"
#include "io/write/display.h"
#include "io/write/vtk.h"

/* At about 45 bytes each. */
#define TRIANGLES_A_FRAME 100000

/* A plane reaches this many radii past the bodies' paths. */
#define PLANE_RADII 3

struct stokeslet_series {
    stokeslet_arrangement bodies;
    const char *path;
    stokeslet_series_folder folder;
    stokeslet_display *shapes;
    double *times;
    size_t frames, capacity;
    stokeslet_vtk_dataset frame;
    double *points, *owners;
    uint32_t *triangles;
    vec3 plane_axes[2];
    double least[2], most[2]; /* of the plane along them */
};

void stokeslet_series_free_at(stokeslet_series **series) {
    stokeslet_series *own = *series;
    if (!own)
        return;
    stokeslet_series_folder_release(&own->folder);
    for (size_t i = 0; own->shapes && i < own->bodies.shape_count; i++)
        stokeslet_display_release(own->shapes + i);
    free(own->shapes);
    free(own->times);
    free(own->points);
    free(own->owners);
    free(own->triangles);
    free(own);
    *series = NULL;
}

static const stokeslet_display *display_of(const stokeslet_series *series, size_t body) {
    return series->shapes + series->bodies.shape_of[body];
}

static stokeslet_status simplify_shapes(stokeslet_series *series, stokeslet_run *run) {
    const stokeslet_arrangement *bodies = &series->bodies;
    STOKESLET_NEW(series->shapes, bodies->shape_count);
    for (size_t body = 0; body < bodies->count; body++) {
        stokeslet_display *shape = series->shapes + bodies->shape_of[body];
        if (!shape->nodes)
            STOKESLET_TRY(stokeslet_display_body(stokeslet_shape_of(bodies, body)->mesh,
                                                 TRIANGLES_A_FRAME / bodies->count, run, shape));
        series->frame.point_count += shape->node_count;
        series->frame.cell_count += shape->triangle_count;
    }
    STOKESLET_REQUIRE(series->frame.cell_count <= INT32_MAX / 3,
                      "a frame of a series cannot hold %zu triangles", series->frame.cell_count);
    return STOKESLET_OK;
}

/* Only the points change from frame to frame. */
static stokeslet_status connect_points(stokeslet_series *series) {
    STOKESLET_NEW(series->points, 3 * series->frame.point_count);
    STOKESLET_NEW(series->owners, series->frame.point_count);
    STOKESLET_NEW(series->triangles, 3 * series->frame.cell_count);
    for (size_t body = 0, point = 0, corner = 0; body < series->bodies.count; body++) {
        const stokeslet_display *shape = display_of(series, body);
        for (size_t k = 0; k < 3 * shape->triangle_count; k++)
            series->triangles[corner++] = (uint32_t)point + shape->triangles[k];
        for (size_t k = 0; k < shape->node_count; k++)
            series->owners[point++] = (double)body;
    }
    series->frame.points = series->points;
    series->frame.triangles = series->triangles;
    stokeslet_vtk_add(&series->frame, "body", 1, series->owners);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_series_open(const char *path, const stokeslet_arrangement *bodies,
                                       stokeslet_run *run, stokeslet_series **series) {
    STOKESLET_NEW(*series, 1);
    stokeslet_series *made = *series;
    *made = (stokeslet_series){.bodies = *bodies,
                               .path = path,
                               .frame = {.kind = STOKESLET_VTK_POLYDATA, .title = "The bodies"},
                               .least = {INFINITY, INFINITY},
                               .most = {-INFINITY, -INFINITY}};
    if (bodies->surroundings && !bodies->surroundings->tank) {
        made->plane_axes[0] = vec3_perpendicular(bodies->surroundings->normal);
        made->plane_axes[1] = vec3_cross(bodies->surroundings->normal, made->plane_axes[0]);
    }
    STOKESLET_TRY(stokeslet_series_folder_open(path, &made->folder));
    /* Only a trial, so that a path that cannot be written wastes no solve. */
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *collection = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &collection));
    STOKESLET_TRY(simplify_shapes(made, run));
    return connect_points(made);
}

static stokeslet_status put_file(stokeslet_series *series, size_t frame,
                                 const stokeslet_vtk_dataset *data) {
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_series_folder_add(&series->folder, frame, &output));
    stokeslet_vtk_put_xml(output, data);
    return stokeslet_output_commit(output);
}

static void widen_plane(stokeslet_series *series, vec3 centroid, double radius) {
    for (size_t k = 0; k < 2; k++) {
        double along = vec3_dot(centroid, series->plane_axes[k]);
        series->least[k] = fmin(series->least[k], along - PLANE_RADII * radius);
        series->most[k] = fmax(series->most[k], along + PLANE_RADII * radius);
    }
}

stokeslet_status stokeslet_series_add(stokeslet_series *series, double time, const double *poses) {
    double *point = series->points;
    for (size_t body = 0; body < series->bodies.count; body++, poses += 7) {
        const stokeslet_body_shape *shape = stokeslet_shape_of(&series->bodies, body);
        const stokeslet_display *display = display_of(series, body);
        quat turn = quat_load(poses + 3);
        vec3 centroid = vec3_add(vec3_load(poses), quat_rotate(turn, shape->centroid));
        for (size_t k = 0; k < display->node_count; k++, point += 3)
            vec3_store(point,
                       vec3_add_scaled(centroid, shape->radius,
                                       quat_rotate(turn, vec3_load(display->nodes + 3 * k))));
        widen_plane(series, centroid, shape->radius);
    }
    STOKESLET_TRY(
        stokeslet_reserve(&series->times, &series->capacity, series->frames + 1, sizeof time));
    series->times[series->frames] = time;
    return put_file(series, series->frames++, &series->frame);
}

static stokeslet_status put_boundary(stokeslet_series *series, const stokeslet_display *surface) {
    STOKESLET_SCOPED double *owners = NULL;
    STOKESLET_NEW(owners, surface->node_count);
    for (size_t i = 0; i < surface->node_count; i++)
        owners[i] = -1;
    stokeslet_vtk_dataset data = {.kind = STOKESLET_VTK_POLYDATA,
                                  .title = "The boundary",
                                  .point_count = surface->node_count,
                                  .cell_count = surface->triangle_count,
                                  .points = surface->nodes,
                                  .triangles = surface->triangles};
    stokeslet_vtk_add(&data, "body", 1, owners);
    return put_file(series, STOKESLET_BOUNDARY_FILE, &data);
}

static stokeslet_status put_plane(stokeslet_series *series) {
    double corners[12];
    for (size_t k = 0; k < 4; k++) {
        vec3 side = vec3_scale(series->plane_axes[0], (k % 2 ? series->most : series->least)[0]);
        vec3_store(corners + 3 * k, vec3_add_scaled(side, (k / 2 ? series->most : series->least)[1],
                                                    series->plane_axes[1]));
    }
    return put_boundary(series,
                        &(stokeslet_display){corners, (uint32_t[]){0, 1, 3, 0, 3, 2}, 4, 2, false});
}

static stokeslet_status put_tank(stokeslet_series *series, stokeslet_run *run) {
    const stokeslet_mesh *tank = series->bodies.surroundings->tank;
    STOKESLET_SCOPED_BY(stokeslet_display_release) stokeslet_display surface = {0};
    STOKESLET_TRY(stokeslet_display_tank(tank, run, &surface));
    for (double *node = surface.nodes; node < surface.nodes + 3 * surface.node_count; node += 3) {
        vec3 in_file =
            vec3_add_scaled(vec3_load(tank->info.centroid), tank->info.radius, vec3_load(node));
        vec3_store(node, vec3_scale(in_file, series->bodies.scale));
    }
    return put_boundary(series, &surface);
}

static void list_file(const stokeslet_series *series, size_t frame, bool boundary,
                      stokeslet_output *collection) {
    stokeslet_output_print(collection, "<DataSet timestep=\"");
    stokeslet_output_number(collection, series->times[frame]);
    stokeslet_output_print(collection, "\" part=\"%d\" name=\"%s\" file=\"", boundary,
                           boundary ? "boundary" : "bodies");
    stokeslet_series_folder_refer(&series->folder, boundary ? STOKESLET_BOUNDARY_FILE : frame,
                                  collection);
    stokeslet_output_print(collection, "\"/>\n");
}

static stokeslet_status put_collection(const stokeslet_series *series) {
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *collection = NULL;
    STOKESLET_TRY(stokeslet_output_open(series->path, &collection));
    stokeslet_output_print(collection,
                           "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\" "
                           "byte_order=\"LittleEndian\">\n<Collection>\n");
    for (size_t frame = 0; frame < series->frames; frame++) {
        list_file(series, frame, false, collection);
        if (series->bodies.surroundings)
            list_file(series, frame, true, collection);
    }
    stokeslet_output_print(collection, "</Collection>\n</VTKFile>\n");
    return stokeslet_output_commit(collection);
}

stokeslet_status stokeslet_series_commit(stokeslet_series *series, stokeslet_run *run) {
    const stokeslet_surroundings *surroundings = series->bodies.surroundings;
    if (surroundings)
        STOKESLET_TRY(surroundings->tank ? put_tank(series, run) : put_plane(series));
    STOKESLET_TRY(put_collection(series));
    stokeslet_series_folder_keep(&series->folder);
    return STOKESLET_OK;
}
