#include "solve/images.h"

#include "core/memory.h"

#include <string.h>

enum { SOURCES, TARGETS };

#define CHUNK 256

static const stokeslet_bead_sizes of_points[2] = {{0}};

static double radius_of(stokeslet_bead_sizes sizes, size_t i) {
    return sizes.radii ? sizes.radii[i] : sizes.radius;
}

/* In the plane's axes, with heights times `sign`. */
static void to_plane(const stokeslet_image_sum *sum, const stokeslet_green_function *green,
                     const double *points, size_t count, double sign, double *placed) {
    for (size_t i = 0; i < count; i++) {
        vec3 point = mat3_apply(sum->axes, vec3_load(points + 3 * i));
        point.z = sign * fmax(point.z + green->height, 0);
        vec3_store(placed + 3 * i, point);
    }
}

static stokeslet_status create_sums(stokeslet_image_sum *sum, bool no_slip,
                                    stokeslet_sum_problem problem, stokeslet_run *run) {
    const stokeslet_bead_sizes *sizes = sum->sizes;
    for (int s = 0; s < (sizes[SOURCES].radii ? 2 : 1); s++)
        for (int t = 0; t < (sizes[TARGETS].radii ? 2 : 1); t++) {
            stokeslet_image_kernel image = {no_slip, s ? 0 : pow(sizes[SOURCES].radius, 2) / 3,
                                            t ? 0 : pow(sizes[TARGETS].radius, 2) / 3};
            STOKESLET_TRY(stokeslet_sum_create_images(&problem, &image, run, &sum->sums[s][t]));
        }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_image_sum_prepare(stokeslet_image_sum *sum,
                                             const stokeslet_green_function *green,
                                             const stokeslet_point_flow *flow,
                                             const stokeslet_bead_sizes sizes[2],
                                             stokeslet_run *run) {
    vec3 first = vec3_perpendicular(green->normal);
    vec3_store(sum->axes, first), vec3_store(sum->axes + 3, vec3_cross(green->normal, first));
    vec3_store(sum->axes + 6, green->normal);
    sum->columns = flow->columns;
    sum->counts[SOURCES] = flow->source_count, sum->counts[TARGETS] = flow->target_count;
    for (int end = SOURCES; end <= TARGETS; end++) {
        sum->sizes[end] = sizes[end];
        for (size_t i = 0; sizes[end].radii && i < sum->counts[end]; i++)
            sum->sizes[end].radius = fmax(sum->sizes[end].radius, sizes[end].radii[i]);
    }
    STOKESLET_SCOPED double *sources = NULL;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_NEW(sources, 3 * flow->source_count);
    STOKESLET_NEW(targets, 3 * flow->target_count);
    STOKESLET_NEW_UNSET(sum->forces, 3 * flow->columns * flow->source_count);
    STOKESLET_NEW_UNSET(sum->velocities, 3 * flow->columns * flow->target_count);
    to_plane(sum, green, flow->sources, flow->source_count, -1, sources);
    to_plane(sum, green, flow->targets, flow->target_count, 1, targets);
    stokeslet_sum_problem problem = {.sources = sources,
                                     .source_count = flow->source_count,
                                     .targets = targets,
                                     .target_count = flow->target_count,
                                     .columns = flow->columns,
                                     .tolerance = flow->tolerance};
    return create_sums(sum, green->no_slip, problem, run);
}

void stokeslet_image_sum_release(stokeslet_image_sum *sum) {
    for (int k = 0; k < 4; k++)
        stokeslet_sum_free_at(&sum->sums[k / 2][k % 2]);
    free(sum->forces);
    free(sum->velocities);
    free(sum->pressures);
}

/* One of the sums, by the size that it takes at either end. */
typedef struct term {
    const stokeslet_image_sum *sum;
    int sizes[2];
    const double *forces;
    double *velocities, *pressures;
} term;

static double weight_of(const term *t, int end, size_t i) {
    double ratio =
        t->sum->sizes[end].radii ? t->sum->sizes[end].radii[i] / t->sum->sizes[end].radius : 1;
    return t->sizes[end] ? 1 - ratio * ratio : ratio * ratio;
}

static stokeslet_status mirror_forces(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const term *t = context;
    size_t m = t->sum->columns;
    memset(t->sum->forces + 3 * m * begin, 0, 3 * m * (end - begin) * sizeof(double));
    for (size_t i = begin; i < end; i++) {
        double block[9], weight = weight_of(t, SOURCES, i);
        for (size_t k = 0; k < 9; k++)
            block[k] = (k < 6 ? weight : -weight) * t->sum->axes[k];
        stokeslet_general_block_add(block, m, t->forces + 3 * m * i, t->sum->forces + 3 * m * i);
    }
    return STOKESLET_OK;
}

static stokeslet_status turn_back(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const term *t = context;
    size_t m = t->sum->columns;
    for (size_t i = begin; i < end; i++) {
        double block[9], weight = weight_of(t, TARGETS, i);
        for (size_t k = 0; k < 9; k++)
            block[k] = weight * t->sum->axes[k % 3 * 3 + k / 3];
        stokeslet_general_block_add(block, m, t->sum->velocities + 3 * m * i,
                                    t->velocities + 3 * m * i);
        for (size_t k = m * i; t->pressures && k < m * (i + 1); k++)
            t->pressures[k] += weight * t->sum->pressures[k];
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_image_sum_add(stokeslet_image_sum *sum, stokeslet_run *run,
                                         const double *forces, double *velocities,
                                         double *pressures) {
    if (pressures && !sum->pressures)
        STOKESLET_NEW_UNSET(sum->pressures, sum->columns * sum->counts[TARGETS]);
    for (int k = 0; k < 4; k++) {
        term t = {sum, {k / 2, k % 2}, forces, velocities, pressures};
        if (!sum->sums[k / 2][k % 2])
            continue;
        STOKESLET_TRY(stokeslet_parallel_for(run, sum->counts[SOURCES], CHUNK, mirror_forces, &t));
        STOKESLET_TRY(stokeslet_sum_apply(sum->sums[k / 2][k % 2], run, sum->forces,
                                          sum->velocities, pressures ? sum->pressures : NULL));
        STOKESLET_TRY(stokeslet_parallel_for(run, sum->counts[TARGETS], CHUNK, turn_back, &t));
    }
    return STOKESLET_OK;
}

typedef struct plain_sum {
    const stokeslet_green_function *green;
    const stokeslet_point_flow *flow;
    const stokeslet_bead_sizes *sizes;
} plain_sum;

static stokeslet_status add_in_double(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const plain_sum *s = context;
    const stokeslet_point_flow *flow = s->flow;
    size_t m = flow->columns;
    for (size_t i = begin; i < end; i++) {
        stokeslet_image_end target = {
            stokeslet_within_fluid(s->green, vec3_load(flow->targets + 3 * i)),
            radius_of(s->sizes[TARGETS], i)};
        for (size_t j = 0; j < flow->source_count; j++) {
            stokeslet_image_end source = {vec3_load(flow->sources + 3 * j),
                                          radius_of(s->sizes[SOURCES], j)};
            double block[9];
            vec3 pressure = {0};
            stokeslet_image_block(s->green, target, source, block,
                                  flow->pressures ? &pressure : NULL);
            stokeslet_general_block_add(block, m, flow->forces + 3 * m * j,
                                        flow->velocities + 3 * m * i);
            if (flow->pressures)
                stokeslet_pressure_add(pressure, m, flow->forces + 3 * m * j,
                                       flow->pressures + m * i);
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_add_image_flow(const stokeslet_green_function *green,
                                          const stokeslet_point_flow *flow,
                                          const stokeslet_bead_sizes sizes[2], stokeslet_run *run) {
    if (!green)
        return STOKESLET_OK;
    sizes = sizes ? sizes : of_points;
    if (flow->tolerance == 0)
        return stokeslet_parallel_for(run, flow->target_count, 16, add_in_double,
                                      &(plain_sum){green, flow, sizes});
    STOKESLET_SCOPED_BY(stokeslet_image_sum_release) stokeslet_image_sum sum = {0};
    STOKESLET_TRY(stokeslet_image_sum_prepare(&sum, green, flow, sizes, run));
    return stokeslet_image_sum_add(&sum, run, flow->forces, flow->velocities, flow->pressures);
}
