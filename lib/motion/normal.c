/* Least squares for the three numbers of an offset. */
#include "core/matrix.h"
#include "motion/fit.h"

/* Of the largest eigenvalue of J^T J: below this lies the noise of difference quotients. */
#define SINGULAR 1e-11

void stokeslet_fit_matrix(const stokeslet_fit *fit, vec3 offset, double p[9]) {
    for (size_t i = 0; i < 9; i++)
        p[i] = fit->base[i] +
               vec3_dot(offset, (vec3){fit->levers[0][i], fit->levers[1][i], fit->levers[2][i]});
}

void stokeslet_normal_add(stokeslet_normal_equations *equations, const vec3 columns[3],
                          vec3 residual, double weight) {
    for (size_t i = 0; i < 9; i++)
        equations->matrix[i] += weight * vec3_dot(columns[i / 3], columns[i % 3]);
    vec3 right = {vec3_dot(columns[0], residual), vec3_dot(columns[1], residual),
                  vec3_dot(columns[2], residual)};
    equations->right = vec3_add_scaled(equations->right, weight, right);
    equations->cost += weight * vec3_dot(residual, residual);
}

stokeslet_fit_result stokeslet_normal_solve(const stokeslet_normal_equations *equations,
                                            size_t undetermined) {
    stokeslet_fit_result result = {.undetermined = 3, .cost = equations->cost};
    double values[3], freedom = equations->freedom;
    stokeslet_matrix_eigen(3, equations->matrix, values, result.directions);
    /* The noise is what the best fit in all directions leaves. */
    double noise = equations->cost;
    for (size_t k = 0; k < 3; k++)
        if (values[k] > SINGULAR * values[2])
            noise -= pow(vec3_dot(vec3_load(result.directions + 3 * k), equations->right), 2) /
                     values[k];
    noise = freedom > 3 ? fmax(noise, 0) / (freedom - 3) : 0;
    for (size_t k = undetermined; k < 3; k++) {
        if (!(values[k] > SINGULAR * values[2] && values[k] > noise))
            continue;
        const double *axis = result.directions + 3 * k;
        double along = vec3_dot(vec3_load(axis), equations->right);
        result.offset = vec3_add_scaled(result.offset, along / values[k], vec3_load(axis));
        result.cost = fmax(0, result.cost - along * along / values[k]);
        for (size_t i = 0; i < 9; i++)
            result.inverse[i] += axis[i / 3] * axis[i % 3] / values[k];
        result.undetermined--;
        freedom--;
    }
    result.variance = freedom > 0 ? result.cost / freedom : NAN;
    return result;
}
