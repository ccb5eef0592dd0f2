/* The missing resistance is the energy of the residual that is left on the surface. That residual
 * has no mean on any panel, so its energy is local: a wave of wavenumber k on a plane takes a
 * traction of 4 k times its amplitude, or 2 k if it slides along its own crests. Eight samples on
 * each panel, a 3 x 3 Gauss rule less its middle, give the odd and the even wave in each direction.
 */
#include "solve/panel/estimate.h"

#include "core/memory.h"
#include "solve/panel/field.h"

#include <string.h>

#define CHUNK 256

/* The energies of the residual behind a sawtooth error of the traction, and behind a parabolic one,
 * on an endless row of panels: pi zeta(3) and pi zeta(5) over the squares of what is sampled. */
#define ODD_ENERGY 4.12
#define EVEN_ENERGY 1.2

/* Three odd waves and two even ones in each direction, by three components. */
#define WAVES 5
#define TERMS (3 * WAVES)

static const double places[3] = {0.1127016653792583, 0.5, 0.8872983346207417};

static size_t sample_index(int direction, int along, int across) {
    int index = direction ? 3 * along + across : 3 * across + along;
    return (size_t)(index > 4 ? index - 1 : index);
}

typedef struct job {
    const stokeslet_panel_level *level;
    double *residuals; /* samples x 3 x columns */
    double *chunk_sums;
    stokeslet_indicator *parts;
} job;

/* Beside a singular side some energy is in shorter waves than the samples see: about as much again
 * at a rim, and half as much at a right angle. Fitted to finely solved bodies. */
static double unseen(const float powers[4], int direction) {
    float power = fminf(powers[stokeslet_panel_side(direction, 0)],
                        powers[stokeslet_panel_side(direction, 1)]);
    return power < 2 ? (2 - power) * (2 - power) : 0;
}

/* Rows t with the energy of that direction's waves equal to the sum of t^T t. */
static void wave_terms(const job *j, size_t i, int direction, double *terms) {
    const stokeslet_panel_geometry *g = j->level->set.geometry + i;
    const float *powers = j->level->set.panels[i].powers;
    size_t m = j->level->columns;
    const double *residuals = j->residuals + STOKESLET_SAMPLES * 3 * m * i;
    vec3 crest = vec3_sub(stokeslet_panel_point_along(g->corners, direction, 0.5, 1),
                          stokeslet_panel_point_along(g->corners, direction, 0.5, 0));
    vec3 axes[3] = {vec3_unit(crest), g->normal, vec3_cross(vec3_unit(crest), g->normal)};
    double scale = vec3_norm(crest) * (1 + unseen(powers, 0) + unseen(powers, 1));
    if (direction == g->along)
        scale *= j->level->isolation[i];
    for (int wave = 0; wave < WAVES; wave++) {
        bool odd = wave < 3;
        int across = odd ? wave : 2 * (wave - 3);
        double share = !odd ? 0.5 : across == 1 ? 8.0 / 18 : 5.0 / 18;
        const double *start = residuals + 3 * m * sample_index(direction, 0, across);
        const double *middle = residuals + 3 * m * sample_index(direction, 1, across);
        const double *end = residuals + 3 * m * sample_index(direction, 2, across);
        double weight = sqrt(scale * share * (odd ? ODD_ENERGY : EVEN_ENERGY));
        for (size_t mode = 0; mode < m; mode++) {
            double amplitude[3];
            for (size_t a = 0, k = mode; a < 3; a++, k += m)
                amplitude[a] = odd ? (end[k] - start[k]) / 2 : (end[k] + start[k]) / 2 - middle[k];
            for (int a = 0; a < 3; a++)
                terms[(3 * wave + a) * m + mode] =
                    weight * (a ? 2 : M_SQRT2) * vec3_dot(axes[a], vec3_load(amplitude));
        }
    }
}

static void add_energy(size_t m, const double *terms, double *energy) {
    for (size_t t = 0; t < TERMS; t++)
        for (size_t a = 0; a < m; a++)
            for (size_t b = 0; b < m; b++)
                energy[a * m + b] += terms[t * m + a] * terms[t * m + b];
}

static stokeslet_status total_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t m = j->level->columns;
    STOKESLET_SCOPED double *terms = NULL;
    STOKESLET_NEW(terms, TERMS * m);
    for (size_t k = 2 * begin; k < 2 * end; k++) {
        wave_terms(j, k / 2, (int)(k % 2), terms);
        add_energy(m, terms, j->chunk_sums + begin / CHUNK * m * m);
    }
    return STOKESLET_OK;
}

static stokeslet_status parts_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t m = j->level->columns;
    STOKESLET_SCOPED double *terms = NULL;
    STOKESLET_NEW(terms, (TERMS + m) * m);
    for (size_t k = 2 * begin; k < 2 * end; k++) {
        double *energy = memset(terms + TERMS * m, 0, m * m * sizeof *terms), part = 0;
        wave_terms(j, k / 2, (int)(k % 2), terms);
        add_energy(m, terms, energy);
        for (size_t e = 0; e < m * m; e++)
            part += j->level->emphasis[e] * energy[e];
        j->parts[k / 2][k % 2] = (float)part;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_estimate_deficit(const stokeslet_panel_work *work,
                                            stokeslet_panel_level *level,
                                            stokeslet_indicator *parts) {
    const stokeslet_panel_set *set = &level->set;
    stokeslet_run *run = work->run;
    size_t count = set->count, m = level->columns, chunks = (count + CHUNK - 1) / CHUNK;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_SCOPED double *residuals = NULL;
    STOKESLET_SCOPED double *wanted = NULL;
    STOKESLET_SCOPED double *chunk_sums = NULL;
    STOKESLET_TRY(stokeslet_run_report(run, "estimating the error", 0));
    STOKESLET_NEW(targets, 3 * STOKESLET_SAMPLES * count);
    STOKESLET_NEW(residuals, 3 * STOKESLET_SAMPLES * count * m);
    STOKESLET_NEW(chunk_sums, chunks * m * m);
    STOKESLET_NEW(level->deficit, m * m);
    STOKESLET_NEW(level->emphasis, m * m);
    for (size_t i = 0; i < count; i++)
        for (int u = 0; u < 3; u++)
            for (int v = 0; v < 3; v++)
                if (u != 1 || v != 1)
                    vec3_store(targets + 3 * (STOKESLET_SAMPLES * i + sample_index(0, u, v)),
                               stokeslet_panel_point(set->panels[i].corners, places[u], places[v]));
    stokeslet_field field = {.width = m,
                             .forces = level->forces,
                             .targets = targets,
                             .target_count = STOKESLET_SAMPLES * count,
                             .samples = true,
                             .sum_tolerance = level->sum_tolerance,
                             .velocities = residuals,
                             .green = work->problem->green};
    STOKESLET_TRY(stokeslet_panel_field(set, &field, run));
    STOKESLET_NEW(wanted, 3 * STOKESLET_SAMPLES * count * m);
    STOKESLET_TRY(
        stokeslet_panel_velocities(work->problem, set, targets, STOKESLET_SAMPLES, wanted));
    for (size_t k = 0; k < 3 * STOKESLET_SAMPLES * count * m; k++)
        residuals[k] -= wanted[k];
    job j = {level, residuals, chunk_sums, parts};
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, total_chunk, &j));
    for (size_t k = 0; k < chunks * m * m; k++)
        level->deficit[k % (m * m)] += chunk_sums[k];
    level->deficit_size = stokeslet_yardstick_measure(work->yardstick, level->deficit);
    stokeslet_yardstick_emphasize(work->yardstick, level->deficit, level->emphasis);
    return stokeslet_parallel_for(run, count, CHUNK, parts_chunk, &j);
}
