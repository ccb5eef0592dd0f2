#include "core/matrix.h"

#include "core/triangular.h"

#include <math.h>
#include <string.h>

#define SMALL (STOKESLET_SMALL_ORDER * STOKESLET_SMALL_ORDER)
#define JACOBI_SWEEPS 60

/* Past this order, products go to the vector loops. */
#define BLOCK STOKESLET_TRIANGLE_BLOCK

bool stokeslet_all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

void stokeslet_matrix_multiply(size_t rows, size_t inner, size_t columns, const double *a,
                               const double *b, double *c) {
    if (rows * inner * columns > BLOCK * BLOCK * BLOCK) {
        memset(c, 0, rows * columns * sizeof *c);
        stokeslet_add_product(stokeslet_machine_isa(),
                              stokeslet_times(rows, inner, columns, a, b, c));
        return;
    }
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            double sum = 0;
            for (size_t k = 0; k < inner; k++)
                sum += a[i * inner + k] * b[k * columns + j];
            c[i * columns + j] = sum;
        }
}

void stokeslet_matrix_transpose(size_t rows, size_t columns, const double *a, double *transposed) {
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            transposed[j * rows + i] = a[i * columns + j];
}

void stokeslet_matrix_symmetrize(size_t n, double *a) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            a[i * n + j] = a[j * n + i] = (a[i * n + j] + a[j * n + i]) / 2;
}

void stokeslet_matrix_congruence(size_t rows, size_t n, const double *t, const double *a,
                                 double *out) {
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j <= i; j++) {
            double sum = 0;
            for (size_t k = 0; k < n; k++)
                for (size_t l = 0; l < n; l++)
                    sum += t[i * n + k] * a[k * n + l] * t[j * n + l];
            out[i * rows + j] = out[j * rows + i] = sum;
        }
}

void stokeslet_matrix_transpose_multiply(size_t n, const double *a, const double *b, double *c) {
    memset(c, 0, n * n * sizeof *c);
    if (n > BLOCK) {
        stokeslet_add_product(stokeslet_machine_isa(),
                              stokeslet_transposed_times(n, n, n, a, b, c));
        return;
    }
    for (size_t k = 0; k < n; k++)
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                c[i * n + j] += a[k * n + i] * b[k * n + j];
}

/* Builds L^T in the upper triangle, row by row, so that every loop runs along rows. A pivot of
 * `least` or less fails, or with `dropped` leaves a row of zeros. */
static bool factorize(size_t n, double *a, double least, bool *dropped) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            a[j * n + i] = a[i * n + j];
    for (size_t i = 0; i < n; i++) {
        size_t first = i - i % BLOCK, height = n - i < BLOCK ? n - i : BLOCK;
        double *row = a + i * n;
        if (i && i == first)
            stokeslet_subtract_product(
                stokeslet_machine_isa(),
                (stokeslet_matrix_product){height, i, n - i, a + i, {1, n}, a + i, n, row + i, n});
        for (size_t k = first; k < i; k++)
            for (size_t j = i; j < n; j++)
                row[j] -= a[k * n + i] * a[k * n + j];
        bool sound = row[i] > least && isfinite(row[i]);
        if (!sound && !dropped)
            return false;
        if (dropped)
            dropped[i] = !sound;
        row[i] = sound ? sqrt(row[i]) : 1;
        for (size_t j = i + 1; j < n; j++)
            row[j] = sound ? row[j] / row[i] : 0;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            a[i * n + j] = a[j * n + i], a[j * n + i] = 0;
    return true;
}

bool stokeslet_matrix_cholesky(size_t n, double *a) {
    return factorize(n, a, 0, NULL);
}

void stokeslet_matrix_semidefinite_cholesky(size_t n, double *a, double least, bool *dropped) {
    factorize(n, a, least, dropped);
}

void stokeslet_matrix_forward(size_t n, size_t columns, const double *l, double *b) {
    stokeslet_substitute_forward((stokeslet_triangular_system){n, columns, l, {n, 1}, b, columns});
}

void stokeslet_matrix_backward(size_t n, size_t columns, const double *l, double *b) {
    stokeslet_substitute_backward((stokeslet_triangular_system){n, columns, l, {n, 1}, b, columns});
}

static void set_identity(size_t n, double *a) {
    memset(a, 0, n * n * sizeof *a);
    for (size_t i = 0; i < n; i++)
        a[i * n + i] = 1;
}

bool stokeslet_matrix_inverse_factor(size_t n, double *a, double *inverse) {
    if (!stokeslet_matrix_cholesky(n, a))
        return false;
    set_identity(n, inverse);
    stokeslet_matrix_forward(n, n, a, inverse);
    return true;
}

static bool inverse_factor(size_t n, const double *a, double *inverse) {
    double l[SMALL] = {0};
    memcpy(l, a, n * n * sizeof *a);
    return stokeslet_matrix_inverse_factor(n, l, inverse);
}

bool stokeslet_matrix_invert(size_t n, const double *a, double *inverse) {
    double factor[SMALL] = {0}, transposed[SMALL] = {0};
    if (!inverse_factor(n, a, factor))
        return false;
    stokeslet_matrix_transpose(n, n, factor, transposed);
    stokeslet_matrix_multiply(n, n, n, transposed, factor, inverse);
    return true;
}

static void rotate(size_t n, size_t stride, double *p, double *q, double c, double s) {
    for (size_t k = 0; k < n * stride; k += stride) {
        double first = p[k];
        p[k] = c * first - s * q[k];
        q[k] = s * first + c * q[k];
    }
}

/* One sweep of Jacobi rotations; false once there is nothing left to rotate. */
static bool sweep(size_t n, double *a, double *vectors) {
    bool rotated = false;
    for (size_t p = 0; p < n; p++)
        for (size_t q = p + 1; q < n; q++) {
            double pp = a[p * n + p], qq = a[q * n + q], pq = a[p * n + q];
            if (!(fabs(pq) > 1e-17 * sqrt(fabs(pp)) * sqrt(fabs(qq))))
                continue;
            double theta = (qq - pp) / (2 * pq);
            double t = copysign(1, theta) / (fabs(theta) + hypot(theta, 1));
            double c = 1 / sqrt(t * t + 1), s = t * c;
            rotate(n, n, a + p, a + q, c, s);
            rotate(n, 1, a + p * n, a + q * n, c, s);
            rotate(n, 1, vectors + p * n, vectors + q * n, c, s);
            a[p * n + q] = a[q * n + p] = 0;
            rotated = true;
        }
    return rotated;
}

void stokeslet_matrix_diagonalize(size_t n, double *a, double *vectors) {
    set_identity(n, vectors);
    for (int i = 0; i < JACOBI_SWEEPS && sweep(n, a, vectors);)
        i++;
}

void stokeslet_matrix_eigen(size_t n, const double *a, double *values, double *vectors) {
    double work[SMALL] = {0}, rows[SMALL] = {0};
    memcpy(work, a, n * n * sizeof *a);
    stokeslet_matrix_diagonalize(n, work, rows);
    bool taken[STOKESLET_SMALL_ORDER] = {0};
    for (size_t i = 0; i < n; i++) {
        size_t least = n;
        for (size_t j = 0; j < n; j++)
            if (!taken[j] && (least == n || work[j * n + j] < work[least * n + least]))
                least = j;
        taken[least] = true;
        values[i] = work[least * n + least];
        if (vectors)
            memcpy(vectors + i * n, rows + least * n, n * sizeof *rows);
    }
}

double stokeslet_matrix_relative_norm(size_t n, const double *change, const double *reference) {
    double factor[SMALL] = {0}, whitened[SMALL], values[STOKESLET_SMALL_ORDER] = {0};
    if (!n || !stokeslet_all_finite(change, n * n) || !inverse_factor(n, reference, factor))
        return INFINITY;
    stokeslet_matrix_congruence(n, n, factor, change, whitened);
    stokeslet_matrix_eigen(n, whitened, values, NULL);
    return fmax(-values[0], values[n - 1]);
}
