/* Times six-column Oseen products.
 *
 *   sums pairs N...     direct sums against the FMA peak, for each instruction set
 *   sums scaling N...   hierarchical sums on a sphere and a disk, with their errors
 *   sums product N TOLERANCE THREADS
 *       reads points and forces as raw doubles, and writes the seconds for setting up, those for a
 *       product, and the velocities
 */
#include "core/memory.h"
#include "support/clouds.h"

#include <stdio.h>
#include <string.h>

enum { COLUMNS = 6, VALUES = 3 * COLUMNS, SAMPLES = 500, CHAINS = 12, ROUNDS = 1 << 23 };

/* Vector instructions for a pair: 25 for the block and 36 for the products. */
#define PAIR_OPERATIONS 61

/* A measurement is the best of this many, or of those that fit in this many seconds. */
#define MOST_REPEATS 7
#define PATIENCE 5

typedef struct timing {
    double create, apply;
} timing;

static void must(bool succeeded, const char *problem) {
    if (succeeded)
        return;
    fprintf(stderr, "sums: %s\n", problem);
    exit(EXIT_FAILURE);
}

static void check(stokeslet_status status) {
    must(status >= 0, stokeslet_error_message());
}

static double *numbers(size_t count) {
    double *values = stokeslet_allocate(count, sizeof *values);
    must(values, stokeslet_error_message());
    return values;
}

/* Independent chains of multiply-adds; returns how many lanes' worth were done. */
#define DEFINE_PEAK(name, bytes, attributes)                                                       \
    __attribute__(attributes) static double name(void) {                                           \
        float __attribute__((vector_size(bytes))) chain[CHAINS], factor = {0};                     \
        volatile float half = 0.5f;                                                                \
        factor += half;                                                                            \
        for (int i = 0; i < CHAINS; i++)                                                           \
            chain[i] = factor + (float)i;                                                          \
        for (int round = 0; round < ROUNDS; round++) {                                             \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) chain[i] =                   \
                chain[i] * factor + factor;                                                        \
        }                                                                                          \
        for (int i = 0; i < CHAINS; i++)                                                           \
            factor += chain[i];                                                                    \
        for (size_t lane = 0; lane < sizeof factor / sizeof(float); lane++)                        \
            half += factor[lane];                                                                  \
        return (double)ROUNDS * CHAINS * (double)sizeof factor / sizeof(float);                    \
    }

DEFINE_PEAK(peak_baseline, 16, (noinline))
#ifdef __x86_64__
DEFINE_PEAK(peak_avx2, 32, (target("avx2,fma")))
DEFINE_PEAK(peak_avx512, 64, (target("avx512f,fma")))
static double (*const peaks[])(void) = {peak_baseline, peak_avx2, peak_avx512};
#else
static double (*const peaks[])(void) = {peak_baseline};
#endif

static double multiply_adds_per_second(const stokeslet_run *run) {
    must(run->isa < sizeof peaks / sizeof *peaks, "unknown instruction set");
    double best = 0;
    for (int i = 0; i < MOST_REPEATS; i++) {
        double start = stokeslet_run_seconds(run), done = peaks[run->isa]();
        best = fmax(best, done / (stokeslet_run_seconds(run) - start));
    }
    return best;
}

static timing time_product(const stokeslet_sum_problem *problem, stokeslet_run run,
                           const double *forces, double *velocities) {
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    double first = stokeslet_run_seconds(&run);
    check(stokeslet_sum_create(problem, &run, &sum));
    timing best = {stokeslet_run_seconds(&run) - first, INFINITY};
    for (int i = 0; i < MOST_REPEATS; i++) {
        double start = stokeslet_run_seconds(&run);
        if (i > 0 && start - first > PATIENCE)
            break;
        check(stokeslet_sum_apply(sum, &run, forces, velocities, NULL));
        best.apply = fmin(best.apply, stokeslet_run_seconds(&run) - start);
    }
    return best;
}

static void bench_pairs(stokeslet_run run, size_t count) {
    static const char *const names[] = {"baseline", "AVX2", "AVX-512"};
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, count);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, count, COLUMNS);
    STOKESLET_SCOPED double *velocities = numbers(VALUES * count);
    stokeslet_sum_problem problem = {.sources = points, .source_count = count, .columns = COLUMNS};
    printf("Direct sums of %zu points, on one thread and on %zu\n"
           "%-9s %10s %14s %14s %10s %6s\n",
           count, run.threads, "", "seconds", "peak GFLOP/s", "share of peak", "threaded", "gain");
    for (size_t isa = 0; isa < sizeof names / sizeof *names && isa <= stokeslet_machine_isa();
         isa++) {
        run.isa = (stokeslet_isa)isa;
        stokeslet_run alone = run;
        alone.threads = 1;
        double peak = multiply_adds_per_second(&run);
        double one = time_product(&problem, alone, forces, velocities).apply;
        double all = time_product(&problem, run, forces, velocities).apply;
        double operations = PAIR_OPERATIONS * (double)count * (double)count;
        printf("%-9s %10.4f %14.1f %13.0f%% %10.4f %6.2f\n", names[isa], one, 2e-9 * peak,
               100 * operations / (one * peak), all, one / all);
    }
}

/* Against direct sums at evenly spread points. */
static double sampled_error(stokeslet_sum_problem problem, stokeslet_run run, const double *forces,
                            const double *velocities) {
    static double targets[3 * SAMPLES], sampled[VALUES * SAMPLES], direct[VALUES * SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        size_t point = i * problem.source_count / SAMPLES;
        memcpy(targets + 3 * i, problem.sources + 3 * point, 3 * sizeof(double));
        memcpy(sampled + VALUES * i, velocities + VALUES * point, VALUES * sizeof(double));
    }
    problem.targets = targets, problem.target_count = SAMPLES, problem.tolerance = 0;
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    check(stokeslet_sum_create(&problem, &run, &sum));
    check(stokeslet_sum_apply(sum, &run, forces, direct, NULL));
    return cloud_error(sampled, direct, 3 * SAMPLES, COLUMNS);
}

static void bench_scaling(stokeslet_run run, cloud_shape shape, size_t count) {
    static const double tolerances[] = {1e-4, 1e-5};
    STOKESLET_SCOPED double *points = cloud_points(shape, count);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, count, COLUMNS);
    STOKESLET_SCOPED double *velocities = numbers(VALUES * count);
    for (size_t i = 0; i < sizeof tolerances / sizeof *tolerances; i++) {
        stokeslet_sum_problem problem = {.sources = points,
                                         .source_count = count,
                                         .columns = COLUMNS,
                                         .tolerance = tolerances[i]};
        timing t = time_product(&problem, run, forces, velocities);
        printf("%-6s %9zu %9.0e %9.1e %9.4f %10.4f %9.2f %6.0f\n",
               shape == CLOUD_SPHERE ? "sphere" : "disk", count, tolerances[i],
               sampled_error(problem, run, forces, velocities), t.create, t.apply,
               1e6 * t.apply / (double)count, stokeslet_sum_bytes(&problem) / 1e6);
        fflush(stdout);
    }
}

static void pipe_product(stokeslet_run run, size_t count, double tolerance) {
    STOKESLET_SCOPED double *input = numbers((3 + VALUES) * count);
    STOKESLET_SCOPED double *output = numbers(2 + VALUES * count);
    must(fread(input, (3 + VALUES) * sizeof *input, count, stdin) == count, "the input is short");
    stokeslet_sum_problem problem = {
        .sources = input, .source_count = count, .columns = COLUMNS, .tolerance = tolerance};
    timing t = time_product(&problem, run, input + 3 * count, output + 2);
    output[0] = t.create, output[1] = t.apply;
    must(fwrite(output, (2 + VALUES * count) * sizeof *output, 1, stdout) == 1, "cannot write");
}

static size_t count_from(const char *text) {
    char *end;
    long count = strtol(text, &end, 10);
    must(count > 0 && !*end, "counts must be positive whole numbers");
    return (size_t)count;
}

int main(int count, char **words) {
    stokeslet_run run;
    check(stokeslet_run_start(&run, NULL));
    const char *mode = count > 2 ? words[1] : "";
    if (!strcmp(mode, "pairs")) {
        for (int i = 2; i < count; i++)
            bench_pairs(run, count_from(words[i]));
    } else if (!strcmp(mode, "scaling")) {
        printf("Hierarchical sums on %zu threads\n%-6s %9s %9s %9s %9s %10s %9s %6s\n", run.threads,
               "", "points", "tolerance", "error", "set-up s", "product s", "us/point", "MB");
        for (cloud_shape shape = CLOUD_SPHERE; shape <= CLOUD_DISK; shape++)
            for (int i = 2; i < count; i++)
                bench_scaling(run, shape, count_from(words[i]));
    } else {
        must(!strcmp(mode, "product") && count == 5,
             "usage: sums pairs N... | scaling N... | product N TOLERANCE THREADS");
        run.threads = count_from(words[4]);
        pipe_product(run, count_from(words[2]), strtod(words[3], NULL));
    }
    return 0;
}
