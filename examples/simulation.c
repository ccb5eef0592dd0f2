/* A host simulation with its own loop: threads step many particles that share one tensor, under
 * gravity and a spring that draws each to the z axis. Usage: simulation grain.stl */
#include <pthread.h>
#include <stdio.h>
#include <stokeslet.h>

enum { THREADS = 4, PARTICLES = 25, STEPS = 200 };

typedef struct crew {
    const stokeslet_mobility *body; /* handles never change, so sharing needs no lock */
    double step;
    double states[PARTICLES][7];
    int failed;
} crew;

static int spring(void *user, double time, const double state[7], double force[3],
                  double torque[3]) {
    (void)time, (void)torque;
    double stiffness = *(const double *)user;
    force[0] -= stiffness * state[0];
    force[1] -= stiffness * state[1];
    return 0;
}

static void *advance(void *argument) {
    crew *mine = argument;
    double stiffness = 0.1;
    stokeslet_load load;
    stokeslet_load_defaults(&load, sizeof load);
    load.callback = spring;
    load.user = &stiffness;
    for (int n = 0; n < STEPS; n++)
        for (int i = 0; i < PARTICLES; i++)
            if (stokeslet_step(mine->body, &load, n * mine->step, mine->step, mine->states[i]) <
                0) {
                fprintf(stderr, "%s\n", stokeslet_error_message()); /* this thread's own */
                mine->failed = 1;
                return NULL;
            }
    return NULL;
}

int main(int count, char **words) {
    stokeslet_mobility_options options;
    stokeslet_mobility_options_defaults(&options, sizeof options);
    options.normalize = 1;
    stokeslet_mobility *body;
    if (stokeslet_mobility_read(count > 1 ? words[1] : "-", &options, NULL, &body) < 0) {
        fprintf(stderr, "%s\n", stokeslet_error_message());
        return 1;
    }

    static crew crews[THREADS];
    pthread_t threads[THREADS];
    int started = 0;
    for (; started < THREADS; started++) {
        crews[started] = (crew){.body = body, .step = 0.5};
        for (int i = 0; i < PARTICLES; i++) {
            double *state = crews[started].states[i];
            state[0] = 0.1 * i;
            state[1] = started;
            state[3] = 1;
        }
        if (pthread_create(&threads[started], NULL, advance, &crews[started]))
            break;
    }
    int failed = started < THREADS;
    for (int t = 0; t < started; t++) {
        pthread_join(threads[t], NULL);
        failed |= crews[t].failed;
        for (int i = 0; i < PARTICLES; i++)
            printf("%g %g %g\n", crews[t].states[i][0], crews[t].states[i][1],
                   crews[t].states[i][2]);
    }
    stokeslet_mobility_free(body);
    return failed;
}
