/* A host simulation with its own loop and its own forces: two beads in optical traps. One is pulled
 * aside and let go, and drags the other with it through the fluid. Each step sets poses and loads
 * and asks for velocities; the shape is solved once. Prints t and each bead's offset from its trap.
 * Usage: time_loop [bead.stl] */
#include <stdio.h>
#include <stokeslet_scene.h>

enum { BEADS = 2, STEPS = 40 };

static const double traps[BEADS][3] = {{0, 0, 0}, {8, 0, 0}};
static const double stiffness = 1, step = 0.5;

static stokeslet_status add_beads(stokeslet_scene *scene, const char *path) {
    stokeslet_mesh *mesh;
    stokeslet_status status = stokeslet_mesh_read(path, NULL, &mesh);
    if (status >= 0)
        status = stokeslet_scene_add_shape(scene, mesh, NULL, NULL, NULL);
    stokeslet_mesh_free(mesh);
    for (int i = 0; i < BEADS && status >= 0; i++) {
        stokeslet_scene_body bead;
        stokeslet_scene_body_defaults(&bead, sizeof bead);
        bead.pose[0] = traps[i][0] + (i == 0 ? 0.1 : 0);
        status = stokeslet_scene_add_body(scene, &bead, NULL);
    }
    return status;
}

/* Euler's step of a pose: dx/dt = V, and dq/dt = (0, Omega) q / 2. The library normalizes q. */
static void advance(double pose[7], const double motion[6]) {
    const double *w = motion + 3, q[4] = {pose[3], pose[4], pose[5], pose[6]};
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3, last = (k + 2) % 3;
        pose[k] += step * motion[k];
        pose[3] -= step / 2 * w[k] * q[1 + k];
        pose[4 + k] += step / 2 * (w[k] * q[0] + w[next] * q[1 + last] - w[last] * q[1 + next]);
    }
}

static stokeslet_status take_step(stokeslet_scene *scene, double time) {
    double poses[BEADS][7], loads[BEADS][6] = {{0}}, motions[BEADS][6];
    stokeslet_status status = stokeslet_scene_get_poses(scene, poses[0]);
    if (status < 0)
        return status;
    printf("%g %g %g\n", time, poses[0][0] - traps[0][0], poses[1][0] - traps[1][0]);
    for (int i = 0; i < BEADS; i++)
        for (int k = 0; k < 3; k++)
            loads[i][k] = -stiffness * (poses[i][k] - traps[i][k]);
    status = stokeslet_scene_set_loads(scene, loads[0]);
    if (status >= 0)
        status = stokeslet_scene_velocities(scene, NULL, motions[0], NULL, NULL);
    if (status < 0)
        return status;
    for (int i = 0; i < BEADS; i++)
        advance(poses[i], motions[i]);
    return stokeslet_scene_set_poses(scene, poses[0]);
}

int main(int count, char **words) {
    stokeslet_scene *scene;
    stokeslet_status status = stokeslet_scene_create(NULL, &scene);
    if (status >= 0)
        status = add_beads(scene, count > 1 ? words[1] : "sphere:radius=1");
    for (int n = 0; n < STEPS && status >= 0; n++)
        status = take_step(scene, n * step);
    if (status < 0)
        fprintf(stderr, "%s\n", stokeslet_error_message());
    stokeslet_scene_free(scene);
    return status < 0;
}
