/* Tensors in tanks, against closed forms, walls and each other. */
#include "core/matrix.h"
#include "support/placed.h"

static const vec3 MIDDLE = {0, 0, 0};

/* Happel and Brenner, Low Reynolds Number Hydrodynamics, for the ratio r of the radii. */
START_TEST(concentric_spheres_have_their_closed_form) {
    const double r = _i == 1 ? 0.01 : 0.5;
    char name[40];
    stokeslet_format(name, sizeof name, "sphere:radius=%g", 1 / r);
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(_i < 2), _i < 2 ? 1e-3 : 5e-3);
    SCOPED_SURROUNDINGS globe = tank_of(exact_mesh(name));
    stokeslet_mobility_info info = tensor_at(sphere, globe, MIDDLE, TILTED);
    double drag = (1 - pow(r, 5)) / (1 - 2.25 * r + 2.5 * pow(r, 3) - 2.25 * pow(r, 5) + pow(r, 6)),
           wanted[36] = {0};
    for (size_t k = 0; k < 6; k++)
        wanted[7 * k] = k < 3 ? 6 * M_PI * drag : 8 * M_PI / (1 - r * r * r);
    ck_assert_double_le(relative_error(info.resistance, wanted), info.error_estimate);
}
END_TEST

/* Haberman and Sayre 1958, David Taylor Model Basin report 1143, to their four digits. The long
 * tubes hold a step of the pressure that an iteration finds late, and that leaks through any crack.
 */
START_TEST(a_sphere_in_a_tube_has_the_known_drag) {
    static const struct {
        const char *tube;
        double tolerance, drag;
    } cases[] = {{"cylinder:radius=10,height=80", 1e-3, 1.263},
                 {"cylinder:radius=3.3333333,height=30", 3e-3, 2.371},
                 {"cylinder:radius=5,height=250", 1e-2, 1.680},
                 {"cylinder:radius=2,height=60", 1e-2, 5.947}};
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(true), cases[_i].tolerance);
    SCOPED_SURROUNDINGS tube = tank_of(exact_mesh(cases[_i].tube));
    stokeslet_mobility_info info = tensor_at(sphere, tube, MIDDLE, UNTURNED);
    ASSERT_CLOSE(info.resistance[14], 6 * M_PI * cases[_i].drag, info.error_estimate);
    ck_assert_double_le(info.error_estimate, cases[_i].tolerance);
}
END_TEST

/* A flask whose neck has twelve sides, and ends that far from the body. */
static stokeslet_mesh *flask(double neck, double bulb) {
    enum { SIDES = 12, RINGS = 4 };
    const double radii[RINGS] = {5, 5, bulb, bulb},
                 heights[RINGS] = {-neck, neck, 1.2 * neck, 2.4 * neck};
    double vertices[3 * RINGS * SIDES];
    uint32_t triangles[6 * RINGS * SIDES], *next = triangles;
    for (uint32_t ring = 0; ring < RINGS; ring++)
        for (uint32_t k = 0; k < SIDES; k++) {
            uint32_t first = ring * SIDES, a = first + k, b = first + (k + 1) % SIDES;
            double angle = 2 * M_PI * k / SIDES;
            vec3_store(vertices + 3 * (size_t)a,
                       (vec3){radii[ring] * cos(angle), radii[ring] * sin(angle), heights[ring]});
            if (ring + 1 < RINGS) {
                *next++ = a, *next++ = b, *next++ = b + SIDES;
                *next++ = a, *next++ = b + SIDES, *next++ = a + SIDES;
            }
            if (ring % (RINGS - 1) == 0 && k > 0 && k + 1 < SIDES)
                *next++ = first, *next++ = ring ? a : b, *next++ = ring ? b : a;
        }
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, (size_t)RINGS * SIDES, triangles,
                                         (size_t)(next - triangles) / 3, NULL, &mesh));
    return mesh;
}

START_TEST(the_far_ends_of_a_neck_change_nothing) {
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(true), 1e-2);
    SCOPED_SURROUNDINGS stub = tank_of(flask(25, 6));
    SCOPED_SURROUNDINGS neck = tank_of(flask(300, 200));
    stokeslet_mobility_info wanted = tensor_at(sphere, stub, MIDDLE, UNTURNED);
    stokeslet_mobility_info info = tensor_at(sphere, neck, MIDDLE, UNTURNED);
    ck_assert_double_le(relative_error(info.resistance, wanted.resistance), info.error_estimate);
}
END_TEST

/* The body is of facets or exact, in tanks of the other kind. */
START_TEST(a_smaller_tank_resists_more) {
    static const char *const boxes[] = {"x=9,y=8,z=7", "x=5,y=4,z=4", "x=5,y=2.5,z=2.5"};
    static const char *const jars[] = {"cylinder:radius=5,height=9", "cylinder:radius=2,height=9",
                                       "cylinder:radius=1.3,height=3"};
    SCOPED_MOBILITY body = panel_body(_i ? exact_mesh("ellipsoid:x=0.8,y=0.5,z=0.3")
                                         : built_in("box", "x=1,y=0.6,z=0.3,facets=12"),
                                      5e-3);
    stokeslet_mobility_info last = tensor_at(body, NULL, MIDDLE, TILTED);
    for (size_t size = 0; size < 3; size++) {
        SCOPED_SURROUNDINGS tank =
            tank_of(_i ? built_in("box", boxes[size]) : exact_mesh(jars[size]));
        stokeslet_mobility_info info = tensor_at(body, tank, (vec3){0.2, 0.1, 0.1}, TILTED);
        double added[36];
        for (size_t k = 0; k < 36; k++)
            added[k] = (1 + info.error_estimate) * info.resistance[k] - last.resistance[k];
        ck_assert(stokeslet_matrix_cholesky(6, added));
        ck_assert_double_ge(info.resistance[14], 1.1 * last.resistance[14]);
        last = info;
    }
}
END_TEST

/* Images against panels. The tank's far sides add under 1e-4. */
START_TEST(the_floor_of_a_huge_tank_is_a_wall) {
    const double half = 5e4, height = _i ? 0.59 : 1.2;
    SCOPED_MOBILITY cube = panel_body(built_in("box", "x=1,y=1,z=1,facets=12"), _i ? 1e-2 : 2e-3);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    SCOPED_SURROUNDINGS pool =
        tank_of(exact_mesh(_i ? "box:x=1e5,y=1e5,z=1e5" : "cylinder:radius=5e4,height=1e5"));
    quat turn = _i ? UNTURNED : TILTED;
    stokeslet_mobility_info wanted = tensor_at(cube, wall, (vec3){0, 0, height}, turn);
    SCOPED_MOBILITY placed = placed_at(cube, pool, (vec3){9000, -300, height - half}, turn);
    stokeslet_mobility_info info = tensor_info(placed);
    ck_assert_double_le(relative_error(info.matrix, wanted.matrix),
                        fmax(info.error_estimate, wanted.error_estimate));
    ck_assert_uint_le(placed->solution->level.count, 6000);
}
END_TEST

START_TEST(what_a_tank_cannot_hold_is_refused) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    options.points = 100;
    SCOPED_MOBILITY nodes = solved_body(unit_sphere(true), options);
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(true), 1e-2);
    SCOPED_MOBILITY typed = body_of(sphere_record(), NULL);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=4,y=4,z=4"));
    SCOPED_SURROUNDINGS ocean = tank_of(exact_mesh("sphere:radius=1e9"));
    SCOPED_SURROUNDINGS capillary = tank_of(exact_mesh("cylinder:radius=5,height=1000"));
    const double pose[7] = {0, 0, 0, 1};
    stokeslet_mobility *placed;
    ASSERT_FAILS(stokeslet_mobility_place(nodes, tank, pose, 1, NULL, &placed),
                 STOKESLET_ERROR_ARGUMENT, "needs the panel method");
    ASSERT_FAILS(stokeslet_mobility_place(typed, tank, pose, 1, NULL, &placed),
                 STOKESLET_ERROR_ARGUMENT, "has no surface");
    ASSERT_FAILS(stokeslet_mobility_place(sphere, ocean, pose, 1, NULL, &placed),
                 STOKESLET_ERROR_ARGUMENT, "nearest side as a wall");
    ASSERT_FAILS(stokeslet_mobility_place(sphere, capillary, pose, 1, NULL, &placed),
                 STOKESLET_ERROR_ARGUMENT, "times as long as it is wide");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, concentric_spheres_have_their_closed_form, 0, 3);
    tcase_add_loop_test(tests, a_sphere_in_a_tube_has_the_known_drag, 0, 4);
    tcase_add_test(tests, the_far_ends_of_a_neck_change_nothing);
    tcase_add_loop_test(tests, a_smaller_tank_resists_more, 0, 2);
    tcase_add_loop_test(tests, the_floor_of_a_huge_tank_is_a_wall, 0, 2);
    tcase_add_test(tests, what_a_tank_cannot_hold_is_refused);
}
