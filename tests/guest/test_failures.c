/* Fails each allocation and each thread in turn, and cancels at each report. Linked with --wrap. */
#include "support/pipeline.h"
#include "support/suite.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

#define MOST_LIVE 4096

static struct {
    bool watching;
    long made, failing;
    void *live[MOST_LIVE];
    size_t live_count;
} heap;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static long threads_asked;
static bool no_threads;

static bool may_allocate(void) {
    pthread_mutex_lock(&lock);
    bool may = !heap.watching || heap.made++ != heap.failing;
    pthread_mutex_unlock(&lock);
    return may;
}

static void *replace(void *gone, void *made) {
    pthread_mutex_lock(&lock);
    for (size_t i = heap.live_count; gone && i-- > 0;)
        if (heap.live[i] == gone) {
            heap.live[i] = heap.live[--heap.live_count];
            break;
        }
    if (heap.watching && made && heap.live_count < MOST_LIVE)
        heap.live[heap.live_count++] = made;
    pthread_mutex_unlock(&lock);
    return made;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void __real_free(void *memory);
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

/* Whatever is read before it is written is not a number. */
void *__wrap_malloc(size_t size) {
    void *memory = may_allocate() ? replace(NULL, __real_malloc(size)) : NULL;
    return memory ? memset(memory, 0xff, size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return may_allocate() ? replace(NULL, __real_calloc(count, size)) : NULL;
}

void *__wrap_realloc(void *memory, size_t size) {
    if (!may_allocate())
        return NULL;
    replace(memory, NULL);
    return replace(NULL, __real_realloc(memory, size));
}

void __wrap_free(void *memory) {
    replace(memory, NULL);
    __real_free(memory);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
    bool fails = heap.watching && (no_threads || threads_asked++ % 3 == 1);
    return fails ? EAGAIN : __real_pthread_create(thread, attributes, start, argument);
}
// NOLINTEND(bugprone-reserved-identifier)

static size_t entries_in(const char *path) {
    size_t count = 0;
    DIR *folder = opendir(path);
    ck_assert_ptr_nonnull(folder);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

/* Runs a pipeline with that allocation failing, and checks that nothing is left behind. */
static stokeslet_status watch(int pipeline, pipeline_run *run, long failing) {
    run->path = scratch_file("out", "", 0);
    size_t files = entries_in(scratch_path(".")), descriptors = entries_in("/proc/self/fd");
    heap.made = 0, heap.failing = failing, heap.watching = true;
    stokeslet_status status = run_pipeline(pipeline, run);
    heap.watching = false;
    ck_assert_msg(!heap.live_count, "%zu leaks with allocation %ld failing", heap.live_count,
                  failing);
    ck_assert_uint_eq(entries_in(scratch_path(".")), files);
    ck_assert_uint_eq(entries_in("/proc/self/fd"), descriptors);
    return status;
}

START_TEST(each_allocation_may_fail) {
    stokeslet_control control = {sizeof control, .threads = 1};
    pipeline_run whole = {.control = &control}, run = whole;
    ASSERT_OK(watch(_i, &whole, -1));
    long allocations = heap.made;
    ck_assert_int_gt(allocations, 0);
    for (long failing = 0; failing < allocations; failing++) {
        stokeslet_status status = watch(_i, &run, failing);
        if (status < 0)
            ck_assert_msg(status == STOKESLET_ERROR_MEMORY &&
                              strstr(stokeslet_error_message(), "memory"),
                          "allocation %ld gave %d: %s", failing, status, stokeslet_error_message());
        else
            ck_assert_msg(fabs(run.digest - whole.digest) <= run.slack + whole.slack,
                          "allocation %ld changed %g to %g", failing, whole.digest, run.digest);
    }
}
END_TEST

START_TEST(threads_that_cannot_start_change_nothing) {
    stokeslet_control control = {sizeof control, .threads = 4};
    pipeline_run whole = {&control, scratch_path("out"), 0, 0}, run = whole;
    ASSERT_OK(run_pipeline(_i, &whole));
    for (int none = 0; none < 2; none++) {
        no_threads = none;
        ASSERT_OK(watch(_i, &run, -1));
        ck_assert_double_eq(run.digest, whole.digest);
    }
}
END_TEST

typedef struct countdown {
    int stages_left;
    const char *stage;
    bool cancelled;
} countdown;

static int cancel_at_stage(void *user, const char *stage, double fraction) {
    countdown *c = user;
    if (!(fraction >= 0 && fraction <= 1))
        abort();
    if (!c->cancelled && strcmp(stage, c->stage) != 0)
        c->stage = stage, c->cancelled = c->stages_left-- == 0;
    return c->cancelled;
}

START_TEST(each_stage_may_be_cancelled) {
    for (int stage = 0;; stage++) {
        countdown c = {stage, "", false};
        stokeslet_control control = {sizeof control, .progress = cancel_at_stage, .user = &c};
        stokeslet_status status = watch(_i, &(pipeline_run){.control = &control}, -1);
        ck_assert_msg(status == (c.cancelled ? STOKESLET_ERROR_CANCELLED : STOKESLET_OK),
                      "cancelling while %s gave %d: %s", c.stage, status,
                      stokeslet_error_message());
        if (!c.cancelled) {
            ck_assert_int_gt(stage, 0);
            break;
        }
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_allocation_may_fail, 0, PIPELINE_COUNT);
    tcase_add_loop_test(tests, threads_that_cannot_start_change_nothing, 0, PIPELINE_COUNT);
    tcase_add_loop_test(tests, each_stage_may_be_cancelled, 0, PIPELINE_COUNT);
}
