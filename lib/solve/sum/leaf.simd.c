/* From sources to a multipole, and from a local expansion to targets.
 *
 * A potential dipole is the gradient of a harmonic function, so it joins the fourth field. Half is
 * added at the sources and half at the targets: each is the other's transpose. */
#include "solve/sum/expansion.h"
#include "solve/sum/lanes.h"

enum { LANES = STOKESLET_FLOAT_LANES, SLAB_COLUMNS = LANES / 4 };

/* The next LANES points from the ball's center, in its units. Lanes past the end are zero. */
static void load_points(const stokeslet_cells *cells, stokeslet_ball ball, size_t first, size_t end,
                        vfloat x[3]) {
    double center[3];
    vec3_store(center, ball.center);
    for (int k = 0; k < 3; k++) {
        x[k] = floats_from(cells->axes[k] + first, center[k], 1 / ball.scale);
        for (size_t lane = end - first; lane < LANES; lane++)
            x[k][lane] = 0;
    }
}

static void fill_harmonics(const stokeslet_harmonics *tables, int degree, const vfloat x[3],
                           vfloat *harmonics) {
    vfloat z = x[2], square = x[0] * x[0] + x[1] * x[1] + z * z;
    harmonics[0] = 1 + (vfloat){0};
    harmonics[1] = z, harmonics[2] = x[0], harmonics[3] = x[1];
    for (int n = 2; n <= degree; n++) {
        vfloat *row = harmonics + n * n, *last = row - (2 * n - 1), *older = last - (2 * n - 3);
        const float *rise = tables->rise[n], *fall = tables->fall[n];
        row[0] = rise[0] * z * last[0] - fall[0] * square * older[0];
        for (int m = 1; m < n - 1; m++) {
            vfloat a = rise[m] * z, b = fall[m] * square;
            row[2 * m - 1] = a * last[2 * m - 1] - b * older[2 * m - 1];
            row[2 * m] = a * last[2 * m] - b * older[2 * m];
        }
        vfloat cosine = last[2 * n - 3], sine = last[2 * n - 2];
        row[2 * n - 3] = rise[n - 1] * z * cosine;
        row[2 * n - 2] = rise[n - 1] * z * sine;
        row[2 * n - 1] = rise[n] * (x[0] * cosine - x[1] * sine);
        row[2 * n] = rise[n] * (x[0] * sine + x[1] * cosine);
    }
}

/* The four charges of each point, for the columns of one slab. */
static void fill_charges(const stokeslet_pairs *pairs, size_t slab, size_t first, size_t end,
                         const vfloat x[3], float scale, vfloat charges[LANES]) {
    size_t columns = pairs->columns, column = slab * SLAB_COLUMNS;
    size_t width = columns - column < SLAB_COLUMNS ? columns - column : SLAB_COLUMNS;
    for (size_t i = 0; i < LANES; i++) {
        charges[i] = (vfloat){0};
        if (first + i >= end)
            continue;
        const float *force = pairs->terms + (first + i) * STOKESLET_TERMS * columns + column;
        float *charge = (float *)(charges + i);
        for (size_t c = 0; c < width; c++, charge += 4) {
            float fx = force[c], fy = force[columns + c], fz = force[2 * columns + c];
            charge[0] = fx, charge[1] = fy, charge[2] = fz;
            charge[3] = scale * (x[0][i] * fx + x[1][i] * fy + x[2][i] * fz);
        }
    }
}

static void add_charges(const vfloat *harmonics, size_t count, const vfloat charges[LANES],
                        vfloat *multipole) {
    vfloat held[LANES];
    STOKESLET_UNROLL
    for (int i = 0; i < LANES; i++)
        held[i] = charges[i];
    for (size_t h = 0; h < count; h++) {
        const float *values = (const float *)(harmonics + h);
        vfloat even = values[0] * held[0], odd = values[1] * held[1];
        STOKESLET_UNROLL
        for (int i = 2; i < LANES; i += 2)
            even += values[i] * held[i], odd += values[i + 1] * held[i + 1];
        multipole[h] += even + odd;
    }
}

/* The first field of x, the second of y and the third of z, summed in every lane. */
STOKESLET_INLINE vfloat trace(vfloat x, vfloat y, vfloat z) {
    return STOKESLET_SPREAD(x, 0) + STOKESLET_SPREAD(y, 1) + STOKESLET_SPREAD(z, 2);
}

/* Coefficient h of the sources moved along an axis, for each unit of the ball's scale. */
STOKESLET_INLINE vfloat moved(const stokeslet_harmonics *tables, const vfloat *multipole, size_t h,
                              int axis) {
    const stokeslet_derivative *d = &tables->gradient[h][axis];
    return d->weight[0] * multipole[d->index[0]] + d->weight[1] * multipole[d->index[1]];
}

/* The same of the dipoles whose moments are the first three fields, in every lane. */
STOKESLET_INLINE vfloat as_dipoles(const stokeslet_harmonics *tables, const vfloat *multipole,
                                   size_t h) {
    return trace(moved(tables, multipole, h, 0), moved(tables, multipole, h, 1),
                 moved(tables, multipole, h, 2));
}

static void add_dipoles(const stokeslet_expansions *kind, double scale, vfloat *multipole) {
    vfloat strength = in_fours(0, 0, 0, (float)(kind->source_dipole / scale));
    for (size_t h = 1; h < stokeslet_harmonics_up_to(kind->order); h++)
        multipole[h] += strength * as_dipoles(kind->tables, multipole, h);
}

/* From the multipole of the mirrored forces to that of a wall's images: see solve/sum/image.h. The
 * potential joins the third field, and the fourth for the height of the center. `raised` is the
 * multipole of the forces times their heights, and is used up. */
static void reflect_in_wall(const stokeslet_expansions *kind, stokeslet_ball ball, vfloat *raised,
                            vfloat *multipole) {
    size_t count = stokeslet_harmonics_up_to(kind->order);
    float inverse = (float)(1 / ball.scale), faxen = (float)kind->source_dipole * inverse;
    for (size_t h = 1; faxen > 0 && h < count; h++)
        raised[h] -= faxen * moved(kind->tables, multipole, h, 2);
    vfloat fields = in_fours(0, 0, 2, (float)(-2 * ball.center.z));
    for (size_t h = 0; h < count; h++) {
        vfloat potential = STOKESLET_SPREAD(multipole[h], 2);
        if (h > 0)
            potential += inverse * as_dipoles(kind->tables, raised, h);
        multipole[h] = fields * potential - multipole[h];
    }
}

static void expand(const stokeslet_expansions *kind, const stokeslet_pairs *pairs,
                   stokeslet_ball ball, stokeslet_span leaf, float *multipole, float *scratch) {
    size_t count = stokeslet_harmonics_up_to(kind->order);
    vfloat *harmonics = (vfloat *)scratch, *slabs = (vfloat *)multipole,
           *raised = harmonics + count;
    bool wall = pairs->image && pairs->image->no_slip;
    if (wall)
        memset(raised, 0, kind->slabs * count * sizeof *raised);
    for (size_t first = leaf.begin; first < leaf.end; first += LANES) {
        vfloat x[3], charges[LANES];
        load_points(pairs->sources, ball, first, leaf.end, x);
        fill_harmonics(kind->tables, kind->order, x, harmonics);
        for (size_t slab = 0; slab < kind->slabs; slab++) {
            fill_charges(pairs, slab, first, leaf.end, x, (float)ball.scale, charges);
            add_charges(harmonics, count, charges, slabs + slab * count);
            if (!wall)
                continue;
            for (size_t i = 0; i < LANES; i++)
                charges[i] *= (float)-pairs->sources->axes[2][first + i];
            add_charges(harmonics, count, charges, raised + slab * count);
        }
    }
    for (size_t slab = 0; slab < kind->slabs; slab++) {
        if (kind->source_dipole > 0)
            add_dipoles(kind, ball.scale, slabs + slab * count);
        if (wall)
            reflect_in_wall(kind, ball, raised + slab * count, slabs + slab * count);
    }
}

/* Adds the gradient of harmonic h times a value. */
STOKESLET_INLINE void add_gradient(const stokeslet_harmonics *tables, size_t h, vfloat value,
                                   vfloat (*gradient)[3]) {
    STOKESLET_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const stokeslet_derivative *d = &tables->gradient[h][axis];
        gradient[d->index[0]][axis] += d->weight[0] * value;
        gradient[d->index[1]][axis] += d->weight[1] * value;
    }
}

/* Expands d_i phi_j, and phi_i + d_i phi_4 in the fourth lane. Going down the degrees, the
 * divergence that the dipoles need is complete by the time it is used. */
static void differentiate(const stokeslet_expansions *kind, double scale, const vfloat *local,
                          vfloat (*gradient)[3]) {
    size_t count = stokeslet_harmonics_up_to(kind->order);
    float inverse = (float)(1 / scale);
    vfloat fourth = in_fours(0, 0, 0, 1), strength = (float)kind->target_dipole * fourth;
    memset(gradient, 0, count * sizeof *gradient);
    for (size_t h = stokeslet_harmonics_up_to(kind->order + 1); h-- > 0;) {
        vfloat value = local[h];
        if (h < count) {
            vfloat *g = gradient[h];
            g[0] += fourth * STOKESLET_SPREAD(value, 0);
            g[1] += fourth * STOKESLET_SPREAD(value, 1);
            g[2] += fourth * STOKESLET_SPREAD(value, 2);
            value -= strength * trace(g[0], g[1], g[2]);
        }
        if (h > 0)
            add_gradient(kind->tables, h, inverse * value, gradient);
    }
}

/* `gradient` starts at the column's four lanes. x is in true lengths. */
static void add_column(int order, const vfloat *harmonics, const float *gradient, const vfloat x[3],
                       double (*flow)[STOKESLET_FLOW_ROW], size_t place) {
    vfloat sums[3][4];
    STOKESLET_UNROLL
    for (int i = 0; i < 12; i++)
        sums[i / 4][i % 4] = (vfloat){0};
    /* The small terms go first. Only the fourth lane reaches the last degree. */
    size_t h = stokeslet_harmonics_up_to(order), full = stokeslet_harmonics_up_to(order - 1);
    for (gradient += (h - 1) * 3 * LANES; h > full; h--, gradient -= 3 * LANES) {
        STOKESLET_UNROLL
        for (int i = 0; i < 3; i++)
            sums[i][3] += gradient[i * LANES + 3] * harmonics[h - 1];
    }
    for (; h > 1; h--, gradient -= 3 * LANES) {
        STOKESLET_UNROLL
        for (int i = 0; i < 12; i++)
            sums[i / 4][i % 4] += gradient[i / 4 * LANES + i % 4] * harmonics[h - 1];
    }
    STOKESLET_UNROLL
    for (int i = 0; i < 12; i++)
        sums[i / 4][i % 4] += gradient[i / 4 * LANES + i % 4];
    STOKESLET_UNROLL
    for (int i = 0; i < 3; i++)
        add_to_doubles(flow[i] + place,
                       sums[i][3] - (x[0] * sums[i][0] + x[1] * sums[i][1] + x[2] * sums[i][2]));
    add_to_doubles(flow[3] + place, -2 * (sums[0][0] + sums[1][1] + sums[2][2]));
}

static void evaluate(const stokeslet_expansions *kind, const stokeslet_pairs *pairs,
                     stokeslet_ball ball, stokeslet_span leaf, const float *local,
                     stokeslet_leaf_flow *flow, float *scratch) {
    size_t count = stokeslet_harmonics_up_to(kind->order);
    size_t stride = stokeslet_harmonics_up_to(kind->order + 1);
    vfloat(*gradients)[3] = (vfloat(*)[3])scratch;
    vfloat *harmonics = (vfloat *)scratch + 3 * kind->slabs * count;
    for (size_t slab = 0; slab < kind->slabs; slab++)
        differentiate(kind, ball.scale, (const vfloat *)local + slab * stride,
                      gradients + slab * count);
    for (size_t first = leaf.begin; first < leaf.end; first += LANES) {
        vfloat x[3];
        load_points(pairs->targets, ball, first, leaf.end, x);
        fill_harmonics(kind->tables, kind->order, x, harmonics);
        for (int k = 0; k < 3; k++)
            x[k] *= (float)ball.scale;
        for (size_t c = 0; c < pairs->columns; c++) {
            const float *slab = (const float *)(gradients + c / SLAB_COLUMNS * count);
            add_column(kind->order, harmonics, slab + c % SLAB_COLUMNS * 4, x, flow->at[c],
                       first - leaf.begin);
        }
    }
}

const stokeslet_leaf_kernels STOKESLET_VARIANT(stokeslet_leaf_kernels) = {LANES, expand, evaluate};
