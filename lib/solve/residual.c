#include "solve/residual.h"

#include "core/matrix.h"
#include "core/memory.h"

/* Samples keep this far from the sides of a flat element, whose integrals are singular there, and
 * of any where a slip needs the normal. Else they reach them: a residual may peak on a pole. */
#define MARGIN 0.004

/* A Galerkin residual of any order is largest at the sides. Along and across the element: a row on
 * each long side, then a place off the middle, where an odd residual vanishes, and one above it. */
enum { ROW = 3, MIDDLE = 2 * ROW, ON_ELEMENT, SAMPLES };
static const double places[SAMPLES][2] = {{0, 0},    {0.42, 0}, {1, 0},       {0, 1},
                                          {0.42, 1}, {1, 1},    {0.42, 0.44}, {0.42, 0.44}};

/* The last sample, for the shear, is this share of the element's width into the fluid. */
#define HEIGHT 0.5

#define ELEMENTS_A_BATCH 1024

typedef struct division {
    const stokeslet_level *level;
    size_t each_way, count;
    double margin;
} division;

/* No nearer to the element's own sides than `margin`. */
static stokeslet_element_point point_on(const division *parts, size_t part, double u, double v,
                                        double margin) {
    size_t n = parts->each_way, row = part / n % n, column = part % n;
    u = fmin(fmax(((double)column + u) / (double)n, margin), 1 - margin);
    v = fmin(fmax(((double)row + v) / (double)n, margin), 1 - margin);
    return parts->level->element->point(parts->level, part / (n * n), u, v);
}

static void measure(const division *parts, size_t part, stokeslet_residual *residual) {
    vec3 chords[2];
    double rim_shift = 0;
    for (int d = 0; d < 2; d++) {
        stokeslet_element_point start = point_on(parts, part, d ? 0.5 : 0, d ? 0 : 0.5, 0),
                                end = point_on(parts, part, d ? 0.5 : 1, d ? 1 : 0.5, 0);
        chords[d] = vec3_sub(end.point, start.point);
        rim_shift = fmax(rim_shift, fmax(start.rim_shift, end.rim_shift));
    }
    stokeslet_element_point middle = point_on(parts, part, 0.5, 0.5, 0);
    int d = vec3_norm(chords[1]) > vec3_norm(chords[0]);
    double area = vec3_norm(vec3_cross(chords[0], chords[1])), length = vec3_norm(chords[d]);
    *residual = (stokeslet_residual){.middle = middle.point,
                                     .axis = vec3_unit(chords[d]),
                                     .direction = d,
                                     .length = length,
                                     .width = area / length,
                                     .area = area,
                                     .departure = middle.departure,
                                     .rim_shift = rim_shift};
}

typedef struct samples {
    double *points, *normals, *wanted, *flow;
    uint32_t *bodies;
} samples;

static void release_samples(samples *at) {
    free(at->points);
    free(at->normals);
    free(at->wanted);
    free(at->flow);
    free(at->bodies);
}

static void place_samples(const division *parts, stokeslet_residual *residuals, const samples *at) {
    for (size_t i = 0; i < parts->count; i++) {
        measure(parts, i, residuals + i);
        int long_direction = residuals[i].direction;
        for (size_t k = 0; k < SAMPLES; k++) {
            size_t sample = i * SAMPLES + k;
            stokeslet_element_point here = point_on(parts, i, places[k][long_direction],
                                                    places[k][!long_direction], parts->margin);
            double height = k < ON_ELEMENT ? 0 : HEIGHT * residuals[i].width;
            vec3_store(at->points + 3 * sample, vec3_add_scaled(here.point, height, here.normal));
            vec3_store(at->normals + 3 * sample, here.normal);
            at->bodies[sample] = here.body;
        }
    }
}

static stokeslet_status evaluate(const stokeslet_boundary_velocities *columns,
                                 const double *amplitudes, size_t count, const samples *at) {
    const size_t batch = (size_t)SAMPLES * ELEMENTS_A_BATCH;
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_NEW(values, 3 * columns->columns * (count < batch ? count : batch));
    for (size_t first = 0; first < count; first += batch) {
        stokeslet_surface_points where = {count - first < batch ? count - first : batch,
                                          at->points + 3 * first, at->normals + 3 * first,
                                          at->bodies + first};
        STOKESLET_TRY(columns->evaluate(columns->context, &where, values));
        stokeslet_matrix_multiply(3 * where.count, columns->columns, 1, values, amplitudes,
                                  at->wanted + 3 * first);
    }
    return STOKESLET_OK;
}

/* The boundary velocity is asked for on the surface alone. */
static stokeslet_status evaluate_on_surface(const stokeslet_problem *problem,
                                            const double *amplitudes, size_t elements,
                                            const samples *at) {
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_NEW(points, 3 * elements * SAMPLES);
    for (size_t k = 0; k < elements * SAMPLES; k++) {
        size_t source = k % SAMPLES < ON_ELEMENT ? k : k - ON_ELEMENT + MIDDLE;
        vec3_store(points + 3 * k, vec3_load(at->points + 3 * source));
    }
    samples on_surface = *at;
    on_surface.points = points;
    return evaluate(&problem->velocities, amplitudes, elements * SAMPLES, &on_surface);
}

static void summarize(const double *wanted, const double *flow, double speed,
                      stokeslet_residual *residual) {
    vec3 r[SAMPLES];
    for (size_t k = 0; k < SAMPLES; k++)
        r[k] = vec3_scale(vec3_sub(vec3_load(wanted + 3 * k), vec3_load(flow + 3 * k)), 1 / speed);
    double peak = 0;
    for (size_t k = 0; k < ON_ELEMENT; k++)
        peak = fmax(peak, vec3_norm(r[k]));
    double along = 0,
           across = fmax(vec3_distance(r[MIDDLE], r[1]), vec3_distance(r[MIDDLE], r[ROW + 1]));
    for (size_t k = 0; k < MIDDLE; k++) {
        along = fmax(along, vec3_distance(r[k], r[k - k % ROW + (k + 1) % ROW]));
        across = fmax(across, vec3_distance(r[k], r[k % ROW]));
    }
    residual->across = across / 2;
    residual->along = fmax(along / 2, peak - across / 2);
    residual->strength = residual->rigid =
        hypot(residual->across, residual->along * sqrt(residual->width / residual->length));
    residual->shear = vec3_distance(r[ON_ELEMENT], r[MIDDLE]) / (HEIGHT * residual->width);
}

static stokeslet_status sample_translation(const stokeslet_problem *problem, const division *parts,
                                           stokeslet_level_flow flow, stokeslet_run *run,
                                           stokeslet_residual *residuals) {
    const stokeslet_level *level = parts->level;
    const vec3 direction = STOKESLET_OBLIQUE;
    STOKESLET_SCOPED double *amplitudes = NULL;
    STOKESLET_NEW(amplitudes, level->columns);
    vec3_store(amplitudes, direction);
    flow.amplitudes = amplitudes;
    STOKESLET_TRY(level->element->flow(level, problem->green, &flow, run));
    double wanted[3 * SAMPLES];
    for (size_t k = 0; k < SAMPLES; k++)
        vec3_store(wanted + 3 * k, direction);
    for (size_t i = 0; i < parts->count; i++) {
        stokeslet_residual translated = residuals[i];
        summarize(wanted, flow.velocities + 3 * i * SAMPLES, 1, &translated);
        residuals[i].rigid = translated.strength;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sample_residuals(const stokeslet_problem *problem,
                                            const stokeslet_level *level, size_t divisions,
                                            const double *amplitudes, double sum_tolerance,
                                            stokeslet_run *run, stokeslet_residual *residuals,
                                            double *speed) {
    bool slips = false;
    for (size_t k = problem->velocities.rigid + problem->velocities.strains; k < level->columns;
         k++)
        slips |= amplitudes[k] != 0;
    division parts = {level, divisions, level->count * divisions * divisions,
                      slips || level->element == &stokeslet_flat_element ? MARGIN : 0};
    size_t count = parts.count * SAMPLES;
    STOKESLET_SCOPED_BY(release_samples) samples at = {0};
    STOKESLET_NEW(at.points, 3 * count);
    STOKESLET_NEW(at.normals, 3 * count);
    STOKESLET_NEW(at.wanted, 3 * count);
    STOKESLET_NEW(at.flow, 3 * count);
    STOKESLET_NEW(at.bodies, count);
    place_samples(&parts, residuals, &at);
    STOKESLET_TRY(evaluate_on_surface(problem, amplitudes, parts.count, &at));
    *speed = 0;
    for (const double *u = at.wanted; u < at.wanted + 3 * count; u += 3)
        *speed = fmax(*speed, hypot(hypot(u[0], u[1]), u[2]));
    if (*speed == 0)
        return STOKESLET_OK;
    stokeslet_level_flow flow = {amplitudes, at.points, count, sum_tolerance, at.flow, NULL};
    STOKESLET_TRY(level->element->flow(level, problem->green, &flow, run));
    for (size_t i = 0; i < parts.count; i++)
        summarize(at.wanted + 3 * i * SAMPLES, at.flow + 3 * i * SAMPLES, *speed, residuals + i);
    return slips ? sample_translation(problem, &parts, flow, run, residuals) : STOKESLET_OK;
}
