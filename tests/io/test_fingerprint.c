/* A checkpoint knows its own run from one that differs in any one thing, and names that. */
#include "scenes.h"

#include <unistd.h>

/* Each number makes the usual run at 0. */
typedef struct variation {
    double radius, origin, viscosity, unit, tolerance, extra, x, turn, force, density, fixed, b2;
    double mode, amplitude, stiffness, pivot, rate, tilt, free_surface, shear, interval, gap;
} variation;

static const struct {
    variation changes;
    const char *words;
} others[] = {
    {{.radius = 1e-6}, "other shapes"},
    {{.origin = 1e-6}, "reference points"},
    {{.viscosity = 1e-12}, "viscosity"},
    {{.unit = 1e-3}, "unit"},
    {{.tolerance = -1e-3}, "tolerance"},
    {{.extra = 1}, "number of bodies"},
    {{.x = 1e-8}, "other poses"},
    {{.turn = 1e-8}, "other poses"},
    {{.force = 1e-14}, "other loads"},
    {{.density = 1}, "other loads"},
    {{.fixed = 1}, "fixed bodies"},
    {{.b2 = 1}, "other slips"},
    {{.mode = 1e-6}, "other slips"},
    {{.amplitude = 1e-6}, "other slips"},
    {{.stiffness = 1}, "other joints"},
    {{.pivot = 1e-6}, "other joints"},
    {{.rate = 1}, "other joints"},
    {{.tilt = 1e-6}, "other surroundings"},
    {{.free_surface = 1}, "other surroundings"},
    {{.shear = 1}, "ambient flow"},
    {{.interval = 1}, "interval"},
    {{.gap = 0.01}, "contact gap"},
};

static void add_bodies(stokeslet_scene *scene, const variation *by) {
    stokeslet_scene_body body;
    ASSERT_OK(stokeslet_scene_body_defaults(&body, sizeof body));
    body.pose[0] = -9 + by->x, body.pose[2] = 10, body.pose[4] = by->turn;
    body.load[2] += by->force;
    body.density = 2 + by->density;
    body.fixed = by->fixed != 0;
    ASSERT_OK(stokeslet_scene_add_body(scene, &body, NULL));
    ASSERT_OK(
        stokeslet_scene_set_slip(scene, 0, (double[]){0, by->b2}, &(double){1 + by->amplitude}));
    with_pair(scene);
    if (by->extra)
        add_body_at(scene, (vec3){0, 0, 30}, (quat){.w = 1});
    stokeslet_joint joint;
    ASSERT_OK(stokeslet_joint_defaults(&joint, sizeof joint));
    joint.kind = by->rate ? STOKESLET_JOINT_MOTOR : STOKESLET_JOINT_HINGE;
    joint.parent = 1, joint.point[0] = 2 + by->pivot, joint.axis[1] = 1;
    joint.stiffness = by->stiffness, joint.rate = by->rate;
    ASSERT_OK(stokeslet_scene_add_joint(scene, 2, &joint));
}

/* It takes no time, and so needs no solve. */
static stokeslet_status run_varied(const char *checkpoint, variation by) {
    SCOPED_SURROUNDINGS plane = NULL;
    ASSERT_OK((by.free_surface ? stokeslet_surroundings_free_surface
                               : stokeslet_surroundings_wall)((double[]){by.tilt, 0, 1}, &plane));
    stokeslet_scene_options options = loose_options();
    options.surroundings = plane;
    options.tolerance += by.tolerance;
    options.viscosity = 1 + by.viscosity;
    options.unit = 1 + by.unit;
    vec3_store(options.origin, (vec3){by.origin, 0, 0});
    double modes[2] = {1, by.mode};
    stokeslet_slip slip = {sizeof slip, 1, stokeslet_squirmer_slip, modes};
    SCOPED_SCENE scene = scene_of(one_bead(1 + by.radius), options, &slip);
    add_bodies(scene, &by);
    if (by.shear)
        ASSERT_OK(stokeslet_scene_set_gradient(scene, (double[9]){[2] = by.shear}));
    stokeslet_scene_path_options path = path_of(0, by.interval, NULL);
    path.checkpoint = checkpoint;
    path.contact_gap = by.gap ? by.gap : NAN;
    return stokeslet_scene_sediment(scene, &path, NULL);
}

START_TEST(another_run_is_refused_by_what_differs) {
    const char *path = scratch_path("usual");
    ASSERT_OK(run_varied(path, (variation){0}));
    SCOPED_FILE file = read_whole(path);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        ASSERT_FAILS(run_varied(path, others[i].changes), STOKESLET_ERROR_ARGUMENT,
                     others[i].words);
        assert_holds(path, file.bytes, file.length);
    }
    ASSERT_OK(run_varied(path, (variation){.turn = -0.0, .x = 2e-15}));
}
END_TEST

static stokeslet_status run_in_tank(const char *checkpoint, const char *body, const char *name) {
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh(name));
    stokeslet_scene_options options = loose_options();
    options.surroundings = tank;
    SCOPED_SCENE scene = with_pair(scene_of(exact_mesh(body), options, NULL));
    stokeslet_scene_path_options path = path_of(0, 0, NULL);
    path.checkpoint = checkpoint;
    return stokeslet_scene_sediment(scene, &path, NULL);
}

START_TEST(exact_bodies_and_tanks_are_told_apart) {
    const char *path = scratch_path("tank"), *body = "ellipsoid:x=1,y=0.6,z=0.3";
    ASSERT_OK(run_in_tank(path, body, "sphere:radius=40"));
    ASSERT_FAILS(run_in_tank(path, "ellipsoid:x=1,y=0.3,z=0.6", "sphere:radius=40"),
                 STOKESLET_ERROR_ARGUMENT, "other shapes");
    ASSERT_FAILS(run_in_tank(path, body, "sphere:radius=80"), STOKESLET_ERROR_ARGUMENT,
                 "other surroundings");
    ASSERT_OK(run_in_tank(path, body, "sphere:radius=40"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, another_run_is_refused_by_what_differs);
    tcase_add_test(tests, exact_bodies_and_tanks_are_told_apart);
}
