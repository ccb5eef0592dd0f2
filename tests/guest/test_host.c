/* The library in hosts with habits of their own: the same bits, and the host left as it was. */
#include "support/pipeline.h"
#include "support/suite.h"

#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* AddressSanitizer pads every local variable. */
#ifdef __SANITIZE_ADDRESS__
#define SMALL_STACK (512 * 1024)
#else
#define SMALL_STACK (128 * 1024)
#endif

static const stokeslet_control control = {sizeof control, .threads = 2};

typedef struct outcome {
    int pipeline;
    const char *path;
    stokeslet_status status;
    double digest;
} outcome;

static void *fill(void *argument) {
    outcome *o = argument;
    pipeline_run run = {.control = &control, .path = o->path};
    o->status = run_pipeline(o->pipeline, &run);
    o->digest = run.digest;
    return NULL;
}

static outcome outcome_of(int pipeline) {
    outcome o = {pipeline, scratch_path("out"), STOKESLET_OK, 0};
    fill(&o);
    return o;
}

static void assert_as_usual(outcome o) {
    ASSERT_OK(o.status);
    ck_assert_double_eq(o.digest, outcome_of(o.pipeline).digest);
}

START_TEST(nothing_is_printed_and_signals_are_left_alone) {
    struct sigaction before[SIGSYS + 1], after;
    for (int signal = 1; signal <= SIGSYS; signal++)
        sigaction(signal, NULL, before + signal);
    const char *path = scratch_path("printed");
    int file = open(path, O_CREAT | O_WRONLY, 0600), out = dup(1), err = dup(2);
    fflush(NULL), dup2(file, 1), dup2(file, 2);
    outcome o = outcome_of(_i);
    fflush(NULL), dup2(out, 1), dup2(err, 2);
    ASSERT_OK(o.status);
    struct stat printed;
    ck_assert(!fstat(file, &printed) && printed.st_size == 0);
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    for (int signal = 1; signal <= SIGSYS; signal++) {
        sigaction(signal, NULL, &after);
        ck_assert(after.sa_handler == before[signal].sa_handler && !sigismember(&blocked, signal));
    }
    close(file), close(out), close(err);
}
END_TEST

/* `make` builds the locale and sets LOCPATH. */
START_TEST(a_decimal_comma_changes_nothing) {
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "de_DE.UTF-8"));
    outcome o = outcome_of(_i);
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_from_shape("sphere", "radius=-1.5", &mesh),
                 STOKESLET_ERROR_ARGUMENT, "-1.5");
    char text[8];
    snprintf(text, sizeof text, "%.1f", 1.5);
    ck_assert_str_eq(text, "1,5");
    setlocale(LC_ALL, "C");
    assert_as_usual(o);
}
END_TEST

START_TEST(a_host_may_trap_floating_point_exceptions) {
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(traps);
    int enabled = fegetexcept(); /* not every processor can trap */
    outcome o = outcome_of(_i);
    ck_assert_int_eq(fegetexcept(), enabled);
    ck_assert_int_eq(fetestexcept(traps), 0);
    fedisableexcept(traps);
    assert_as_usual(o);
}
END_TEST

START_TEST(a_host_may_round_its_own_way) {
    fesetround(FE_UPWARD);
    outcome o = outcome_of(_i);
    ck_assert_int_eq(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    ASSERT_OK(o.status);
    /* The digest itself is summed in the host's mode. */
    ck_assert_double_eq_tol(o.digest / outcome_of(_i).digest, 1, 1e-14);
}
END_TEST

START_TEST(a_forked_child_can_go_on) {
    outcome parent = outcome_of(_i);
    pid_t child = fork();
    if (!child) {
        outcome o = outcome_of(_i);
        _exit(o.status != STOKESLET_OK || o.digest != parent.digest);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}
END_TEST

START_TEST(a_small_stack_is_enough) {
    outcome o = {_i, scratch_path("out"), STOKESLET_OK, 0};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    ck_assert_int_eq(pthread_attr_setstacksize(&attributes, SMALL_STACK), 0);
    ck_assert_int_eq(pthread_create(&thread, &attributes, fill, &o), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_as_usual(o);
}
END_TEST

void add_tests(TCase *tests) {
    const TTest *all[] = {nothing_is_printed_and_signals_are_left_alone,
                          a_decimal_comma_changes_nothing,
                          a_host_may_trap_floating_point_exceptions,
                          a_host_may_round_its_own_way,
                          a_forked_child_can_go_on,
                          a_small_stack_is_enough};
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) // NOLINT(bugprone-sizeof-expression)
        tcase_add_loop_test(tests, all[i], 0, PIPELINE_COUNT);
}
