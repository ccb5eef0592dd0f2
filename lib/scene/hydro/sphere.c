#include "scene/hydro/sphere.h"

#include "core/gauss.h"
#include "scene/hydro/ambient.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES, FIRST_MODES = 9, MOST_RINGS = 14 };

/* The rule has twice as many nodes on each ring, and is exact to a degree under that number. */
static const size_t rings_of_rank[STOKESLET_RANKS] = {0, 2, 3, 4, 5, 7, 10, MOST_RINGS};

/* The mode of each of the first amplitudes: the harmonics of degree 1 are z, x and y. */
static const size_t first_modes[FIRST_MODES] = {4, 7, 1, 5, 8, 2, 0, 3, 6};

size_t stokeslet_sphere_degree(int rank) {
    return rings_of_rank[rank];
}

void stokeslet_sort_sphere_modes(size_t columns, bool to_modes, double *values) {
    for (size_t j = 0; j < columns; j++) {
        double sorted[FIRST_MODES];
        for (size_t k = 0; k < FIRST_MODES; k++)
            sorted[to_modes ? first_modes[k] : k] =
                values[(to_modes ? k : first_modes[k]) * columns + j];
        for (size_t k = 0; k < FIRST_MODES; k++)
            values[k * columns + j] = sorted[k];
    }
}

/* Three rows of all the modes, times the node's area. The last V is left out: its components have a
 * degree more than the rule can tell from lower ones. */
static void fill_node(size_t degree, double cosine, double azimuth, double area, double *rows) {
    size_t step = stokeslet_mode_count(degree);
    double profiles[3 * STOKESLET_FAMILIES * MOST_RINGS];
    for (size_t order = 0; order <= degree; order++) {
        size_t count = stokeslet_profile_count(order, degree), index;
        stokeslet_traction_profiles(order, degree, cosine, profiles);
        for (size_t k = 0; k < 2 * count; k++) {
            size_t at = k < count ? k : k - count, family = at % STOKESLET_FAMILIES;
            size_t l = stokeslet_least_degree(order) + at / STOKESLET_FAMILIES;
            double scale = stokeslet_profile_mode(l, order, family, k >= count, &index) * area /
                           sqrt(order ? M_PI : 2 * M_PI);
            if (l == degree && family == STOKESLET_V)
                continue;
            double phase = (double)order * azimuth - (k >= count ? M_PI_2 : 0);
            double away = scale * profiles[at] * cos(phase);
            double around = scale * profiles[count + at] * sin(phase);
            rows[index] += away * cos(azimuth) - around * sin(azimuth);
            rows[step + index] += away * sin(azimuth) + around * cos(azimuth);
            rows[2 * step + index] += scale * profiles[2 * count + at] * cos(phase);
        }
    }
    for (size_t axis = 0; axis < 3; axis++)
        stokeslet_sort_sphere_modes(1, false, rows + axis * step);
}

stokeslet_status stokeslet_reduce_sphere(int rank, stokeslet_reduced_model *model) {
    size_t rings = rings_of_rank[rank], around = 2 * rings, width = stokeslet_mode_count(rings);
    double places[MOST_RINGS], weights[MOST_RINGS];
    STOKESLET_TRY(stokeslet_model_allocate(rings * around, width, 0, model));
    stokeslet_gauss_legendre((int)rings, places, weights);
    for (size_t i = 0; i < model->count; i++) {
        double cosine = 2 * places[i / around] - 1, sine = sqrt(1 - cosine * cosine);
        double azimuth = 2 * M_PI * (double)(i % around) / (double)around;
        model->points[i] = (vec3){sine * cos(azimuth), sine * sin(azimuth), cosine};
        fill_node(rings, cosine, azimuth, 4 * M_PI * weights[i / around] / (double)around,
                  model->forces + 3 * i * width);
    }
    model->spacing = 0.7 * M_PI / (double)rings;
    for (size_t k = 0; k < RIGID; k++)
        model->factor[k * (RIGID + 1)] = sqrt((k < 3 ? 6 : 8) * M_PI);
    return STOKESLET_OK;
}

void stokeslet_drive_sphere(const stokeslet_reduced_model *model, double radius, quat orientation,
                            const double *gradient, const stokeslet_body_slip *slip,
                            double amplitudes[STOKESLET_DRIVEN_MODES]) {
    bool squirms = slip && (slip->squirmer[0] != 0 || slip->squirmer[1] != 0);
    memset(amplitudes, 0, STOKESLET_DRIVEN_MODES * sizeof *amplitudes);
    for (size_t i = 0; i < model->count && (gradient || squirms); i++) {
        double normal[3], u[3] = {0};
        vec3_store(normal, quat_unrotate(orientation, model->points[i]));
        if (squirms)
            stokeslet_squirmer_slip((double[]){slip->squirmer[0], slip->squirmer[1]}, 1, normal,
                                    normal, u);
        vec3 velocity = quat_rotate(orientation, vec3_load(u));
        if (gradient)
            velocity = vec3_add_scaled(velocity, -radius,
                                       stokeslet_strain_flow(gradient, model->points[i]));
        vec3_store(u, vec3_scale(velocity, sqrt(radius)));
        for (size_t k = 0; k < 3 * STOKESLET_DRIVEN_MODES; k++)
            amplitudes[k / 3] += model->forces[(3 * i + k % 3) * model->width + k / 3] * u[k % 3];
    }
}
