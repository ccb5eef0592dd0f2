/* The resistance that a Galerkin solution misses is the energy of its residual, the velocity that
 * is left on the surface. That has no mean on any panel, so its energy is local: a wave of
 * wavenumber k on a plane takes a traction of 4 k times its amplitude, or 2 k if it slides along
 * its own crests. Eight samples on each panel, a 3 x 3 Gauss rule less its middle, give four waves
 * in each direction. Each has an energy, and a doubt about it that the result claims as its error.
 */
#include "solve/panel/estimate.h"

#include "core/memory.h"
#include "solve/panel/field.h"
#include "solve/tall.h"

#define CHUNK 64

/* The error of a sum is smooth over a panel, and adds under 1% to the waves. */
#define SUM_LOOSENING 4

/* Odd or even along the direction; then odd along it, and odd or even across it. */
enum { ODD, EVEN, TWISTED, BOWED, WAVES };
_Static_assert(2 * WAVES == STOKESLET_SAMPLES, "the waves take the place of the samples");

typedef struct energy {
    double likely, doubt;
} energy;

/* Energies per squared amplitude and length of crest. On an endless row of rectangles the first two
 * would be 4.12 and 1.2, but neighbors' errors are not in step, and an even wave is also the sign
 * of shorter ones that the samples miss. The likely values are least-squares fits to finely solved
 * bodies, at deficits of 5e-4 to 8e-3. The doubts trade panels for safety: they keep the largest
 * ratio that `make calibrate` prints near 0.7. */
static const energy on_quadrilateral[WAVES] = {{3, 1.1}, {1.6, 0.8}};
static const energy on_triangle[WAVES] = {{1.6, 0.6}, {1.3, 0.5}};

/* More: on a triangle at a rim, and for each unit of isolation past 1. */
static const energy on_singular_triangle[WAVES] = {{0.3, 0.5}, {0.3, 0.5}};
static const energy on_fiber[WAVES] = {{13, 9}, {13, 9}};

/* Along a slender panel the error may be a line of force, whose energy goes with the length over
 * its logarithm, and more so toward a singular end or beside a singular side. The waves across it
 * show that force itself, and go with the length. */
static const energy on_line[WAVES] = {{0.08, 0.06}};
static const energy toward_edge[WAVES] = {{1, 1}, {1.5, 1.2}};
static const energy beside_edge[WAVES] = {{0.6, 0.5}};
static const energy about_line[WAVES] = {[TWISTED] = {3.2, 2}, [BOWED] = {6, 4}};

/* In place of all those, for the share of a wave that two surfaces have in common. */
static const energy on_twins[WAVES] = {{0.7, 0.6}, {1, 1.5}};

/* Large panels hold too few waves for those fits, so the doubt grows with the deficit, at this rate
 * and by at most this much. It is set by the calibration at 1e-2, and by first levels. */
#define COARSE_DOUBT 25
#define MOST_COARSE_DOUBT 1.5

/* In a film the errors of neighbors are in step, and the fits fall short by up to a third. This
 * multiplies the doubt there. */
#define FILM_DOUBT 1.3

/* Two surfaces share a wave as exp(-k gap), with k about this over the panel's span. */
#define WAVENUMBER 3

static const double places[3] = {0.1127016653792583, 0.5, 0.8872983346207417};

static size_t sample_index(int direction, int along, int across) {
    int index = direction ? 3 * along + across : 3 * across + along;
    return (size_t)(index > 4 ? index - 1 : index);
}

/* 1 at a rim, 0.44 at a right angle, and 0 where the traction is not singular. */
static double singularity(const float powers[4], int direction) {
    double power = fminf(powers[stokeslet_panel_side(direction, 0)],
                         powers[stokeslet_panel_side(direction, 1)]);
    return power < 2 ? (2 - power) * (2 - power) : 0;
}

static void add_energies(double share, const energy parts[WAVES], energy waves[WAVES]) {
    for (int wave = 0; wave < WAVES; wave++) {
        waves[wave].likely += share * parts[wave].likely;
        waves[wave].doubt += share * parts[wave].doubt;
    }
}

static void weigh_waves(const stokeslet_panel_level *level, size_t i, int direction, double span,
                        double crest, energy waves[WAVES]) {
    const stokeslet_panel_geometry *g = level->set.geometry + i;
    stokeslet_neighborhood around = level->neighborhoods[i];
    double ahead = singularity(level->set.panels[i].powers, direction);
    double beside = singularity(level->set.panels[i].powers, !direction);
    double own = around.clearance < 4 * span
                     ? crest / (1 + exp(-WAVENUMBER * around.clearance / span))
                     : crest;
    double slender = fmax(span / crest - 1, 0),
           line = slender > 0 ? own * slender / log(2 + span / crest) : 0;
    bool triangle = g->plane.sides == 3;
    add_energies(own, triangle ? on_triangle : on_quadrilateral, waves);
    add_energies(triangle ? own * fmax(ahead, beside) : 0, on_singular_triangle, waves);
    add_energies(direction == g->along ? own * (around.isolation - 1) : 0, on_fiber, waves);
    add_energies(line, on_line, waves);
    add_energies(line * ahead, toward_edge, waves);
    add_energies(line * beside, beside_edge, waves);
    add_energies(own * slender, about_line, waves);
    add_energies(crest - own, on_twins, waves);
}

/* One number of each sample, `stride` apart, to the waves' amplitudes. */
static void find_amplitudes(const double *samples, size_t stride, int direction,
                            double amplitudes[WAVES]) {
    double odd[3], even = 0;
#pragma GCC unroll 3
    for (int across = 0; across < 3; across++) {
        double start = samples[stride * sample_index(direction, 0, across)];
        double end = samples[stride * sample_index(direction, 2, across)];
        odd[across] = (end - start) / 2;
        if (across != 1)
            even += (start + end) / 4 - samples[stride * sample_index(direction, 1, across)] / 2;
    }
    amplitudes[ODD] = (5 * odd[0] + 8 * odd[1] + 5 * odd[2]) * (1.0 / 18);
    amplitudes[EVEN] = even;
    amplitudes[TWISTED] = (odd[2] - odd[0]) / 2;
    amplitudes[BOWED] = (odd[2] + odd[0]) / 2 - odd[1];
}

/* Both arrays are panels x 8 x 3 x columns, and hold the flow and the boundary velocity at the
 * samples. They become rows t, with the deficit and the doubt the sums of t^T t. */
typedef struct job {
    const stokeslet_panel_level *level;
    double *likely, *doubt;
} job;

static inline __attribute__((always_inline)) void write_waves(const job *j, size_t i, int direction,
                                                              const double *residuals) {
    const stokeslet_panel_geometry *g = j->level->set.geometry + i;
    size_t m = j->level->columns, first = (2 * i + (size_t)direction) * WAVES * 3 * m;
    vec3 crest = vec3_sub(stokeslet_panel_point_along(g->corners, direction, 0.5, 1),
                          stokeslet_panel_point_along(g->corners, direction, 0.5, 0));
    double span = vec3_distance(stokeslet_panel_point_along(g->corners, direction, 1, 0.5),
                                stokeslet_panel_point_along(g->corners, direction, 0, 0.5));
    energy waves[WAVES] = {{0}};
    weigh_waves(j->level, i, direction, span, vec3_norm(crest), waves);
    double widening = j->level->film && j->level->film[i].width > 0 ? FILM_DOUBT : 1;
    for (int wave = 0; wave < WAVES; wave++)
        waves[wave] =
            (energy){2 * sqrt(waves[wave].likely), 2 * sqrt(widening * waves[wave].doubt)};
    /* Taking this much of the part along the crests away halves its square. */
    vec3 sliding = vec3_scale(vec3_unit(crest), sqrt(1 - M_SQRT1_2));
    for (size_t c = 0; c < m; c++) {
        double amplitudes[3][WAVES];
        for (size_t axis = 0; axis < 3; axis++)
            find_amplitudes(residuals + axis * m + c, 3 * m, direction, amplitudes[axis]);
        for (size_t wave = 0; wave < WAVES; wave++) {
            vec3 a = {amplitudes[0][wave], amplitudes[1][wave], amplitudes[2][wave]};
            a = vec3_add_scaled(a, -vec3_dot(a, sliding), sliding);
            double *likely = j->likely + first + 3 * wave * m + c,
                   *doubt = j->doubt + first + 3 * wave * m + c;
            energy root = waves[wave];
            likely[0] = root.likely * a.x, likely[m] = root.likely * a.y,
            likely[2 * m] = root.likely * a.z;
            doubt[0] = root.doubt * a.x, doubt[m] = root.doubt * a.y,
            doubt[2 * m] = root.doubt * a.z;
        }
    }
}

static stokeslet_status find_waves(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t size = 3 * STOKESLET_SAMPLES * j->level->columns;
    STOKESLET_SCOPED double *residuals = NULL;
    STOKESLET_NEW(residuals, size);
    for (size_t i = begin; i < end; i++) {
        for (size_t k = 0; k < size; k++)
            residuals[k] = j->likely[i * size + k] - j->doubt[i * size + k];
        write_waves(j, i, 0, residuals);
        write_waves(j, i, 1, residuals);
    }
    return STOKESLET_OK;
}

static stokeslet_status sample_surface(const stokeslet_panel_work *work,
                                       stokeslet_panel_level *level, job *j) {
    const stokeslet_panel_set *set = &level->set;
    size_t samples = STOKESLET_SAMPLES * set->count;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_NEW_UNSET(targets, 3 * samples);
    for (size_t i = 0; i < set->count; i++)
        for (int u = 0; u < 3; u++)
            for (int v = 0; v < 3; v++)
                if (u != 1 || v != 1)
                    vec3_store(targets + 3 * (STOKESLET_SAMPLES * i + sample_index(0, u, v)),
                               stokeslet_panel_point(set->panels[i].corners, places[u], places[v]));
    STOKESLET_NEW_UNSET(j->likely, 3 * samples * level->columns);
    stokeslet_field field = {.width = level->columns,
                             .forces = level->forces,
                             .targets = targets,
                             .target_count = samples,
                             .near = &level->near,
                             .sum_tolerance = SUM_LOOSENING * level->sum_tolerance,
                             .velocities = j->likely,
                             .green = work->problem->green};
    STOKESLET_TRY(stokeslet_panel_field(set, &field, work->run));
    stokeslet_near_release(&level->near);
    STOKESLET_NEW_UNSET(j->doubt, 3 * samples * level->columns);
    return stokeslet_panel_velocities(work->problem, set, targets, STOKESLET_SAMPLES, j->doubt);
}

static void job_release(job *j) {
    free(j->likely);
    free(j->doubt);
}

static double widening_at(double deficit) {
    return 1 + fmin(COARSE_DOUBT * deficit, MOST_COARSE_DOUBT);
}

double stokeslet_deficit_share(const stokeslet_panel_level *level, double share) {
    double wanted = share * widening_at(level->deficit_size), found = share;
    for (int pass = 0; pass < 5; pass++)
        found = wanted / widening_at(found * level->deficit_size);
    return fmin(found, sqrt(sqrt(share)));
}

stokeslet_status stokeslet_estimate_deficit(const stokeslet_panel_work *work,
                                            stokeslet_panel_level *level,
                                            stokeslet_indicator *parts, double *doubt) {
    size_t count = level->set.count, m = level->columns;
    STOKESLET_SCOPED_BY(job_release) job j = {.level = level};
    STOKESLET_TRY(stokeslet_run_report(work->run, "estimating the error", 0));
    STOKESLET_NEW(level->deficit, m * m);
    STOKESLET_NEW(level->emphasis, m * m);
    STOKESLET_TRY(sample_surface(work, level, &j));
    STOKESLET_TRY(stokeslet_parallel_for(work->run, count, CHUNK, find_waves, &j));
    stokeslet_tall shape = {3 * STOKESLET_SAMPLES * count, m, work->run};
    STOKESLET_TRY(stokeslet_tall_gram(shape, j.likely, j.likely, level->deficit));
    STOKESLET_TRY(stokeslet_tall_gram(shape, j.doubt, j.doubt, doubt));
    level->deficit_size = stokeslet_yardstick_measure(work->yardstick, level->deficit);
    double widening = widening_at(level->deficit_size);
    level->doubt = widening * stokeslet_yardstick_measure(work->yardstick, doubt);
    stokeslet_yardstick_emphasize(work->yardstick, doubt, level->emphasis);
    STOKESLET_TRY(stokeslet_tall_combine(shape, NULL, j.doubt, level->emphasis, j.likely));
    for (size_t k = 0, size = 3 * m * WAVES; k < 2 * count; k++) {
        double part = 0;
        for (size_t e = k * size; e < (k + 1) * size; e++)
            part += j.likely[e] * j.doubt[e];
        parts[k / 2][k % 2] = (float)(widening * part);
    }
    return STOKESLET_OK;
}
