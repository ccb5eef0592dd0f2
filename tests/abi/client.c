/* A program of release 1.0: built against that release's frozen header, run with today's library.
 */
#include "1.0/stokeslet.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void expect(int holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "a 1.0 program no longer gets %s: %s\n", what, stokeslet_error_message());
    exit(EXIT_FAILURE);
}

int main(void) {
    stokeslet_mesh *mesh;
    stokeslet_mesh_info shape = {.size = sizeof shape};
    expect(!stokeslet_mesh_from_shape("sphere", "radius=2,facets=500", &mesh), "a mesh");
    expect(!stokeslet_mesh_get_info(mesh, &shape) &&
               fabs(shape.volume / (32 * M_PI / 3) - 1) < 1e-3,
           "its volume");

    stokeslet_mobility_options options;
    stokeslet_control control;
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    expect(!stokeslet_mobility_options_defaults(&options, sizeof options) &&
               !stokeslet_control_defaults(&control, sizeof control),
           "defaults");
    options.viscosity = 3, options.tolerance = 5e-3, options.strain = 1, control.threads = 2;
    expect(!stokeslet_mobility_compute(mesh, &options, &control, &mobility), "a tensor");
    expect(!stokeslet_mobility_get_info(mobility, &info) &&
               fabs(36 * M_PI * info.a[8] - 1) < 5e-3 && info.has_strain &&
               info.method == STOKESLET_METHOD_PANEL,
           "Stokes's law");

    stokeslet_load load;
    stokeslet_trajectory_options run;
    stokeslet_trajectory *trajectory;
    expect(!stokeslet_load_defaults(&load, sizeof load) &&
               !stokeslet_trajectory_options_defaults(&run, sizeof run),
           "defaults");
    load.force[2] = -36 * M_PI, run.duration = 10, run.interval = 5;
    expect(!stokeslet_trajectory_compute(mobility, &load, &run, NULL, &trajectory) &&
               stokeslet_trajectory_rows(trajectory) == 3 &&
               fabs(stokeslet_trajectory_values(trajectory)[25] + 10) < 0.05,
           "a trajectory");

    stokeslet_analysis *analysis;
    stokeslet_analysis_info ending = {.size = sizeof ending};
    expect(!stokeslet_analysis_compute(mobility, &load, NULL, &analysis) &&
               !stokeslet_analysis_get_info(analysis, &ending) &&
               ending.verdict == STOKESLET_VERDICT_NO_ROTATION,
           "a verdict");
    stokeslet_analysis_free(analysis);
    stokeslet_trajectory_free(trajectory);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
    return EXIT_SUCCESS;
}
