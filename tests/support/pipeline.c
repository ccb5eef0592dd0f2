#include "support/pipeline.h"

#include "core/status.h"

#include <math.h>
#include <string.h>

typedef struct handles {
    stokeslet_mesh *mesh, *other_mesh;
    stokeslet_mobility *mobility, *other_mobility;
    stokeslet_table *table, *other_table;
    stokeslet_trajectory *trajectories[3];
    stokeslet_analysis *analysis;
} handles;

static const double pull[6] = {0, 0, -1};

/* Two tetrahedra that overlap, one with a seam, a flipped facet and a doubled one. */
static const char faulty_obj[] = "v 0 0 0\nv 1.5 0 0\nv 0 1 0\nv 0 0 1\nv 0.00000001 0 1\n"
                                 "f 1 3 2\nf 1 2 4\nf 1 3 5\nf 2 3 4\nf 2 3 4\n"
                                 "v .2 .2 .2\nv 1 .2 .3\nv .2 1 .2\nv .3 .2 1.2\n"
                                 "f -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n";

static const double chiral[36] = {3, 0,    0,   0.02, 0, 0,    0,    3.5, 0,    0, -0.5, 0,
                                  0, 0,    4.5, 0,    0, 0.45, 0.02, 0,   0,    6, 0,    0,
                                  0, -0.5, 0,   0,    2, 0,    0,    0,   0.45, 0, 0,    2.5};

static stokeslet_mobility_options quick_options(stokeslet_method method, stokeslet_solver solver) {
    stokeslet_mobility_options options;
    stokeslet_mobility_options_defaults(&options, sizeof options);
    options.method = method, options.solver = solver, options.tolerance = 1e-2, options.points = 60;
    return options;
}

static stokeslet_status digest_mesh(pipeline_run *run, const stokeslet_mesh *mesh) {
    stokeslet_mesh_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_mesh_get_info(mesh, &info));
    run->digest += info.radius + (double)info.vertices;
    return STOKESLET_OK;
}

/* A result that ran short of memory may be rougher, within its own estimate. */
static stokeslet_status digest_mobility(pipeline_run *run, const stokeslet_mobility *mobility) {
    stokeslet_mobility_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_mobility_get_info(mobility, &info));
    run->digest += info.resistance[0];
    run->slack += isnan(info.error_estimate) ? 0 : info.error_estimate * info.resistance[0];
    return STOKESLET_OK;
}

static stokeslet_status files(pipeline_run *run, handles *h) {
    const char *formats[] = {"stl", "stl-text", "obj", "ply", "xyz"};
    STOKESLET_TRY(stokeslet_mesh_parse(faulty_obj, strlen(faulty_obj), run->control, &h->mesh));
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        stokeslet_mesh_free(h->other_mesh);
        h->other_mesh = NULL;
        STOKESLET_TRY(stokeslet_mesh_write(h->mesh, run->path, formats[i]));
        STOKESLET_TRY(stokeslet_mesh_read(run->path, run->control, &h->other_mesh));
        STOKESLET_TRY(digest_mesh(run, h->other_mesh));
    }
    return STOKESLET_OK;
}

static stokeslet_status remeshing(pipeline_run *run, handles *h) {
    const double spheres[] = {0, 0, 0, 1, 1.5, 0, 0, 0.8};
    STOKESLET_TRY(stokeslet_mesh_from_spheres(spheres, 2, 20, run->control, &h->mesh));
    STOKESLET_TRY(stokeslet_mesh_normalize(h->mesh, &h->other_mesh));
    stokeslet_mesh_free(h->mesh);
    STOKESLET_TRY(stokeslet_mesh_remesh(h->other_mesh, 50, run->control, &h->mesh));
    return digest_mesh(run, h->mesh);
}

static stokeslet_status solve(pipeline_run *run, handles *h, const char *shape,
                              const char *parameters, const stokeslet_mobility_options *options) {
    STOKESLET_TRY(stokeslet_mesh_from_shape(shape, parameters, &h->mesh));
    STOKESLET_TRY(stokeslet_mobility_compute(h->mesh, options, run->control, &h->mobility));
    return digest_mobility(run, h->mobility);
}

static stokeslet_status dense_and_saved(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_OSEEN, STOKESLET_SOLVER_DENSE);
    options.estimate = options.strain = 1, options.unit = 1e-3;
    STOKESLET_TRY(solve(run, h, "box", "facets=12", &options));
    STOKESLET_TRY(stokeslet_mobility_write(h->mobility, run->path));
    STOKESLET_TRY(stokeslet_mobility_read(run->path, NULL, run->control, &h->other_mobility));
    stokeslet_weight_options heavy;
    stokeslet_weight weight = {.size = sizeof weight};
    stokeslet_transport transport = {.size = sizeof transport};
    STOKESLET_TRY(stokeslet_weight_options_defaults(&heavy, sizeof heavy));
    heavy.particle_density = 2000;
    STOKESLET_TRY(stokeslet_mobility_weigh(h->other_mobility, &heavy, &weight));
    STOKESLET_TRY(stokeslet_mobility_transport(h->other_mobility, 4e-21, &transport));
    run->digest += weight.speed_mean + transport.intrinsic_viscosity;
    return STOKESLET_OK;
}

static stokeslet_status iterative_and_flow(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_RPY, STOKESLET_SOLVER_ITERATIVE);
    STOKESLET_TRY(solve(run, h, "sphere", "facets=80", &options));
    double residual;
    STOKESLET_TRY(
        stokeslet_mobility_interior_flow(h->mobility, h->mesh, pull, run->control, &residual));
    run->digest += residual;
    return stokeslet_mobility_write_flow(h->mobility, pull, NULL, (double[]){-2, -2, 0},
                                         (double[]){2, 2, 0}, (size_t[]){4, 4, 1}, run->control,
                                         run->path);
}

static stokeslet_status tree(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_OSEEN, STOKESLET_SOLVER_TREE);
    options.points = 300;
    return solve(run, h, "ribbon", "length=20,facets=40", &options);
}

static stokeslet_status panels(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO);
    STOKESLET_TRY(solve(run, h, "disk", "facets=24", &options));
    double velocity[3], pressure;
    STOKESLET_TRY(stokeslet_mobility_flow(h->mobility, pull, NULL, (double[]){0, 0, 9}, 1,
                                          run->control, velocity, &pressure));
    run->digest += velocity[2] + pressure;
    STOKESLET_TRY(stokeslet_mobility_forces(h->mobility, pull, NULL, &h->table));
    return stokeslet_mobility_write_forces(h->mobility, pull, NULL, run->path);
}

static stokeslet_status coarsened_panels(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO);
    /* Out of time at once, which leaves the coarsening and one level. */
    stokeslet_control hurried = *run->control;
    hurried.time_limit = 1e-9;
    STOKESLET_TRY(stokeslet_mesh_from_shape("box", "facets=1200", &h->mesh));
    STOKESLET_TRY(stokeslet_mobility_compute(h->mesh, &options, &hurried, &h->mobility));
    return digest_mobility(run, h->mobility);
}

static stokeslet_status beads(pipeline_run *run, handles *h) {
    static const char table[] = "x,y,z,r\n0,0,0,1\n0,0,0,1\n0.3,0,0,0.9\n0,0.2,0,0.5\n0,0,0.2,0\n";
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO);
    stokeslet_control hurried = *run->control;
    hurried.time_limit = 1e-9;
    STOKESLET_TRY(stokeslet_mesh_parse(table, strlen(table), run->control, &h->mesh));
    STOKESLET_TRY(stokeslet_mesh_write(h->mesh, run->path, "xyz"));
    STOKESLET_TRY(stokeslet_mobility_read(run->path, &options, &hurried, &h->mobility));
    STOKESLET_TRY(digest_mobility(run, h->mobility));
    for (int bare = 0; bare < 2; bare++) {
        options = quick_options(STOKESLET_METHOD_RPY, STOKESLET_SOLVER_ITERATIVE);
        options.ignore_radii = bare;
        stokeslet_mobility_free(h->mobility);
        STOKESLET_TRY(stokeslet_mobility_compute(h->mesh, &options, run->control, &h->mobility));
        STOKESLET_TRY(digest_mobility(run, h->mobility));
    }
    return STOKESLET_OK;
}

/* Out of time at once, which leaves one level for the slip and one estimate of the flow. */
static stokeslet_status swimming(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO);
    stokeslet_control hurried = *run->control;
    hurried.time_limit = 1e-9;
    STOKESLET_TRY(stokeslet_mesh_from_shape("box", "facets=12", &h->mesh));
    STOKESLET_TRY(stokeslet_mobility_compute(h->mesh, &options, &hurried, &h->mobility));
    stokeslet_slip slip = {sizeof slip, 1, stokeslet_squirmer_slip, (double[]){1, 0}};
    stokeslet_flow_options flow;
    stokeslet_flow_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_flow_options_defaults(&flow, sizeof flow));
    flow.slip = &slip;
    STOKESLET_TRY(stokeslet_mobility_write_flow_with(h->mobility, &flow, (double[]){-2, -2, 0},
                                                     (double[]){2, 2, 0}, (size_t[]){2, 2, 1},
                                                     &hurried, run->path, &info));
    run->digest += info.motion[2], run->slack += info.error_estimate * info.speed;
    return STOKESLET_OK;
}

static stokeslet_status shifted_tensor(handles *h) {
    STOKESLET_TRY(stokeslet_mobility_from_matrix(chiral, NAN, &h->other_mobility));
    return stokeslet_mobility_shift(h->other_mobility, (double[]){0.3, 0.2, -0.25}, &h->mobility);
}

static stokeslet_status trajectories(pipeline_run *run, handles *h) {
    const double orientations[] = {1, 0, 0, 0, 0.6, 0.8, 0, 0};
    stokeslet_trajectory_options options;
    STOKESLET_TRY(shifted_tensor(h));
    STOKESLET_TRY(stokeslet_trajectory_options_defaults(&options, sizeof options));
    options.duration = 20;
    STOKESLET_TRY(stokeslet_trajectory_compute_many(h->mobility, NULL, &options, orientations, 2,
                                                    run->control, h->trajectories));
    options.thermal_energy = 1e-4;
    STOKESLET_TRY(stokeslet_trajectory_compute(h->mobility, NULL, &options, run->control,
                                               h->trajectories + 2));
    for (int i = 0; i < 3; i++)
        run->digest -= stokeslet_trajectory_values(
            h->trajectories[i])[11 * stokeslet_trajectory_rows(h->trajectories[i]) - 8];
    return stokeslet_step(h->mobility, NULL, 0, 0.01, options.start);
}

static stokeslet_status analyses(pipeline_run *run, handles *h) {
    stokeslet_fixed_point point = {.size = sizeof point};
    stokeslet_offset_estimate estimate = {.size = sizeof estimate};
    double offset[3];
    STOKESLET_TRY(shifted_tensor(h));
    STOKESLET_TRY(stokeslet_analysis_compute(h->mobility, NULL, run->control, &h->analysis));
    STOKESLET_TRY(stokeslet_analysis_get_fixed_point(h->analysis, 0, &point));
    STOKESLET_TRY(stokeslet_offset_stabilize(h->mobility, pull, 0.1, offset));
    STOKESLET_TRY(stokeslet_offset_sweep(h->mobility, 1, (double[]){0, 0, 0, 0.1, 0, 0}, 2,
                                         run->control, &h->table));
    STOKESLET_TRY(stokeslet_table_write(h->table, run->path));
    STOKESLET_TRY(stokeslet_table_read(run->path, &h->other_table));
    stokeslet_table_free(h->table);
    STOKESLET_TRY(stokeslet_table_from_array((double[]){0, 0, 1, 0.01, 0, 1}, 2, 3,
                                             (const char *[]){"fx", "fy", "fz"}, &h->table));
    STOKESLET_TRY(stokeslet_offset_fit(h->mobility, 1, h->table, &estimate));
    run->digest += point.settling_speed + offset[0] + estimate.offset[0] +
                   (double)stokeslet_table_rows(h->other_table);
    return STOKESLET_OK;
}

static stokeslet_status report(pipeline_run *run, handles *h) {
    stokeslet_mobility_options options =
        quick_options(STOKESLET_METHOD_OSEEN, STOKESLET_SOLVER_AUTO);
    STOKESLET_TRY(solve(run, h, "grain", "facets=20", &options));
    return stokeslet_report_write(h->mobility, h->mesh, NULL, "grain", run->control, run->path);
}

stokeslet_status run_pipeline(int index, pipeline_run *run) {
    static stokeslet_status (*const runs[PIPELINE_COUNT])(pipeline_run *, handles *) = {
        files,  remeshing,        dense_and_saved, iterative_and_flow, tree,
        panels, coarsened_panels, trajectories,    analyses,           report,
        beads,  swimming};
    handles h = {0};
    run->digest = run->slack = 0;
    stokeslet_status status = runs[index](run, &h);
    stokeslet_mesh_free(h.mesh);
    stokeslet_mesh_free(h.other_mesh);
    stokeslet_mobility_free(h.mobility);
    stokeslet_mobility_free(h.other_mobility);
    stokeslet_table_free(h.table);
    stokeslet_table_free(h.other_table);
    for (int i = 0; i < 3; i++)
        stokeslet_trajectory_free(h.trajectories[i]);
    stokeslet_analysis_free(h.analysis);
    return status;
}
