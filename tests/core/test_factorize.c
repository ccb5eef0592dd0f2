/* Seeded systems whose right-hand sides are made from their solutions. */
#include "core/factorize.h"
#include "core/lapack/lease.h"
#include "core/memory.h"
#include "support/clouds.h"
#include "support/suite.h"

#include <math.h>
#include <pthread.h>

enum { SIDES = 3 };

typedef struct problem {
    size_t n;
    double *a, *x, *b;
} problem;

static void problem_release(problem *p) {
    free(p->a), free(p->x), free(p->b);
}

#define PROBLEM STOKESLET_SCOPED_BY(problem_release) problem

/* The noise has eigenvalues within 1.2 sqrt(n), so a is well conditioned, and definite unless the
 * diagonal is negated at `flipped`. The upper triangle holds NaN, which must reach no result. */
static problem make(size_t n, size_t flipped) {
    problem p = {n, cloud_noise(n * n, n), cloud_noise(n * SIDES, 1), calloc(n * SIDES, 8)};
    for (size_t j = 0; j < n; j++) {
        p.a[j * n + j] += (j == flipped ? -3 : 3) * sqrt((double)n);
        for (size_t i = j; i < n; i++) {
            for (size_t at = 0; at < n * SIDES; at += n) {
                p.b[at + i] += p.a[j * n + i] * p.x[at + j];
                p.b[at + j] += i > j ? p.a[j * n + i] * p.x[at + i] : 0;
            }
            if (i > j)
                p.a[i * n + j] = NAN;
        }
    }
    return p;
}

static bool is_solved(const problem *p) {
    for (size_t i = 0; i < p->n * SIDES; i++)
        if (!(fabs(p->b[i] - p->x[i]) < 1e-12))
            return false;
    return true;
}

static stokeslet_run start(size_t threads) {
    stokeslet_run run;
    stokeslet_run_start(&run, &(stokeslet_control){sizeof(stokeslet_control), .threads = threads});
    return run;
}

static bool by_cholesky(problem *p, stokeslet_run run) {
    bool definite = false;
    return !stokeslet_solve_definite(p->n, p->a, SIDES, p->b, &run, &definite) && definite;
}

static bool with_pivots(problem *p, stokeslet_run run) {
    return !stokeslet_solve_indefinite(p->n, p->a, SIDES, p->b, &run);
}

/* Around the edges of vectors, blocks and tiles, on both sides of the order that takes LAPACK. */
static const size_t orders[] = {1, 2, 13, 17, 65, 191, 192, 193, 385, 512, 513, 576, 577, 800};

START_TEST(cholesky_gives_the_same_solution_on_any_threads) {
    stokeslet_run one = start(1), five = start(5);
    for (int isa = one.isa; isa >= STOKESLET_ISA_BASELINE; isa--) {
        PROBLEM alone = make(orders[_i], SIZE_MAX);
        PROBLEM together = make(orders[_i], SIZE_MAX);
        one.isa = five.isa = isa;
        ck_assert(by_cholesky(&alone, one) && by_cholesky(&together, five) && is_solved(&alone));
        ck_assert_mem_eq(alone.b, together.b, alone.n * SIDES * sizeof(double));
    }
}
END_TEST

START_TEST(an_indefinite_matrix_is_noticed_in_any_tile_and_solved_with_pivots) {
    size_t n = _i / 3 ? 600 : 400, flipped = _i % 3 * (n - 1) / 2;
    PROBLEM tried = make(n, flipped);
    PROBLEM fresh = make(n, flipped);
    ck_assert(!by_cholesky(&tried, start(3)));
    ck_assert_mem_eq(tried.b, fresh.b, n * SIDES * sizeof(double));
    ck_assert(with_pivots(&fresh, start(3)) && is_solved(&fresh));
}
END_TEST

/* With zeros on the diagonal, no step can do without an exchange. */
START_TEST(pivots_are_exchanged) {
    size_t n = orders[_i] + orders[_i] % 2;
    PROBLEM p = make(n, SIZE_MAX);
    for (size_t j = 0; j < n; j++) {
        size_t mirror = n - 1 - j;
        double was = p.a[j * n + j], large = 3 * sqrt((double)n);
        p.a[j * n + j] = 0;
        p.a[j * n + mirror] += large;
        for (size_t at = 0; at < n * SIDES; at += n)
            p.b[at + j] += large * p.x[at + mirror] - was * p.x[at + j];
    }
    ck_assert(with_pivots(&p, start(3)) && is_solved(&p));
}
END_TEST

START_TEST(a_singular_matrix_is_refused) {
    stokeslet_run run = start(1);
    PROBLEM p = make(_i ? 600 : 60, SIZE_MAX);
    for (size_t i = 0; i < p.n; i++)
        p.a[9 * p.n + i] = p.a[i * p.n + 9] = 0;
    ASSERT_FAILS(stokeslet_solve_indefinite(p.n, p.a, SIDES, p.b, &run), STOKESLET_ERROR_NUMERICAL,
                 "singular");
}
END_TEST

/* OpenBLAS's count for the whole process, or 0 if this LAPACK has none. */
static int process_threads(const stokeslet_lapack_routines *blas) {
    bool has = blas->openblas_parallel && blas->openblas_parallel() == OPENBLAS_PTHREADS;
    return has ? blas->openblas_threads() : 0;
}

static stokeslet_lapack_routines host_with_threads(int count) {
    stokeslet_lapack_routines blas;
    ck_assert(stokeslet_lapack_open(&blas));
    if (process_threads(&blas))
        blas.set_openblas_threads(LAPACK_SIZE(count));
    return blas;
}

START_TEST(the_hosts_count_of_threads_returns_with_the_last_lease) {
    stokeslet_lapack_routines blas = host_with_threads(3);
    int unit = process_threads(&blas) / 3;
    stokeslet_lapack_lease first, second;
    ck_assert(stokeslet_lapack_acquire(2, &first));
    ck_assert_int_eq(process_threads(&blas), unit);
    {
        STOKESLET_LAPACK_CALL(&first, true);
        ck_assert_int_eq(process_threads(&blas), 2 * unit);
        ck_assert(stokeslet_lapack_acquire(1, &second));
        ck_assert_int_eq(process_threads(&blas), unit);
    }
    stokeslet_lapack_release(&first);
    ck_assert_int_eq(process_threads(&blas), unit);
    stokeslet_lapack_release(&second);
    ck_assert_int_eq(process_threads(&blas), 3 * unit);
    /* A count that the host sets meanwhile is the one to keep. */
    ck_assert(stokeslet_lapack_acquire(1, &first));
    host_with_threads(4);
    stokeslet_lapack_release(&first);
    ck_assert_int_eq(process_threads(&blas), 4 * unit);
}
END_TEST

static int cancel(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return 1;
}

START_TEST(cancelling_gives_everything_back) {
    stokeslet_lapack_routines blas = host_with_threads(3);
    int before = process_threads(&blas);
    PROBLEM p = make(600, SIZE_MAX);
    stokeslet_run run = start(100);
    run.progress = cancel;
    bool definite;
    ASSERT_FAILS(stokeslet_solve_definite(p.n, p.a, SIDES, p.b, &run, &definite),
                 STOKESLET_ERROR_CANCELLED, "factorizing");
    ck_assert_int_eq(process_threads(&blas), before);
    ck_assert_uint_eq(run.threads, 100);
}
END_TEST

typedef struct caller {
    size_t number, solved;
    pthread_t thread;
} caller;

static void *solve_some(void *argument) {
    caller *c = argument;
    for (size_t round = 0; round < 3; round++) {
        bool indefinite = (c->number + round) % 2;
        PROBLEM p = make(520 + 10 * c->number, indefinite ? 7 : SIZE_MAX);
        c->solved +=
            (indefinite ? with_pivots : by_cholesky)(&p, start(c->number + 1)) && is_solved(&p);
    }
    return NULL;
}

START_TEST(calls_may_overlap) {
    stokeslet_lapack_routines blas = host_with_threads(3);
    int before = process_threads(&blas);
    caller callers[4] = {{.number = 0}, {.number = 1}, {.number = 2}, {.number = 3}};
    for (caller *c = callers; c < callers + 4; c++)
        ck_assert_int_eq(pthread_create(&c->thread, NULL, solve_some, c), 0);
    for (caller *c = callers; c < callers + 4; c++)
        ck_assert(!pthread_join(c->thread, NULL) && c->solved == 3);
    ck_assert_int_eq(process_threads(&blas), before);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, cholesky_gives_the_same_solution_on_any_threads, 0,
                        sizeof orders / sizeof *orders);
    tcase_add_loop_test(tests, an_indefinite_matrix_is_noticed_in_any_tile_and_solved_with_pivots,
                        0, 6);
    tcase_add_loop_test(tests, pivots_are_exchanged, 0, sizeof orders / sizeof *orders);
    tcase_add_loop_test(tests, a_singular_matrix_is_refused, 0, 2);
    tcase_add_test(tests, the_hosts_count_of_threads_returns_with_the_last_lease);
    tcase_add_test(tests, cancelling_gives_everything_back);
    tcase_add_test(tests, calls_may_overlap);
}
