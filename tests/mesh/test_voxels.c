/* Sets of unit cubes, which meet along edges and at corners in every way. */
#include "core/random.h"
#include "support/soups.h"
#include "support/suite.h"

/* The outermost cells stay empty. */
enum { SIDE = 7, CELLS = SIDE * SIDE * SIDE, MIDDLE = CELLS / 2 };
static const int STRIDES[3] = {1, SIDE, (SIDE * SIDE)};
static const vec3 AXES[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

typedef enum cell { VOID, SOLID, FLUID } cell;

static vec3 corner_of(int index) {
    int x = index % SIDE, y = index / SIDE % SIDE, z = index / SIDE / SIDE;
    return (vec3){x, y, z};
}

static vec3 center_of(int index) {
    return vec3_add(corner_of(index), (vec3){0.5, 0.5, 0.5});
}

static int neighbor(int index, int face) {
    return index + (face % 2 ? 1 : -1) * STRIDES[face / 2];
}

static void fill_at_random(cell *cells, int width, double density, uint64_t *seed) {
    for (int i = 0; i < CELLS; i++) {
        vec3 p = corner_of(i);
        bool inside = fmin(p.x, fmin(p.y, p.z)) >= 1 && fmax(p.x, fmax(p.y, p.z)) <= width;
        cells[i] = inside && stokeslet_random(seed) < density ? SOLID : VOID;
    }
    cells[1 + SIDE + SIDE * SIDE] = SOLID;
}

static void add_face(stokeslet_soup *soup, int index, int face) {
    vec3 u = AXES[(face / 2 + 1) % 3], v = AXES[(face / 2 + 2) % 3];
    soup_rectangle(soup, vec3_add_scaled(corner_of(index), face % 2, AXES[face / 2]),
                   face % 2 ? u : v, face % 2 ? v : u, 1);
}

static stokeslet_soup faces_of(const cell *cells, bool hidden_too) {
    stokeslet_soup soup = {0};
    for (int i = 0; i < CELLS; i++)
        for (int face = 0; face < 6 && cells[i] == SOLID; face++)
            if (hidden_too || cells[neighbor(i, face)] != SOLID)
                add_face(&soup, i, face);
    return soup;
}

static void flood(cell *cells, int start) {
    int pending[CELLS] = {start}, count = 1;
    cells[start] = FLUID;
    while (count)
        for (int at = pending[--count], face = 0; face < 6; face++) {
            int next = neighbor(at, face);
            if (next >= 0 && next < CELLS && cells[next] == VOID)
                cells[next] = FLUID, pending[count++] = next;
        }
}

typedef struct figures {
    double volume, wetted_area;
    vec3 centroid;
    size_t cavities;
} figures;

/* Marks the cells that the fluid reaches through faces. */
static figures count_cells(cell *cells) {
    figures it = {0};
    cell rest[CELLS];
    flood(cells, 0);
    memcpy(rest, cells, sizeof rest);
    for (int i = 0; i < CELLS; i++) {
        if (rest[i] == VOID)
            flood(rest, i), it.cavities++;
        if (cells[i] != SOLID)
            continue;
        it.volume++, it.centroid = vec3_add(it.centroid, center_of(i));
        for (int face = 0; face < 6; face++)
            it.wetted_area += cells[neighbor(i, face)] == FLUID;
    }
    it.centroid = vec3_scale(it.centroid, 1 / it.volume);
    return it;
}

enum {
    SHUFFLED = 1,
    INSIDE_OUT = 2,
    MOVED = 4,
    SOME_MISWOUND = 8,
    ALL_MISWOUND = 16,
    WHOLE_CUBES = 32
};

static vec3 placed(vec3 point, int form) {
    return form & MOVED ? vec3_add(turn_askew(point), (vec3){3e5, -1e5, 2e4}) : point;
}

static stokeslet_mesh *build(const cell *cells, int form, uint64_t *seed) {
    stokeslet_soup soup = faces_of(cells, form & WHOLE_CUBES);
    double miswound = form & ALL_MISWOUND ? 0.5 : form & SOME_MISWOUND ? 0.1 : 0;
    for (size_t t = 0; t < soup.triangle_count; t += 2)
        if ((stokeslet_random(seed) < miswound) != !!(form & INSIDE_OUT))
            soup_flip(&soup, t, 2);
    if (form & SHUFFLED)
        soup_shuffle(&soup, *seed);
    for (double *v = soup.vertices; v < soup.vertices + 3 * soup.vertex_count; v += 3)
        vec3_store(v, placed(vec3_load(v), form));
    return soup_build(&soup);
}

static void assert_matches(const stokeslet_mesh *mesh, cell *cells, int form, int trial) {
    figures want = count_cells(cells);
    const stokeslet_mesh_info *got = &mesh->info;
    double miss = vec3_distance(vec3_load(got->centroid), placed(want.centroid, form));
    ck_assert_msg(
        fabs(got->volume - want.volume) < 1e-7 && miss < 1e-8 &&
            fabs(got->wetted_area - want.wetted_area) < 1e-6 && got->cavities == want.cavities,
        "form %d, trial %d: volume %g for %g, wetted area %g for %g, %zu cavities for %zu", form,
        trial, got->volume, want.volume, got->wetted_area, want.wetted_area, got->cavities,
        want.cavities);
    stokeslet_solid *solid = mesh_solid(mesh);
    size_t wrong = 0;
    for (int i = 0; i < CELLS; i++)
        wrong += stokeslet_solid_contains(solid, placed(center_of(i), form)) != (cells[i] != FLUID);
    stokeslet_solid_free_at(&solid);
    ck_assert_uint_eq(wrong, 0);
    if (!(form & (SOME_MISWOUND | ALL_MISWOUND)))
        ck_assert_msg(!stokeslet_mesh_warning(mesh, 0), "trial %d: %s", trial,
                      stokeslet_mesh_warning(mesh, 0));
}

static void surround_middle(cell *cells) {
    for (int face = 0; face < 6; face++)
        cells[neighbor(MIDDLE, face)] = SOLID;
}

START_TEST(an_empty_cell_among_voxels_is_a_cavity) {
    cell cells[CELLS] = {VOID};
    surround_middle(cells);
    int form = _i % 8;
    if (_i >= 8) /* then the six are no longer written one after another */
        cells[MIDDLE + STRIDES[0] + STRIDES[2]] = SOLID;
    uint64_t seed = 1;
    stokeslet_mesh *mesh = build(cells, form, &seed);
    ck_assert_double_eq_tol(mesh->info.volume, _i >= 8 ? 7 : 6, 1e-8);
    ck_assert_uint_eq(mesh->info.buried_triangles, 12);
    ck_assert_uint_eq(mesh->info.flipped_triangles, form & INSIDE_OUT ? mesh->info.triangles : 0);
    assert_matches(mesh, cells, form, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* Once the doubled faces are dropped, these are the triangles of six cubes around an empty cell. */
START_TEST(seven_whole_cubes_have_no_cavity) {
    cell cells[CELLS] = {VOID};
    surround_middle(cells);
    cells[MIDDLE] = SOLID;
    uint64_t seed = 1;
    stokeslet_mesh *mesh = build(cells, WHOLE_CUBES | _i, &seed);
    assert_matches(mesh, cells, _i, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_cell_that_is_wound_as_a_solid_stays_one) {
    cell cells[CELLS] = {VOID};
    surround_middle(cells);
    cells[MIDDLE] = SOLID;
    stokeslet_soup soup = faces_of(cells, false);
    for (int face = 0; face < 6; face++)
        add_face(&soup, MIDDLE, face);
    soup_shuffle(&soup, 1);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume, 7, 1e-12);
    ck_assert_double_eq_tol(mesh->info.wetted_area, 30, 1e-12);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* With a wall in the file, the other faces between cells may be walls too. */
START_TEST(a_void_among_walls_earns_a_warning) {
    cell cells[CELLS] = {VOID};
    surround_middle(cells);
    int outer = neighbor(neighbor(MIDDLE, 1), 1);
    cells[outer] = SOLID;
    stokeslet_soup soup = faces_of(cells, false);
    add_face(&soup, outer, 0);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert(mesh_warns(mesh, "solid or empty: it is taken as solid"));
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_grid_of_cells_with_single_walls_is_solid) {
    cell cells[CELLS];
    uint64_t seed = 1;
    fill_at_random(cells, 3, 1, &seed);
    stokeslet_soup soup = faces_of(cells, false);
    for (int i = 0; i < CELLS; i++)
        for (int face = 1; face < 6 && cells[i] == SOLID; face += 2)
            if (cells[neighbor(i, face)] == SOLID)
                add_face(&soup, i, face);
    stokeslet_mesh *mesh = soup_build(&soup);
    assert_matches(mesh, cells, 0, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* Cavities, and solids in those, that are all sealed along edges. */
START_TEST(a_checkerboard_alternates_to_its_middle) {
    cell cells[CELLS];
    uint64_t seed = 1;
    fill_at_random(cells, 5, 1, &seed);
    for (int i = _i % 2; i < CELLS; i += 2)
        cells[i] = VOID;
    int form = SHUFFLED | (_i / 2 ? ALL_MISWOUND : 0);
    stokeslet_mesh *mesh = build(cells, form, &seed);
    assert_matches(mesh, cells, form, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

static const int FORMS[] = {0,
                            SHUFFLED,
                            INSIDE_OUT,
                            SHUFFLED | INSIDE_OUT | MOVED,
                            SOME_MISWOUND,
                            SHUFFLED | SOME_MISWOUND | INSIDE_OUT | MOVED,
                            SHUFFLED | ALL_MISWOUND,
                            SHUFFLED | WHOLE_CUBES};

START_TEST(random_voxels_enclose_one_unit_each) {
    const double densities[] = {0.2, 0.4, 0.55, 0.7, 0.85};
    for (int trial = 0; trial < 30; trial++) {
        uint64_t seed = (uint64_t)trial;
        cell cells[CELLS];
        fill_at_random(cells, 3 + trial % 3, densities[trial % 5], &seed);
        stokeslet_mesh *mesh = build(cells, FORMS[_i], &seed);
        assert_matches(mesh, cells, FORMS[_i], trial);
        stokeslet_mesh_free(mesh);
    }
}
END_TEST

/* Two sets in one file: they overlap, and share faces, edges and voids. */
START_TEST(shuffled_sets_that_overlap_count_once) {
    for (int trial = 0; trial < 20; trial++) {
        uint64_t seed = (uint64_t)trial;
        cell cells[CELLS], others[CELLS];
        fill_at_random(cells, 3, 0.6, &seed);
        fill_at_random(others, 3, 0.6, &seed);
        stokeslet_soup soup = faces_of(cells, false);
        for (int i = 0; i < CELLS; i++) {
            for (int face = 0; face < 6 && others[i] == SOLID; face++)
                if (others[neighbor(i, face)] != SOLID)
                    add_face(&soup, i, face);
            cells[i] = others[i] == SOLID ? SOLID : cells[i];
        }
        soup_shuffle(&soup, seed);
        figures want = count_cells(cells);
        stokeslet_mesh_info info = soup_info(&soup);
        ck_assert_double_eq_tol(info.volume, want.volume, 1e-10);
        ck_assert_double_lt(vec3_distance(vec3_load(info.centroid), want.centroid), 1e-10);
    }
}
END_TEST

/* Some of these holes are at edges that four triangles had. */
START_TEST(a_missing_triangle_leaves_the_volume_or_a_warning) {
    size_t right = 0;
    for (int trial = 0; trial < 40; trial++) {
        uint64_t seed = (uint64_t)trial;
        cell cells[CELLS];
        fill_at_random(cells, 3, 0.6, &seed);
        stokeslet_soup soup = faces_of(cells, false);
        soup_shuffle(&soup, seed);
        soup_remove(&soup, 0);
        stokeslet_mesh *mesh = soup_build(&soup);
        bool is_right = fabs(mesh->info.volume - count_cells(cells).volume) < 1e-10;
        ck_assert_msg(is_right || mesh_warns(mesh, "enclose nothing") ||
                          mesh_warns(mesh, "in doubt"),
                      "trial %d", trial);
        right += is_right;
        stokeslet_mesh_free(mesh);
    }
    ck_assert_uint_ge(right, 36);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_empty_cell_among_voxels_is_a_cavity, 0, 16);
    tcase_add_loop_test(tests, seven_whole_cubes_have_no_cavity, 0, 4);
    tcase_add_test(tests, a_cell_that_is_wound_as_a_solid_stays_one);
    tcase_add_test(tests, a_void_among_walls_earns_a_warning);
    tcase_add_test(tests, a_grid_of_cells_with_single_walls_is_solid);
    tcase_add_test(tests, shuffled_sets_that_overlap_count_once);
    tcase_add_test(tests, a_missing_triangle_leaves_the_volume_or_a_warning);
    tcase_add_loop_test(tests, a_checkerboard_alternates_to_its_middle, 0, 4);
    tcase_add_loop_test(tests, random_voxels_enclose_one_unit_each, 0,
                        sizeof FORMS / sizeof *FORMS);
}
