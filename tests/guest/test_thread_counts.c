/* Whole solves give the same bits on any number of threads. Linked with --wrap, to see that the
 * bodies are large enough to keep all those threads at work at once. */
#include "support/beads.h"
#include "support/solved.h"

#include <pthread.h>

enum { PROBES = 2000 };

/* Only the calling thread starts and joins others. */
static size_t helpers, most_helpers;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int __real_pthread_join(pthread_t, void **);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
    if (++helpers > most_helpers)
        most_helpers = helpers;
    return __real_pthread_create(thread, attributes, start, argument);
}

int __wrap_pthread_join(pthread_t thread, void **result) {
    helpers--;
    return __real_pthread_join(thread, result);
}
// NOLINTEND(bugprone-reserved-identifier)

static const struct {
    const char *shape, *parameters; /* no shape: beads; with a colon: an exact body */
    stokeslet_method method;
    stokeslet_solver solver;
    double tolerance;
} cases[] = {
    {"grain", "facets=2880", STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_TREE, 3e-3},
    {"box", "x=2,facets=12", STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_ITERATIVE, 1e-3},
    {"disk", "facets=96", STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_DENSE, 1e-2},
    {NULL, NULL, STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO, 1e-2},
    {"grain", NULL, STOKESLET_METHOD_OSEEN, STOKESLET_SOLVER_TREE, 1e-2},
    {"torus", NULL, STOKESLET_METHOD_RPY, STOKESLET_SOLVER_ITERATIVE, 1e-2},
    {"torus:tube=0.25", NULL, STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_AUTO, 1e-5},
    {"cylinder:height=4", NULL, STOKESLET_METHOD_PANEL, STOKESLET_SOLVER_TREE, 1e-3},
};

static stokeslet_mesh *body_named(const char *shape, const char *parameters) {
    bead beads[12];
    if (!shape)
        return bead_mesh(beads, random_beads(5, 12, beads));
    if (!strchr(shape, ':'))
        return built_in(shape, parameters);
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(shape, NULL, &mesh));
    return mesh;
}

typedef struct outcome {
    double matrix[36], error_estimate;
    double velocities[3 * PROBES], pressures[PROBES];
} outcome;

static void solve_on(size_t threads, const stokeslet_mesh *mesh,
                     const stokeslet_mobility_options *options, outcome *found) {
    static double probes[3 * PROBES];
    uint64_t seed = 1;
    for (size_t i = 0; i < PROBES; i++)
        vec3_store(probes + 3 * i, vec3_scale(random_offset(&seed), 30));
    stokeslet_control control = {sizeof control, .threads = threads};
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    most_helpers = 0;
    ASSERT_OK(stokeslet_mobility_compute(mesh, options, &control, &mobility));
    ck_assert_uint_eq(most_helpers, threads - 1);
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    memcpy(found->matrix, info.matrix, sizeof info.matrix);
    found->error_estimate = info.error_estimate;
    ASSERT_OK(stokeslet_mobility_flow(mobility, (double[6]){1, 2, 3, 4, 5, 6}, NULL, probes, PROBES,
                                      &control, found->velocities, found->pressures));
    stokeslet_mobility_free(mobility);
}

START_TEST(the_number_of_threads_changes_no_bit_of_a_solve) {
    static const size_t counts[] = {2, 3, 7};
    static outcome alone, together;
    stokeslet_mesh *mesh = body_named(cases[_i].shape, cases[_i].parameters);
    stokeslet_mobility_options options = options_for(cases[_i].method);
    options.solver = cases[_i].solver, options.tolerance = cases[_i].tolerance;
    options.points = 2500;
    solve_on(1, mesh, &options, &alone);
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
        solve_on(counts[k], mesh, &options, &together);
        ck_assert_mem_eq(&together, &alone, sizeof alone);
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_number_of_threads_changes_no_bit_of_a_solve, 0,
                        sizeof cases / sizeof *cases);
}
