#include "motion/family.h"

#include "core/matrix.h"
#include "mobility/tensor.h"
#include "motion/spectrum.h"

#include <string.h>

#define MOST_TERMS 7
#define AXIS_STEPS 12
#define WIDEST_AXIS_STEP 0.4
/* Keeps the Gram matrix definite under a dipole alone, where no error moves P in some ways. */
#define RIDGE 1e-14

static double normalize(double *values, size_t count) {
    double norm = 0;
    for (size_t i = 0; i < count; i++)
        norm = hypot(norm, values[i]);
    for (size_t i = 0; norm > 0 && i < count; i++)
        values[i] /= norm;
    return norm;
}

/* a^T b, for two 6 x 3 matrices */
static void overlap(const double a[18], const double b[18], double product[9]) {
    double transposed[18];
    stokeslet_matrix_transpose(6, 3, a, transposed);
    stokeslet_matrix_multiply(3, 6, 3, transposed, b, product);
}

bool stokeslet_gauge_make(const double matrix[36], double force, vec3 dipole,
                          stokeslet_gauge *gauge) {
    double lower[36], upper[36], velocity[9];
    double load[18] = {[0] = force, [4] = force, [8] = force};
    const double torque[18] = {[9] = 1, [13] = 1, [17] = 1};
    stokeslet_cross_matrix(dipole, load + 9);
    memcpy(lower, matrix, sizeof lower);
    stokeslet_matrix_cholesky(6, lower);
    stokeslet_matrix_transpose(6, 6, lower, upper);
    stokeslet_matrix_multiply(6, 6, 3, upper, torque, gauge->torque);
    stokeslet_matrix_multiply(6, 6, 3, upper, load, gauge->load);
    gauge->unit = normalize(gauge->torque, 18) * normalize(gauge->load, 18);
    if (gauge->unit == 0)
        return true;
    stokeslet_directed_response(matrix, force, dipole, velocity, gauge->p);
    for (size_t i = 0; i < 9; i++)
        gauge->p[i] /= gauge->unit;
    double torques[9], loads[9];
    overlap(gauge->torque, gauge->torque, torques);
    overlap(gauge->load, gauge->load, loads);
    for (size_t row = 0; row < 9; row++)
        for (size_t column = 0; column < 9; column++) {
            size_t i = row / 3, j = row % 3, k = column / 3, l = column % 3;
            gauge->factor[9 * row + column] = (torques[3 * i + k] * loads[3 * j + l] +
                                               gauge->p[3 * i + l] * gauge->p[3 * k + j]) /
                                                  2 +
                                              (row == column ? RIDGE : 0);
        }
    return stokeslet_matrix_cholesky(9, gauge->factor);
}

/* Replaces b by L^-T b. */
static void back_substitute(size_t n, const double *l, double *b) {
    for (size_t i = n; i-- > 0;) {
        for (size_t k = i + 1; k < n; k++)
            b[i] -= l[k * n + i] * b[k];
        b[i] /= l[i * n + i];
    }
}

/* The largest eigenvalue in size of the least-squares X that changes P to `target`. */
static double distance_to(const stokeslet_gauge *gauge, const double target[9]) {
    double weights[9], half[18], transposed[18], x[36], values[6];
    for (size_t i = 0; i < 9; i++)
        weights[i] = target[i] - gauge->p[i];
    stokeslet_matrix_forward(9, 1, gauge->factor, weights);
    back_substitute(9, gauge->factor, weights);
    stokeslet_matrix_multiply(6, 3, 3, gauge->torque, weights, half);
    stokeslet_matrix_transpose(6, 3, gauge->load, transposed);
    stokeslet_matrix_multiply(6, 3, 6, half, transposed, x);
    stokeslet_matrix_symmetrize(6, x);
    stokeslet_matrix_eigen(6, x, values, NULL);
    return fmax(-values[0], values[5]);
}

typedef struct span {
    size_t count;
    double terms[MOST_TERMS][9];
} span;

/* Adds the term a b + c d. */
static void add_dyads(span *basis, vec3 a, vec3 b, vec3 c, vec3 d) {
    double *term = basis->terms[basis->count++];
    vec3_store(term, vec3_add_scaled(vec3_scale(b, a.x), c.x, d));
    vec3_store(term + 3, vec3_add_scaled(vec3_scale(b, a.y), c.y, d));
    vec3_store(term + 6, vec3_add_scaled(vec3_scale(b, a.z), c.z, d));
}

static void add_dyad(span *basis, vec3 a, vec3 b) {
    add_dyads(basis, a, b, (vec3){0, 0, 0}, b);
}

/* For a given axis, each family is a linear space. */
static span span_of(stokeslet_family family, vec3 axis) {
    span basis = {.count = family != STOKESLET_FAMILY_ZERO, .terms = {{1, 0, 0, 0, 1, 0, 0, 0, 1}}};
    vec3 t[2];
    stokeslet_tangents(axis, t);
    if (family > STOKESLET_FAMILY_ISOTROPIC)
        add_dyad(&basis, axis, axis);
    if (family == STOKESLET_FAMILY_SYMMETRIC) {
        add_dyad(&basis, t[0], t[0]);
        add_dyads(&basis, t[0], t[1], t[1], t[0]);
        add_dyads(&basis, t[0], axis, axis, t[0]);
        add_dyads(&basis, t[1], axis, axis, t[1]);
    } else if (family == STOKESLET_FAMILY_REVERSIBLE) {
        add_dyad(&basis, t[0], t[0]);
        add_dyad(&basis, t[0], t[1]);
        add_dyad(&basis, t[1], t[0]);
    } else if (family == STOKESLET_FAMILY_RANK_ONE) {
        add_dyad(&basis, t[0], axis);
        add_dyad(&basis, t[1], axis);
    }
    return basis;
}

/* Weighted least squares by Gram-Schmidt. A term that adds nothing new gets 0. */
static void fit(const stokeslet_gauge *gauge, const span *basis, double amounts[MOST_TERMS]) {
    size_t count = basis->count;
    double columns[MOST_TERMS + 1][9], r[MOST_TERMS][MOST_TERMS + 1] = {{0}}, sizes[MOST_TERMS + 1];
    for (size_t k = 0; k <= count; k++) {
        memcpy(columns[k], k < count ? basis->terms[k] : gauge->p, sizeof columns[k]);
        stokeslet_matrix_forward(9, 1, gauge->factor, columns[k]);
        stokeslet_matrix_multiply(1, 9, 1, columns[k], columns[k], &sizes[k]);
    }
    for (size_t k = 0; k < count; k++) {
        double left;
        stokeslet_matrix_multiply(1, 9, 1, columns[k], columns[k], &left);
        for (size_t j = k + 1; left > 1e-24 * sizes[k] && j <= count; j++) {
            stokeslet_matrix_multiply(1, 9, 1, columns[k], columns[j], &r[k][j]);
            r[k][j] /= left;
            for (size_t i = 0; i < 9; i++)
                columns[j][i] -= r[k][j] * columns[k][i];
        }
    }
    for (size_t k = count; k-- > 0;) {
        amounts[k] = r[k][count];
        for (size_t j = k + 1; j < count; j++)
            amounts[k] -= r[k][j] * amounts[j];
    }
}

static stokeslet_member project(const stokeslet_gauge *gauge, stokeslet_family family, vec3 axis) {
    stokeslet_member member = {.family = family, .axis = axis};
    span basis = span_of(family, axis);
    double amounts[MOST_TERMS];
    fit(gauge, &basis, amounts);
    for (size_t k = 0; k < basis.count; k++)
        for (size_t i = 0; i < 9; i++)
            member.p[i] += amounts[k] * basis.terms[k][i];
    return member;
}

/* A Gauss-Newton step: turning a member by K adds K P - P K to it. */
static vec3 turn_of_axis(const stokeslet_gauge *gauge, const stokeslet_member *member) {
    span basis = span_of(member->family, member->axis);
    vec3 tangents[2];
    stokeslet_tangents(member->axis, tangents);
    for (size_t k = 0; k < 2; k++) {
        double turn[9], after[9], *term = basis.terms[basis.count++];
        stokeslet_cross_matrix(tangents[k], turn);
        stokeslet_matrix_multiply(3, 3, 3, turn, member->p, term);
        stokeslet_matrix_multiply(3, 3, 3, member->p, turn, after);
        for (size_t i = 0; i < 9; i++)
            term[i] -= after[i];
    }
    double amounts[MOST_TERMS];
    fit(gauge, &basis, amounts);
    return vec3_add_scaled(vec3_scale(tangents[0], amounts[basis.count - 2]),
                           amounts[basis.count - 1], tangents[1]);
}

stokeslet_member stokeslet_nearest_member(const stokeslet_gauge *gauge, stokeslet_family family,
                                          vec3 axis) {
    stokeslet_member best = project(gauge, family, axis), member = best;
    best.distance = distance_to(gauge, best.p);
    if (family <= STOKESLET_FAMILY_ISOTROPIC || family == STOKESLET_FAMILY_SYMMETRIC)
        return best;
    for (int i = 0; i < AXIS_STEPS; i++) {
        vec3 turn = turn_of_axis(gauge, &member);
        double angle = vec3_norm(turn);
        vec3 moved = vec3_add_scaled(member.axis, fmin(1, WIDEST_AXIS_STEP / angle),
                                     vec3_cross(turn, member.axis));
        member = project(gauge, family, vec3_unit(moved));
        if (!(angle > 1e-9))
            break;
    }
    member.distance = distance_to(gauge, member.p);
    return member.distance < best.distance ? member : best;
}

double stokeslet_spin_sensitivity(const stokeslet_gauge *gauge, vec3 direction) {
    double f[3], torque[6], load[6];
    vec3_store(f, direction);
    stokeslet_matrix_multiply(6, 3, 1, gauge->torque, f, torque);
    stokeslet_matrix_multiply(6, 3, 1, gauge->load, f, load);
    return normalize(torque, 6) * normalize(load, 6);
}
