/* Host threads that share handles, and the library's own threads; run under ThreadSanitizer too. */
#include "support/pipeline.h"
#include "support/solved.h"

#include <pthread.h>
#include <stdio.h>

enum { THREADS = 3 };

typedef struct user {
    const stokeslet_mesh *mesh;
    const stokeslet_mobility *mobility;
    int number, failures;
    double results[3 + 7 + 1];
} user;

static void *use_handles(void *argument) {
    user *u = argument;
    const stokeslet_control control = {sizeof control, .threads = 2};
    const double load[6] = {0, 0, -1};
    stokeslet_mobility *shifted = NULL, *solved = NULL;
    stokeslet_analysis *analysis = NULL;
    stokeslet_mobility_options options;
    stokeslet_mobility_info info = {.size = sizeof info};
    stokeslet_mobility_options_defaults(&options, sizeof options);
    options.method = STOKESLET_METHOD_OSEEN, options.points = 1200,
    options.solver = STOKESLET_SOLVER_TREE;
    u->failures += stokeslet_mobility_compute(u->mesh, &options, &control, &solved) != 0;
    u->failures += stokeslet_mobility_get_info(solved, &info) != 0;
    u->results[10] = info.matrix[0], u->results[6] = 1;
    u->failures += stokeslet_mobility_shift(u->mobility, (double[]){0.1, 0, 0}, &shifted) != 0;
    u->failures += stokeslet_mobility_flow(shifted, load, NULL, (double[]){2, 0, 0}, 1, &control,
                                           u->results, NULL) != 0;
    u->failures += stokeslet_analysis_compute(u->mobility, NULL, &control, &analysis) != 0;
    for (int step = 0; step < 100; step++)
        u->failures += stokeslet_step(u->mobility, NULL, 0, 0.1, u->results + 3) != 0;
    stokeslet_mobility_free(shifted);
    stokeslet_mobility_free(solved);
    stokeslet_analysis_free(analysis);
    /* Each thread has its own message. */
    char name[32];
    double meters;
    snprintf(name, sizeof name, "unit%d", u->number);
    for (int i = 0; i < 100; i++)
        u->failures += stokeslet_length_unit(name, &meters) == STOKESLET_OK ||
                       !strstr(stokeslet_error_message(), name);
    return NULL;
}

START_TEST(threads_share_handles) {
    stokeslet_mesh *mesh = built_in("grain", "facets=80");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-2;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    user users[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        users[i] = (user){.mesh = mesh, .mobility = mobility, .number = i};
        ck_assert_int_eq(pthread_create(threads + i, NULL, use_handles, users + i), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        ck_assert_int_eq(users[i].failures, 0);
        ck_assert_mem_eq(users[i].results, users[0].results, sizeof users[0].results);
    }
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(the_number_of_threads_changes_no_bit) {
    stokeslet_control one = {sizeof one, .threads = 1}, five = {sizeof five, .threads = 5};
    pipeline_run alone = {&one, scratch_path("out"), 0, 0}, together = {&five, alone.path, 0, 0};
    ASSERT_OK(run_pipeline(_i, &alone));
    ASSERT_OK(run_pipeline(_i, &together));
    ck_assert_double_eq(alone.digest, together.digest);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, threads_share_handles);
    tcase_add_loop_test(tests, the_number_of_threads_changes_no_bit, 0, PIPELINE_COUNT);
}
