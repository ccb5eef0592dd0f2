#include "core/memory.h"
#include "solve/sum/pairs.h"
#include "solve/sum/problem.h"

#include <string.h>

#define ROWS_PER_TASK 64

typedef struct energy_sum {
    const stokeslet_sum_problem *problem;
    const stokeslet_energy_kernels *kernels;
    double *axes[3], *terms;
    double *parts; /* one matrix for each task */
    size_t tasks;
} energy_sum;

/* The longest rows go first, so that the threads end together. */
static stokeslet_status add_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const energy_sum *sum = context;
    size_t columns = sum->problem->columns, count = sum->problem->source_count;
    for (size_t task = begin; task < end; task++) {
        size_t first = (sum->tasks - 1 - task) * ROWS_PER_TASK;
        size_t last = first + ROWS_PER_TASK < count ? first + ROWS_PER_TASK : count;
        sum->kernels->add_rows(sum->problem->kernel, sum->axes, sum->terms, columns,
                               (stokeslet_span){(uint32_t)first, (uint32_t)last},
                               sum->parts + task * columns * columns);
    }
    return STOKESLET_OK;
}

static void arrange(const energy_sum *sum, const double *forces) {
    size_t columns = sum->problem->columns;
    for (size_t i = 0; i < sum->problem->source_count; i++) {
        for (int k = 0; k < 3; k++)
            sum->axes[k][i] = sum->problem->sources[3 * i + k];
        for (size_t c = 0; c < columns; c++) {
            double terms[STOKESLET_TERMS];
            stokeslet_force_terms(forces + 3 * i * columns + c, columns, terms);
            for (int k = 0; k < STOKESLET_TERMS; k++)
                sum->terms[(STOKESLET_TERMS * i + k) * columns + c] = terms[k];
        }
    }
}

stokeslet_status stokeslet_sum_energy(const stokeslet_sum_problem *problem, stokeslet_run *run,
                                      const double *forces, double *energy) {
    STOKESLET_TRY(stokeslet_sum_check(problem));
    size_t count = problem->source_count, columns = problem->columns, size = columns * columns;
    STOKESLET_REQUIRE(columns <= STOKESLET_MOST_COLUMNS,
                      "an energy takes up to %d columns, not %zu", STOKESLET_MOST_COLUMNS, columns);
    size_t padded = count + STOKESLET_LEAF_STEP,
           tasks = (count + ROWS_PER_TASK - 1) / ROWS_PER_TASK;
    STOKESLET_SCOPED double *axes = NULL;
    STOKESLET_SCOPED double *terms = NULL;
    STOKESLET_SCOPED double *parts = NULL;
    STOKESLET_NEW(axes, 3 * padded);
    STOKESLET_NEW(terms, (count * columns + 1) * STOKESLET_TERMS);
    STOKESLET_NEW(parts, tasks * size);
    energy_sum sum = {.problem = problem,
                      .kernels = STOKESLET_PICK_VARIANT(stokeslet_energy_kernels, run->isa),
                      .axes = {axes, axes + padded, axes + 2 * padded},
                      .terms = terms,
                      .parts = parts,
                      .tasks = tasks};
    arrange(&sum, forces);
    STOKESLET_TRY(stokeslet_parallel_for(run, tasks, 1, add_rows, &sum));
    memset(energy, 0, size * sizeof *energy);
    for (const double *part = parts; part < parts + tasks * size; part += size)
        for (size_t i = 0; i < size; i++)
            energy[i] += (part[i] + part[i % columns * columns + i / columns]) / (8 * M_PI);
    return STOKESLET_OK;
}
