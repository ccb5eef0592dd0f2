/* The ParaView series of a scene, read back, and the surfaces that it shows. */
#include "io/scene/series.h"
#include "io/write/display.h"
#include "scenes.h"
#include "support/beads.h"

#include <dirent.h>
#include <unistd.h>

/* The values of the array of that name, which follow their length in one run of base64. */
static void *decoded(const whole_file *file, const char *name, size_t size, size_t *count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char key[64];
    snprintf(key, sizeof key, " Name=\"%s\"", name);
    const char *text = strchr(strstr(file->bytes, key), '\n') + 1;
    size_t letters = strspn(text, digits);
    uint8_t *bytes = stokeslet_allocate(letters + 1, 1);
    ck_assert_ptr_nonnull(bytes);
    for (size_t i = 0; i < letters; i++) {
        unsigned bits = (unsigned)(strchr(digits, text[i]) - digits) << (10 - 6 * i % 8);
        bytes[6 * i / 8] |= (uint8_t)(bits >> 8);
        bytes[6 * i / 8 + 1] |= (uint8_t)bits;
    }
    uint64_t length;
    memcpy(&length, bytes, 8);
    ck_assert_uint_eq(length, 6 * letters / 8 - 8);
    *count = length / size;
    return memmove(bytes, bytes + 8, length);
}

typedef struct solid {
    double volume;
    vec3 moment;
} solid;

static solid solid_of(const double *points, const uint32_t *triangles, size_t count,
                      const double *owners, double owner) {
    solid sum = {0};
    for (const uint32_t *t = triangles; t < triangles + 3 * count; t += 3) {
        vec3 a = vec3_load(points + 3 * (size_t)t[0]), b = vec3_load(points + 3 * (size_t)t[1]),
             c = vec3_load(points + 3 * (size_t)t[2]);
        double volume = !owners || owners[t[0]] == owner ? vec3_dot(a, vec3_cross(b, c)) / 6 : 0;
        sum.volume += volume;
        sum.moment = vec3_add_scaled(sum.moment, volume / 4, vec3_add(a, vec3_add(b, c)));
    }
    return sum;
}

static void assert_solid(const char *name, double body, double volume, vec3 centroid) {
    SCOPED_FILE file = read_whole(scratch_path(name));
    size_t count, owned, triangles;
    STOKESLET_SCOPED double *points = decoded(&file, "Points", 24, &count);
    STOKESLET_SCOPED double *owners = decoded(&file, "body", 8, &owned);
    STOKESLET_SCOPED uint32_t *corners = decoded(&file, "connectivity", 12, &triangles);
    ck_assert_uint_eq(owned, count);
    solid found = solid_of(points, corners, triangles, owners, body);
    ASSERT_CLOSE(found.volume, volume, 0.02);
    ASSERT_NEAR(vec3_distance(vec3_scale(found.moment, 1 / found.volume), centroid), 0,
                0.01 * cbrt(volume));
}

static size_t files_in(const char *name) {
    size_t count = 0;
    DIR *folder = opendir(scratch_path(name));
    ck_assert_ptr_nonnull(folder);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2;
}

static stokeslet_status run_pair(const char *name, double duration, heard_frames *heard) {
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(duration, 50, heard);
    options.series = scratch_path(name);
    return stokeslet_scene_sediment(scene, &options, NULL);
}

/* One frame of the scene as it stands. */
static void write_still(const stokeslet_scene *scene, const char *name) {
    stokeslet_run run;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    STOKESLET_SCOPED_BY(stokeslet_series_free_at) stokeslet_series *series = NULL;
    STOKESLET_SCOPED double *poses = calloc(scene->count, sizeof(double[7]));
    ASSERT_OK(stokeslet_scene_get_poses(scene, poses));
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_series_open(scratch_path(name), &bodies, &run, &series));
    ASSERT_OK(stokeslet_series_add(series, 0, poses));
    ASSERT_OK(stokeslet_series_commit(series, &run));
}

START_TEST(frames_have_the_times_and_places_of_the_path) {
    heard_frames heard = {0};
    ASSERT_OK(run_pair("a&\"b.pvd", 120, &heard));
    SCOPED_FILE collection = read_whole(scratch_path("a&\"b.pvd"));
    ck_assert(heard.count == 4 && files_in("a&\"b_frames") == 4);
    for (size_t i = 0; i < heard.count; i++) {
        char text[200];
        snprintf(text, sizeof text,
                 "timestep=\"%g\" part=\"0\" name=\"bodies\" "
                 "file=\"a&#38;&#34;b_frames/bodies_a_%06zu.vtp\"",
                 heard.times[i], i);
        ck_assert_ptr_nonnull(strstr(collection.bytes, text));
        snprintf(text, sizeof text, "a&\"b_frames/bodies_a_%06zu.vtp", i);
        for (size_t body = 0; body < 2; body++)
            assert_solid(text, (double)body, 4 * M_PI / 3, vec3_load(heard.poses[i] + 7 * body));
    }
}
END_TEST

START_TEST(bodies_turn_about_their_reference_points_in_a_tank_in_si) {
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=20,y=30,z=40"));
    stokeslet_scene_options options = loose_options();
    options.surroundings = tank, options.unit = 1e-3, options.viscosity = 1;
    vec3_store(options.origin, (vec3){-2, 0, 0});
    SCOPED_SCENE scene = scene_of(exact_mesh("box:x=1,y=2,z=3"), options, NULL);
    add_body_at(scene, (vec3){0, 0, 5e-3}, quat_from_turn((vec3){0, 0, M_PI / 2}));
    write_still(scene, "tank.pvd");
    assert_solid("tank_frames/bodies_a_000000.vtp", 0, 6e-9, (vec3){0, 2e-3, 5e-3});
    assert_solid("tank_frames/boundary_a.vtp", -1, 24e-6, (vec3){0, 0, 0});
}
END_TEST

START_TEST(a_plane_lies_under_the_bodies) {
    vec3 normal = {0.6, 0, 0.8};
    SCOPED_SURROUNDINGS wall = wall_facing(normal);
    stokeslet_scene_options options = loose_options();
    options.surroundings = wall;
    SCOPED_SCENE scene = with_pair(scene_of(one_bead(1), options, NULL));
    write_still(scene, "wall.pvd");
    SCOPED_FILE collection = read_whole(scratch_path("wall.pvd"));
    ck_assert(strstr(collection.bytes, "name=\"boundary\" file=\"wall_frames/boundary_a.vtp\""));
    SCOPED_FILE file = read_whole(scratch_path("wall_frames/boundary_a.vtp"));
    size_t count;
    STOKESLET_SCOPED double *corners = decoded(&file, "Points", 24, &count);
    ck_assert_uint_eq(count, 4);
    vec3 first = vec3_load(corners), last = vec3_load(corners + 9), middle = {2, 0, 11.5};
    ASSERT_NEAR(vec3_distance(vec3_mix(first, last, 0.5),
                              vec3_add_scaled(middle, -vec3_dot(middle, normal), normal)),
                0, 1e-12);
    ASSERT_CLOSE(vec3_dot(vec3_area_normal(first, vec3_load(corners + 3), last), normal),
                 6 * (6 + 1.4), 1e-12);
}
END_TEST

static int start_a_second_run(void *user, double time, size_t count, const double *poses) {
    (void)user, (void)time, (void)count, (void)poses;
    ASSERT_FAILS(run_pair("again.pvd", 0, NULL), STOKESLET_ERROR_IO, "another run");
    return 1;
}

START_TEST(an_earlier_series_stays_until_a_new_one_is_whole) {
    ASSERT_FAILS(run_pair("again.pvd", 200, &(heard_frames){.cancel_at = 2}),
                 STOKESLET_ERROR_CANCELLED, "cancelled");
    ck_assert(access(scratch_path("again.pvd"), F_OK) &&
              access(scratch_path("again_frames"), F_OK));
    ASSERT_OK(run_pair("again.pvd", 150, NULL));
    scratch_file("again_frames/bodies_a_000001.png", "", 0);
    SCOPED_FILE collection = read_whole(scratch_path("again.pvd"));
    SCOPED_FILE frame = read_whole(scratch_path("again_frames/bodies_a_000000.vtp"));

    SCOPED_SCENE other = with_pair(scene_of(one_bead(2), loose_options(), NULL));
    stokeslet_scene_path_options options = path_of(50, 0, NULL);
    options.series = scratch_path("again.pvd"), options.frame = start_a_second_run;
    ASSERT_FAILS(stokeslet_scene_sediment(other, &options, NULL), STOKESLET_ERROR_CANCELLED, "");
    assert_holds(scratch_path("again.pvd"), collection.bytes, collection.length);
    assert_holds(scratch_path("again_frames/bodies_a_000000.vtp"), frame.bytes, frame.length);
    ck_assert_uint_eq(files_in("again_frames"), 4 + 1);

    /* As a killed run leaves them. */
    scratch_file("again_frames/bodies_b_000007.vtp", "", 0);
    scratch_file("again_frames/.stokeslet-77-0.tmp", "", 0);
    for (int round = 0; round < 2; round++) {
        ASSERT_OK(run_pair("again.pvd", 0, NULL));
        ck_assert_uint_eq(files_in("again_frames"), 1 + 1);
    }
    assert_holds(scratch_path("again_frames/bodies_a_000000.vtp"), frame.bytes, frame.length);
    assert_holds(scratch_path("again_frames/bodies_a_000001.png"), "", 0);
}
END_TEST

START_TEST(bad_paths_are_refused_before_the_first_frame) {
    heard_frames heard = {0};
    ASSERT_FAILS(run_pair("fall.vtp", 1, &heard), STOKESLET_ERROR_ARGUMENT, "as .pvd");
    ASSERT_FAILS(run_pair("f\xe4ll.pvd", 1, &heard), STOKESLET_ERROR_ARGUMENT, "UTF-8");
    ASSERT_FAILS(run_pair("no/fall.pvd", 1, &heard), STOKESLET_ERROR_IO, "No such file");
    scratch_file("taken_frames", "", 0);
    ASSERT_FAILS(run_pair("taken.pvd", 1, &heard), STOKESLET_ERROR_IO, "Not a directory");
    ck_assert_int_eq(mkdir(scratch_path("folder.pvd"), 0700), 0);
    ASSERT_FAILS(run_pair("folder.pvd", 1, &heard), STOKESLET_ERROR_IO, "Is a directory");
    ck_assert(!heard.count && access(scratch_path("folder_frames"), F_OK));
}
END_TEST

START_TEST(a_frame_of_thousands_of_bodies_stays_small) {
    SCOPED_SCENE scene = scene_of(exact_mesh("sphere:radius=1"), loose_options(), NULL);
    for (size_t count = 1000; count <= 4000; count *= 4) {
        while (scene->count < count)
            add_body_at(scene, (vec3){3.0 * (double)scene->count, 0, 0}, (quat){.w = 1});
        write_still(scene, "cloud.pvd");
        SCOPED_FILE file =
            read_whole(scratch_path(count == 1000 ? "cloud_frames/bodies_a_000000.vtp"
                                                  : "cloud_frames/bodies_b_000000.vtp"));
        ck_assert_uint_lt(file.length, 5000000);
        if (count == 1000)
            assert_solid("cloud_frames/bodies_a_000000.vtp", 999, 4 * M_PI / 3, (vec3){2997, 0, 0});
    }
}
END_TEST

/* Frees the mesh. */
static void assert_displayed(stokeslet_mesh *mesh, size_t wanted, size_t most,
                             double least_volume) {
    stokeslet_run run;
    STOKESLET_SCOPED_BY(stokeslet_display_release) stokeslet_display shown = {0};
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_display_body(mesh, wanted, &run, &shown));
    ck_assert_uint_le(shown.triangle_count, most);
    solid found = solid_of(shown.nodes, shown.triangles, shown.triangle_count, NULL, 0);
    double share = found.volume * pow(mesh->info.radius, 3) / mesh->info.volume;
    ck_assert_msg(share > least_volume && share < 1.02, "it shows %g of the volume", share);
    ASSERT_NEAR(vec3_norm(found.moment) / found.volume, 0, 0.05);
    stokeslet_mesh_free(mesh);
}

START_TEST(simplified_bodies_keep_their_shape) {
    assert_displayed(built_in("grain", "facets=20000"), 100000, 6000, 0.99);
    assert_displayed(exact_mesh("sphere:radius=3"), 0, 20, 0.55);
    assert_displayed(exact_mesh("ellipsoid:x=1,y=0.1,z=0.1"), 20, 200, 0.55);
    assert_displayed(built_in("helix", ""), 20, 700, 0.55);
    bead beads[MOST_TEST_BEADS];
    for (int i = 0; i < MOST_TEST_BEADS; i++)
        beads[i] = (bead){{100 + 3 * (i % 10), 3 * (i / 10 % 10), 3 * floor(i / 100.0)}, 1};
    assert_displayed(bead_mesh(beads, 3), 2000, 2000, 0.95);
    assert_displayed(bead_mesh(beads, MOST_TEST_BEADS), 6000, 4000, 0.99 / M_PI);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, frames_have_the_times_and_places_of_the_path);
    tcase_add_test(tests, bodies_turn_about_their_reference_points_in_a_tank_in_si);
    tcase_add_test(tests, a_plane_lies_under_the_bodies);
    tcase_add_test(tests, an_earlier_series_stays_until_a_new_one_is_whole);
    tcase_add_test(tests, bad_paths_are_refused_before_the_first_frame);
    tcase_add_test(tests, a_frame_of_thousands_of_bodies_stays_small);
    tcase_add_test(tests, simplified_bodies_keep_their_shape);
}
