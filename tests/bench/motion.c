/* RK4 steps a second on one core, for each kind of load, and the time of an analysis. */
#include <stdio.h>
#include <stdlib.h>
#include <stokeslet.h>
#include <time.h>

#define STEP 0.01

static void check(stokeslet_status status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", stokeslet_error_message());
        exit(1);
    }
}

static double seconds_since(clock_t start) {
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void print_rate(const char *name, double steps, clock_t start) {
    printf("%-34s %7.2f million steps a second\n", name, steps / seconds_since(start) / 1e6);
}

static int drop_row(void *user, const double row[11]) {
    (void)user, (void)row;
    return 0;
}

static void time_stream(const char *name, const stokeslet_mobility *body,
                        const stokeslet_load *load, double steps, double interval,
                        double thermal_energy) {
    stokeslet_trajectory_options options;
    check(stokeslet_trajectory_options_defaults(&options, sizeof options));
    options.duration = steps * STEP;
    options.step = STEP;
    options.interval = interval;
    options.thermal_energy = thermal_energy;
    options.start[4] = 0.3, options.start[5] = -0.5;
    clock_t start = clock();
    check(stokeslet_trajectory_stream(body, load, &options, NULL, drop_row, NULL));
    print_rate(name, steps, start);
}

static void time_single_steps(const stokeslet_mobility *body) {
    enum { STEPS = 500000 };
    double state[7] = {0, 0, 0, 1, 0.3, -0.5, 0};
    clock_t start = clock();
    for (int i = 0; i < STEPS; i++)
        check(stokeslet_step(body, NULL, 0, STEP, state));
    print_rate("stokeslet_step", STEPS, start);
}

static void time_analyses(const stokeslet_mobility *body) {
    enum { OFFSETS = 50 };
    double offsets[OFFSETS][3];
    for (int i = 0; i < OFFSETS; i++)
        for (int k = 0; k < 3; k++)
            offsets[i][k] = 1e-3 * (i + 1) * (k + 1);
    stokeslet_table *sweep;
    clock_t start = clock();
    check(stokeslet_offset_sweep(body, 1, offsets[0], OFFSETS, NULL, &sweep));
    printf("%-34s %7.2f ms\n", "analysis with two attractors",
           1e3 * seconds_since(start) / OFFSETS);
    stokeslet_table_free(sweep);
}

int main(void) {
    const double matrix[6][6] = {{3, 0, 0, 0.02, 0, 0},   {0, 3.5, 0, 0, -0.5, 0},
                                 {0, 0, 4.5, 0, 0, 0.45}, {0.02, 0, 0, 6, 0, 0},
                                 {0, -0.5, 0, 0, 2, 0},   {0, 0, 0.45, 0, 0, 2.5}};
    stokeslet_mobility *body;
    stokeslet_load load;
    check(stokeslet_mobility_from_matrix((const double *)matrix, 0, &body));
    check(stokeslet_load_defaults(&load, sizeof load));
    time_stream("constant load", body, &load, 1e7, 10, 0);
    time_stream("constant load, a row every step", body, &load, 5e6, 0, 0);
    time_stream("Brownian", body, &load, 1e6, 10, 0.01);
    load.rotation[0] = 0.1;
    time_stream("rotating force", body, &load, 1e6, 10, 0);
    time_single_steps(body);
    time_analyses(body);
    stokeslet_mobility_free(body);
    return 0;
}
