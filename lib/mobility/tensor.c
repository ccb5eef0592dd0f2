#include "mobility/tensor.h"

#include "core/matrix.h"

#include <string.h>

void stokeslet_block_of(const double matrix[36], stokeslet_block which, double block[9]) {
    for (size_t i = 0; i < 3; i++)
        memcpy(block + 3 * i, matrix + which + 6 * i, 3 * sizeof *block);
}

double stokeslet_block_mean(const double matrix[36], stokeslet_block which) {
    return (matrix[which] + matrix[which + 7] + matrix[which + 14]) / 3;
}

void stokeslet_cross_matrix(vec3 d, double matrix[9]) {
    const double cross[9] = {0, -d.z, d.y, d.z, 0, -d.x, -d.y, d.x, 0};
    memcpy(matrix, cross, sizeof cross);
}

vec3 stokeslet_axial_vector(const double m[9]) {
    return (vec3){m[7] - m[5], m[2] - m[6], m[3] - m[1]};
}

double stokeslet_largest_gain(size_t columns, const double *m) {
    double gram[9] = {0}, values[3];
    for (size_t i = 0; i < 9; i++)
        for (size_t k = 0; k < columns; k++)
            gram[i] += m[i / 3 * columns + k] * m[i % 3 * columns + k];
    stokeslet_matrix_eigen(3, gram, values, NULL);
    return sqrt(values[2]);
}

void stokeslet_directed_response(const double matrix[36], double force, vec3 dipole,
                                 double velocity[9], double spin[9]) {
    double load[18] = {[0] = force, [4] = force, [8] = force};
    stokeslet_cross_matrix(dipole, load + 9);
    stokeslet_matrix_multiply(3, 6, 3, matrix, load, velocity);
    stokeslet_matrix_multiply(3, 6, 3, matrix + STOKESLET_BLOCK_B, load, spin);
}

/* Takes (V, Omega) to (V + Omega x offset, Omega). */
static void motion_transfer(vec3 offset, double transfer[36]) {
    double cross[9];
    stokeslet_cross_matrix(vec3_scale(offset, -1), cross);
    for (size_t i = 0; i < 36; i++)
        transfer[i] = i % 7 == 0;
    for (size_t i = 0; i < 3; i++)
        memcpy(transfer + 6 * i + 3, cross + 3 * i, 3 * sizeof *cross);
}

stokeslet_tensor stokeslet_tensor_shift(const stokeslet_tensor *tensor, vec3 offset) {
    stokeslet_tensor shifted = *tensor;
    double transfer[36];
    motion_transfer(offset, transfer);
    stokeslet_matrix_congruence(6, 6, transfer, tensor->matrix, shifted.matrix);
    stokeslet_matrix_multiply(6, 6, STOKESLET_STRAIN_MODES, transfer, tensor->coupling,
                              shifted.coupling);
    /* Velocities are relative to the ambient flow at the reference point, which has moved. */
    for (size_t k = 0; k < STOKESLET_STRAIN_MODES; k++) {
        double ambient[3];
        vec3_store(ambient, stokeslet_mode_velocity(STOKESLET_RIGID_MODES + k, offset));
        for (size_t i = 0; i < 3; i++)
            shifted.coupling[i * STOKESLET_STRAIN_MODES + k] -= ambient[i];
    }
    return shifted;
}

void stokeslet_resistance_shift(const double resistance[36], vec3 offset, double shifted[36]) {
    double back[36], transposed[36];
    motion_transfer(vec3_scale(offset, -1), back);
    stokeslet_matrix_transpose(6, 6, back, transposed);
    stokeslet_matrix_congruence(6, 6, transposed, resistance, shifted);
}

stokeslet_tensor stokeslet_tensor_turn(const stokeslet_tensor *tensor, quat turn) {
    enum { STRAINS = STOKESLET_STRAIN_MODES };
    double rotation[9], motions[36] = {0}, strains[STRAINS * STRAINS] = {0};
    quat_matrix(turn, rotation);
    for (size_t k = 0; k < 9; k++)
        motions[6 * (k / 3) + k % 3] = motions[STOKESLET_BLOCK_C + 6 * (k / 3) + k % 3] =
            rotation[k];
    /* Row k has the amplitudes, in the old axes, of strain k of the new. */
    for (size_t k = 0; k < sizeof strains / sizeof *strains; k++)
        for (int j = 0; j < 3; j++) {
            vec3 axis = {j == 0, j == 1, j == 2};
            strains[k] += vec3_dot(
                stokeslet_mode_velocity(STOKESLET_RIGID_MODES + k / STRAINS,
                                        quat_rotate(turn, axis)),
                quat_rotate(turn,
                            stokeslet_mode_velocity(STOKESLET_RIGID_MODES + k % STRAINS, axis)));
        }
    stokeslet_tensor turned;
    double half[6 * STRAINS], transposed[STRAINS * STRAINS];
    stokeslet_matrix_congruence(6, 6, motions, tensor->matrix, turned.matrix);
    stokeslet_matrix_congruence(STRAINS, STRAINS, strains, tensor->stresslet, turned.stresslet);
    stokeslet_matrix_multiply(6, 6, STRAINS, motions, tensor->coupling, half);
    stokeslet_matrix_transpose(STRAINS, STRAINS, strains, transposed);
    stokeslet_matrix_multiply(6, STRAINS, STRAINS, half, transposed, turned.coupling);
    return turned;
}

/* Frees the rigid motions: with the resistance in blocks [[R, P], [P^T, S]], a body that carries no
 * load moves with R^-1 P e, which relieves its stresslet of P^T R^-1 P e. */
static void couple_to_strain(const double *resistance, stokeslet_tensor *tensor) {
    enum { ALL = STOKESLET_ALL_MODES, STRAINS = STOKESLET_STRAIN_MODES };
    double p[6 * STRAINS], transposed[STRAINS * 6], relief[STRAINS * STRAINS];
    for (size_t i = 0; i < 6; i++)
        memcpy(p + i * STRAINS, resistance + i * ALL + 6, STRAINS * sizeof *p);
    stokeslet_matrix_multiply(6, 6, STRAINS, tensor->matrix, p, tensor->coupling);
    stokeslet_matrix_transpose(6, STRAINS, p, transposed);
    stokeslet_matrix_congruence(STRAINS, 6, transposed, tensor->matrix, relief);
    for (size_t i = 0; i < STRAINS; i++)
        for (size_t j = 0; j < STRAINS; j++)
            tensor->stresslet[i * STRAINS + j] =
                resistance[(6 + i) * ALL + 6 + j] - relief[i * STRAINS + j];
    stokeslet_matrix_symmetrize(STRAINS, tensor->stresslet);
}

stokeslet_status stokeslet_solution_tensor(const stokeslet_solution *solution,
                                           stokeslet_tensor *tensor) {
    double rigid[36];
    *tensor = (stokeslet_tensor){0};
    stokeslet_rigid_resistance(solution, rigid);
    stokeslet_matrix_symmetrize(6, rigid);
    if (!stokeslet_matrix_invert(6, rigid, tensor->matrix))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the body's resistance is not positive definite: some rigid motion "
                              "meets no drag");
    if (solution->modes == STOKESLET_ALL_MODES)
        couple_to_strain(solution->resistance, tensor);
    return STOKESLET_OK;
}

void stokeslet_tensor_rescale(stokeslet_tensor *tensor, double length, double viscosity) {
    const double powers[3] = {length, length * length, length * length * length};
    for (size_t i = 0; i < 6; i++)
        for (size_t j = 0; j < 6; j++)
            tensor->matrix[6 * i + j] /= viscosity * powers[i / 3 + j / 3];
    for (size_t i = 0; i < 3 * (size_t)STOKESLET_STRAIN_MODES; i++)
        tensor->coupling[i] *= length;
    for (size_t i = 0; i < sizeof tensor->stresslet / sizeof(double); i++)
        tensor->stresslet[i] *= viscosity * powers[2];
}

/* With S the diagonal block, S [d]x + [d]x S = [(tr S - S) d]x; this is the d for which that equals
 * the coupling block less its transpose. NaN unless S is positive definite. */
static vec3 balancing_offset(const double matrix[36], stokeslet_block diagonal) {
    double coupling[9], s[9], system[9], inverse[9];
    stokeslet_block_of(matrix, STOKESLET_BLOCK_B, coupling);
    stokeslet_block_of(matrix, diagonal, s);
    for (size_t i = 0; i < 9; i++)
        system[i] = i % 4 ? -s[i] : s[(i + 4) % 12] + s[(i + 8) % 12];
    if (!stokeslet_matrix_invert(3, system, inverse))
        return (vec3){NAN, NAN, NAN};
    return mat3_apply(inverse, stokeslet_axial_vector(coupling));
}

vec3 stokeslet_center_of_mobility(const double matrix[36]) {
    return vec3_sub((vec3){0, 0, 0}, balancing_offset(matrix, STOKESLET_BLOCK_C));
}

vec3 stokeslet_center_of_resistance(const double resistance[36]) {
    return balancing_offset(resistance, STOKESLET_BLOCK_A);
}
