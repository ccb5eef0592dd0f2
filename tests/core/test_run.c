#include "core/run.h"
#include "support/suite.h"

#include <sched.h>
#include <stdlib.h>

static stokeslet_status count_visits(void *context, size_t begin, size_t end, size_t worker) {
    if (worker >= 4 || begin % 7)
        return STOKESLET_ERROR_ARGUMENT;
    for (size_t i = begin; i < end; i++)
        ((int *)context)[i]++;
    return STOKESLET_OK;
}

static stokeslet_run start(size_t threads, stokeslet_progress_fn progress) {
    stokeslet_run run;
    stokeslet_control control = {sizeof control, threads, .progress = progress};
    ASSERT_OK(stokeslet_run_start(&run, &control));
    return run;
}

START_TEST(every_item_is_done_once) {
    stokeslet_run run = start(4, NULL);
    int visits[1000] = {0};
    ASSERT_OK(stokeslet_parallel_for(&run, 1000, 7, count_visits, visits));
    for (size_t i = 0; i < 1000; i++)
        ck_assert_int_eq(visits[i], 1);
}
END_TEST

static stokeslet_status fail_at_item_90(void *context, size_t begin, size_t end, size_t worker) {
    (void)context, (void)end, (void)worker;
    return begin == 90 ? STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "item %zu", begin) : STOKESLET_OK;
}

START_TEST(a_workers_message_reaches_the_caller) {
    stokeslet_run run = start(4, NULL);
    ASSERT_FAILS(stokeslet_parallel_for(&run, 100, 1, fail_at_item_90, NULL),
                 STOKESLET_ERROR_GEOMETRY, "item 90");
}
END_TEST

static int cancel(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return 1;
}

START_TEST(the_callback_cancels_between_chunks) {
    stokeslet_run run = start(1, cancel);
    int visits[100] = {0};
    ASSERT_FAILS(stokeslet_parallel_for(&run, 100, 7, count_visits, visits),
                 STOKESLET_ERROR_CANCELLED, "cancelled");
    ck_assert_int_eq(visits[7], 0);
}
END_TEST

START_TEST(the_affinity_mask_counts) {
    cpu_set_t before, one;
    ck_assert_int_eq(sched_getaffinity(0, sizeof before, &before), 0);
    ck_assert_uint_eq(stokeslet_machine_threads("/nowhere"), CPU_COUNT(&before));
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    ck_assert_int_eq(sched_setaffinity(0, sizeof one, &one), 0);
    ck_assert_uint_eq(start(0, NULL).threads, 1);
    sched_setaffinity(0, sizeof before, &before);
}
END_TEST

START_TEST(the_host_can_cap_instructions_and_memory) {
    setenv("STOKESLET_ISA", "avx2", 1);
    ck_assert_int_le(stokeslet_machine_isa(), STOKESLET_ISA_AVX2);
    setenv("STOKESLET_ISA", "baseline", 1);
    ck_assert_int_eq(stokeslet_machine_isa(), STOKESLET_ISA_BASELINE);
    stokeslet_control control;
    stokeslet_run run;
    ASSERT_OK(stokeslet_control_defaults(&control, sizeof control));
    control.memory_limit = 1000;
    ASSERT_OK(stokeslet_run_start(&run, &control));
    ASSERT_FAILS(stokeslet_run_afford(&run, 2000, "a trifle"), STOKESLET_ERROR_MEMORY, "a trifle");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_item_is_done_once);
    tcase_add_test(tests, a_workers_message_reaches_the_caller);
    tcase_add_test(tests, the_callback_cancels_between_chunks);
    tcase_add_test(tests, the_affinity_mask_counts);
    tcase_add_test(tests, the_host_can_cap_instructions_and_memory);
}
