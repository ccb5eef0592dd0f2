/* The blocks are Gauss's rule on a meridian of the smaller sphere, with the other along +z. */
#include "scene/hydro/sphere_pair.h"

#include "core/gauss.h"
#include "core/memory.h"
#include "core/product.h"

#include <string.h>

/* Of the central differences in a wall's image, times the degree. They are then good to 1e-9. */
#define STEP 5e-5

/* The images of the two spheres in each other end at the foci of their bispherical coordinates. */
double stokeslet_mode_decay(double radius, double other, double gap) {
    double excess = isinf(other) ? gap : gap * (other + gap / 2) / (radius + other + gap);
    return acosh(1 + excess / radius);
}

static size_t lower_degree(const stokeslet_sphere_pair *pair) {
    return pair->degrees[0] < pair->degrees[1] ? pair->degrees[0] : pair->degrees[1];
}

static size_t higher_degree(const stokeslet_sphere_pair *pair) {
    return pair->degrees[0] + pair->degrees[1] - lower_degree(pair);
}

static size_t block_size(const stokeslet_sphere_pair *pair, size_t order) {
    return stokeslet_profile_count(order, pair->degrees[0]) *
           stokeslet_profile_count(order, pair->degrees[1]);
}

static size_t entry_count(const stokeslet_sphere_pair *pair) {
    size_t count = 0;
    for (size_t order = 0; order <= lower_degree(pair); order++)
        count += block_size(pair, order);
    return count;
}

double stokeslet_sphere_pair_bytes(const stokeslet_sphere_pair *pair) {
    return ((double)entry_count(pair) + pow((double)higher_degree(pair) + 1, 3)) * sizeof(double);
}

/* The mirror image of a unit sphere's flow, with the plane that far along the axis. Four rows, of
 * which the last is the pressure. */
static void mirror_flow(size_t order, size_t degree, double height, double across, double along,
                        double *rows) {
    size_t count = stokeslet_profile_count(order, degree);
    stokeslet_flow_profiles(order, degree, across, 2 * height - along, rows, rows + 3 * count);
    for (size_t k = 2 * count; k < 3 * count; k++)
        rows[k] = -rows[k];
}

/* Lorentz's reflection: with v the mirrored flow, p its pressure and z the distance past the wall,
 * the image is -(v_x, v_y, -v_z) - 2 z grad v_z + z^2 grad p. spare has room for 12 rows. */
static void wall_image(size_t order, size_t degree, double height, double across, double along,
                       double *spare, double *image) {
    size_t count = stokeslet_profile_count(order, degree);
    double z = along - height, step = STEP / (double)degree;
    double *here = spare, *before = spare + 4 * count, *after = spare + 8 * count;
    mirror_flow(order, degree, height, across, along, here);
    for (size_t axis = 0; axis < 3; axis += 2) {
        double sideways = axis ? 0 : step, ahead = step - sideways;
        mirror_flow(order, degree, height, across - sideways, along - ahead, before);
        mirror_flow(order, degree, height, across + sideways, along + ahead, after);
        for (size_t k = 0; k < count; k++)
            image[axis * count + k] = (axis ? 1 : -1) * here[axis * count + k] +
                                      (z * z * (after[3 * count + k] - before[3 * count + k]) -
                                       2 * z * (after[2 * count + k] - before[2 * count + k])) /
                                          (2 * step);
    }
    for (size_t k = 0; k < count; k++)
        image[count + k] =
            -here[count + k] -
            (double)order / across * (z * z * here[3 * count + k] - 2 * z * here[2 * count + k]);
}

/* At a point of side 0. */
static void facing_flow(const stokeslet_sphere_pair *pair, size_t order, double cosine,
                        double *spare, double *flow) {
    double sine = sqrt(1 - cosine * cosine), ratio = pair->radii[0] / pair->radii[1];
    size_t degree = pair->degrees[1];
    if (!pair->plane) {
        double distance = vec3_distance(pair->centers[0], pair->centers[1]) / pair->radii[1];
        stokeslet_flow_profiles(order, degree, ratio * sine, ratio * cosine - distance, flow, NULL);
        return;
    }
    double height = stokeslet_height(pair->plane, pair->centers[0]) / pair->radii[0];
    if (pair->plane->no_slip) {
        wall_image(order, degree, height, sine, cosine, spare, flow);
        return;
    }
    mirror_flow(order, degree, height, sine, cosine, spare);
    memcpy(flow, spare, 3 * stokeslet_profile_count(order, degree) * sizeof *flow);
}

/* A mode of degree l has degrees up to about l times the ratio of the radii on a sphere that
 * touches it, spread as a binomial is. This leaves 1e-10 of them to the rule's error. */
static size_t node_count(const stokeslet_sphere_pair *pair) {
    double seen = (double)pair->degrees[1] * pair->radii[0] / pair->radii[1];
    return (size_t)(((double)pair->degrees[0] + seen + 9 * sqrt(seen) + 16) / 2);
}

stokeslet_status stokeslet_sphere_pair_make(stokeslet_sphere_pair *pair, stokeslet_isa isa) {
    size_t nodes = node_count(pair), widest = stokeslet_profile_count(0, higher_degree(pair));
    vec3 direction = pair->plane ? vec3_scale(pair->plane->normal, -1)
                                 : vec3_unit(vec3_sub(pair->centers[1], pair->centers[0]));
    STOKESLET_SCOPED double *places = NULL;
    STOKESLET_NEW(places, 2 * nodes + (6 * nodes + 12) * widest);
    STOKESLET_NEW(pair->blocks, entry_count(pair));
    STOKESLET_TRY(stokeslet_mode_rotation_create(direction, higher_degree(pair), &pair->rotation));
    double *weights = places + nodes, *tractions = weights + nodes, *block = pair->blocks;
    double *flows = tractions + 3 * nodes * widest, *spare = flows + 3 * nodes * widest;
    stokeslet_gauss_legendre((int)nodes, places, weights);
    for (size_t order = 0; order <= lower_degree(pair); block += block_size(pair, order++)) {
        size_t rows = stokeslet_profile_count(order, pair->degrees[0]);
        size_t columns = stokeslet_profile_count(order, pair->degrees[1]);
        for (size_t i = 0; i < nodes; i++) {
            double cosine = 2 * places[i] - 1, *traction = tractions + 3 * i * rows;
            double weight = 2 * weights[i] * sqrt(pair->radii[0] / pair->radii[1]);
            stokeslet_traction_profiles(order, pair->degrees[0], cosine, traction);
            for (size_t k = 0; k < 3 * rows; k++)
                traction[k] *= weight;
            facing_flow(pair, order, cosine, spare, flows + 3 * i * columns);
        }
        stokeslet_add_product(
            isa, stokeslet_transposed_times(rows, 3 * nodes, columns, tractions, flows, block));
    }
    return STOKESLET_OK;
}

void stokeslet_sphere_pair_release(stokeslet_sphere_pair *pair) {
    stokeslet_mode_rotation_release(&pair->rotation);
    free(pair->blocks);
}

/* Between the modes of one order, turned or not, and an array of profiles x columns. */
static void exchange(size_t order, size_t degree, bool turned, size_t columns, bool to_profiles,
                     double *modes, double *profiles) {
    for (size_t l = stokeslet_least_degree(order); l <= degree; l++)
        for (size_t family = 0; family < STOKESLET_FAMILIES; family++, profiles += columns) {
            size_t index;
            int sign = stokeslet_profile_mode(l, order, family, turned, &index);
            for (size_t j = 0; j < columns; j++)
                if (to_profiles)
                    profiles[j] = sign * modes[index * columns + j];
                else
                    modes[index * columns + j] += sign * profiles[j];
        }
}

void stokeslet_sphere_pair_apply(const stokeslet_sphere_pair *pair, int side, size_t columns,
                                 stokeslet_isa isa, const double *amplitudes, double *spare,
                                 double *work) {
    size_t own = pair->degrees[side], other = pair->degrees[!side];
    size_t size = stokeslet_mode_count(higher_degree(pair)) * columns;
    double *found = spare, *given = spare + size, *profiles = given + size;
    memcpy(found, amplitudes, stokeslet_mode_count(other) * columns * sizeof *found);
    stokeslet_rotate_modes(&pair->rotation, other, columns, false, isa, found, given);
    memset(found, 0, size * sizeof *found);
    const double *block = pair->blocks;
    for (size_t order = 0; order <= lower_degree(pair); block += block_size(pair, order++))
        for (int turned = 0; turned < 2; turned++) {
            size_t rows = stokeslet_profile_count(order, own);
            size_t inner = stokeslet_profile_count(order, other);
            double *result = profiles + inner * columns;
            exchange(order, other, turned, columns, true, given, profiles);
            memset(result, 0, rows * columns * sizeof *result);
            stokeslet_add_product(isa, (side ? stokeslet_transposed_times : stokeslet_times)(
                                           rows, inner, columns, block, profiles, result));
            exchange(order, own, turned, columns, false, found, result);
        }
    stokeslet_rotate_modes(&pair->rotation, own, columns, true, isa, found, given);
    for (size_t k = 0; k < stokeslet_mode_count(own) * columns; k++)
        work[k] += given[k];
}
