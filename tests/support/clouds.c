#include "support/clouds.h"

#include "core/random.h"

#include <stdlib.h>
#include <string.h>

#define GOLDEN_ANGLE 2.399963229728653

static double *numbers(size_t count) {
    double *values = calloc(count + 1, sizeof *values);
    if (!values)
        abort();
    return values;
}

static vec3 in_cube(uint64_t *seed) {
    double x = stokeslet_random(seed), y = stokeslet_random(seed), z = stokeslet_random(seed);
    return (vec3){2 * x - 1, 2 * y - 1, 2 * z - 1};
}

static vec3 around_axis(double radius, double angle, double z) {
    return (vec3){radius * cos(angle), radius * sin(angle), z};
}

static vec3 point_of(cloud_shape shape, size_t i, size_t count) {
    double t = ((double)i + 0.5) / (double)count, angle = GOLDEN_ANGLE * (double)i;
    uint64_t own = i, cluster = i % 9;
    switch (shape) {
    case CLOUD_SPHERE:
        return around_axis(2 * sqrt(t * (1 - t)), angle, 1 - 2 * t);
    case CLOUD_DISK:
        return around_axis(sqrt(t), angle, 0);
    case CLOUD_GRADED:
        return around_axis(sqrt(1 - t * t * t), angle, 0);
    case CLOUD_CLUSTERS: {
        double size = 0.3 * pow(10, -0.5 * (double)cluster);
        vec3 center = vec3_scale(in_cube(&cluster), 0.5), direction = vec3_unit(in_cube(&own));
        return vec3_add_scaled(center, size * cbrt(t), direction);
    }
    case CLOUD_THREAD:
        return t < 0.5 ? around_axis(0.3, 40 * t, 2 * t - 1) : (vec3){0, 0, 2 * t - 1};
    default: {
        vec3 x = in_cube(&own);
        return (vec3){round(2 * x.x) / 4, round(2 * x.y) / 4, round(x.z) / 2};
    }
    }
}

double *cloud_points(cloud_shape shape, size_t count) {
    double *points = numbers(3 * count);
    for (size_t i = 0; i < count; i++)
        vec3_store(points + 3 * i, point_of(shape, i, count));
    return points;
}

double *cloud_smooth_forces(const double *points, size_t count, size_t columns) {
    double *forces = numbers(3 * count * columns);
    for (size_t i = 0; i < count; i++) {
        vec3 x = vec3_load(points + 3 * i);
        for (size_t c = 0; c < columns; c++) {
            vec3 axis = {c % 3 == 0, c % 3 == 1, c % 3 == 2};
            vec3 f = c < 3   ? axis
                     : c < 6 ? vec3_cross(axis, x)
                             : vec3_scale(axis, cos(x.x + 0.2 * (double)c * x.y - x.z));
            double *force = forces + 3 * i * columns + c;
            force[0] = f.x, force[columns] = f.y, force[2 * columns] = f.z;
        }
    }
    return forces;
}

double *cloud_noise(size_t count, uint64_t seed) {
    double *values = numbers(count);
    for (size_t i = 0; i < count; i++)
        values[i] = 2 * stokeslet_random(&seed) - 1;
    return values;
}

static void add_pair(stokeslet_kernel kernel, vec3 d, size_t columns, const double *force,
                     double *velocity, double *pressure) {
    double block[6], r = fmax(vec3_norm(d), kernel.radius);
    stokeslet_kernel_block(kernel, d, block);
    for (size_t c = 0; c < columns; c++) {
        vec3 f = {force[c], force[columns + c], force[2 * columns + c]};
        for (int k = 0; k < 3; k++)
            velocity[k * columns + c] += block[stokeslet_block_index(k, 0)] * f.x +
                                         block[stokeslet_block_index(k, 1)] * f.y +
                                         block[stokeslet_block_index(k, 2)] * f.z;
        if (pressure && r > 0)
            pressure[c] += vec3_dot(f, d) / (4 * M_PI * r * r * r);
    }
}

void cloud_plain_sum(const stokeslet_sum_problem *problem, const double *forces, double *velocities,
                     double *pressures) {
    const double *targets = problem->targets ? problem->targets : problem->sources;
    size_t count = problem->targets ? problem->target_count : problem->source_count;
    size_t columns = problem->columns;
    memset(velocities, 0, 3 * count * columns * sizeof *velocities);
    if (pressures)
        memset(pressures, 0, count * columns * sizeof *pressures);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < problem->source_count; j++)
            add_pair(problem->kernel,
                     vec3_sub(vec3_load(targets + 3 * i), vec3_load(problem->sources + 3 * j)),
                     columns, forces + 3 * j * columns, velocities + 3 * i * columns,
                     pressures ? pressures + i * columns : NULL);
}

double cloud_error(const double *values, const double *reference, size_t rows, size_t columns) {
    double worst = 0;
    for (size_t c = 0; c < columns; c++) {
        double difference = 0, size = 0;
        for (size_t i = c; i < rows * columns; i += columns) {
            difference += (values[i] - reference[i]) * (values[i] - reference[i]);
            size += reference[i] * reference[i];
        }
        if (!isfinite(difference))
            return INFINITY;
        if (difference > 0)
            worst = fmax(worst, sqrt(difference / size));
    }
    return worst;
}
