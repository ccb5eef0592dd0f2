/* A translation turns the expansion so that the offset lies along z, shifts it there, and turns it
 * back: order^3 operations, for any offset, from a few small tables. A turn about y is one about z
 * between two exchanges of y and z. */
#include "solve/sum/expansion.h"
#include "solve/sum/lanes.h"

enum { DEGREES = STOKESLET_DEGREES, PADDED = STOKESLET_PADDED_DEGREES, WIDEST = 2 * DEGREES - 1 };

/* The most degrees that a shift sums at once. */
enum { BLOCK = 6 };

enum { PREFETCH_DEGREES = 3 };

/* Smaller powers are dropped before they can make subnormal numbers, which are slow. */
#define NEGLIGIBLE 0x1p-40

/* A slab while it is turned: a row for each degree, with the cosine and sine of m at 2m and
 * 2m + 1. Before the shift they lie one pair further on, so that it can work in place. The odd
 * length spreads a column over the cache. */
enum { ROW = 2 * DEGREES + 3, TURNED_SLAB = DEGREES * ROW };
_Static_assert(TURNED_SLAB <= STOKESLET_SCRATCH_PER_SLAB, "the scratch space holds a turned slab");

typedef struct multiples {
    float cosine[DEGREES], sine[DEGREES];
} multiples;

typedef struct plan {
    vfloat carry[3]; /* what each of the first three fields adds to the fourth */
    multiples azimuth, polar;
    float in_scale[DEGREES], out_scale[DEGREES];
    int in_degree, out_degree;
    bool trims;
    size_t slabs, in_stride, out_stride;
    const stokeslet_harmonics *tables;
    const stokeslet_shift *shift;
    const vfloat *input;
    vfloat *turned, *output;
} plan;

STOKESLET_INLINE void turn(int n, const multiples *angle, vfloat *v) {
    STOKESLET_UNROLL
    for (int m = 1; m <= n; m++) {
        vfloat c = v[2 * m - 1], s = v[2 * m];
        v[2 * m - 1] = angle->cosine[m] * c - angle->sine[m] * s;
        v[2 * m] = angle->cosine[m] * s + angle->sine[m] * c;
    }
}

STOKESLET_INLINE void exchange(int n, const float *entries, const vfloat *in, vfloat *out) {
    /* Keeps the compiler from holding on to the entries, which costs more than reading them. */
    __asm__ volatile("" : "+r"(entries));
    STOKESLET_UNROLL
    for (int k = 0; k <= 2 * n; k++) {
        const int first = STOKESLET_FIRST_LINK(n, k);
        vfloat sum = *entries++ * in[first < 0 ? 0 : first];
        STOKESLET_UNROLL
        for (int step = 1; step <= n / 2; step++)
            if (first + 4 * step <= 2 * n)
                sum += *entries++ * in[first + 4 * step];
        out[k] = sum;
    }
}

/* To make the result the Taylor polynomial of the Oseen tensor, of the same degree in the source
 * and the target and hence symmetric, a move across trims the fourth field of the multipole's last
 * degree, and the other three of the local's. */
STOKESLET_INLINE vfloat scale_of(int n, const plan *p, bool inward) {
    if (p->trims && n == (inward ? p->in_degree : p->out_degree))
        return inward ? p->in_scale[n] * in_fours(1, 1, 1, 0)
                      : p->out_scale[n] * in_fours(0, 0, 0, 1);
    return (inward ? p->in_scale[n] : p->out_scale[n]) * in_fours(1, 1, 1, 1);
}

STOKESLET_INLINE void take_input(int n, const plan *p, const vfloat *input, vfloat *v) {
    float scale = p->in_scale[n];
    vfloat keep = scale_of(n, p, true);
    vfloat x = scale * p->carry[0], y = scale * p->carry[1], z = scale * p->carry[2];
    STOKESLET_UNROLL
    for (int k = 0; k <= 2 * n; k++)
        v[k] = keep * input[k] + x * STOKESLET_SPREAD(input[k], 0) +
               y * STOKESLET_SPREAD(input[k], 1) + z * STOKESLET_SPREAD(input[k], 2);
    turn(n, &p->azimuth, v);
}

STOKESLET_INLINE void give_output(int n, const plan *p, vfloat *v, vfloat *output) {
    turn(n, &p->azimuth, v);
    vfloat keep = scale_of(n, p, false);
    STOKESLET_UNROLL
    for (int k = 0; k <= 2 * n; k++)
        output[k] += keep * v[k];
}

/* From the input to the turned slabs, or from those to the output. The two ways share their middle,
 * which halves the code. */
STOKESLET_INLINE void turn_degree(int n, const plan *p, bool inward) {
    const float *entries = p->tables->swap + p->tables->swap_start[n];
    for (size_t slab = 0; slab < p->slabs; slab++) {
        vfloat v[WIDEST], exchanged[WIDEST], *turned = p->turned + slab * TURNED_SLAB + n * ROW;
        if (inward) {
            take_input(n, p, p->input + slab * p->in_stride + n * n, v);
        } else {
            STOKESLET_UNROLL
            for (int k = 0; k <= 2 * n; k++)
                v[k] = turned[k + (k > 0)];
        }
        exchange(n, entries, v, exchanged);
        turn(n, &p->polar, exchanged);
        exchange(n, entries, exchanged, v);
        if (inward) {
            STOKESLET_UNROLL
            for (int k = 0; k <= 2 * n; k++)
                turned[2 + k + (k > 0)] = v[k];
        } else {
            give_output(n, p, v, p->output + slab * p->out_stride + n * n);
        }
    }
}

/* Each degree has straight code of its own, which keeps its coefficients in registers. */
#define EACH_DEGREE(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13)
#define DEFINE_TURNER(n)                                                                           \
    static void turn_degree_##n(const plan *p, bool inward) {                                      \
        turn_degree(n, p, inward);                                                                 \
    }
#define LIST_TURNER(n) turn_degree_##n,

EACH_DEGREE(DEFINE_TURNER)

static void (*const turners[])(const plan *, bool) = {EACH_DEGREE(LIST_TURNER)};
_Static_assert(sizeof turners / sizeof *turners == DEGREES, "each degree has its code");

/* Shifts into `rows` degrees from `first` on. parts is 1 for m = 0, which has no sine. */
STOKESLET_INLINE void shift_rows(int rows, int parts, const plan *p, int m, int first,
                                 vfloat *turned) {
    for (size_t slab = p->slabs; slab > 0; slab--, turned += TURNED_SLAB) {
        vfloat sums[BLOCK][2], *column = turned + 2 * m;
        STOKESLET_UNROLL
        for (int i = 0; i < rows * parts; i++)
            sums[i / parts][i % parts] = (vfloat){0};
        const float *weights = p->shift->at[m][m] + first;
        const vfloat *in = column + m * ROW + 2;
        for (int n = p->in_degree; n >= m; n--, in += ROW, weights += PADDED) {
            STOKESLET_UNROLL
            for (int i = 0; i < rows * parts; i++)
                sums[i / parts][i % parts] += weights[i / parts] * in[i % parts];
        }
        STOKESLET_UNROLL
        for (int i = 0; i < rows * parts; i++)
            column[(first + i / parts) * ROW + i % parts] = sums[i / parts][i % parts];
    }
}

STOKESLET_INLINE void shift_column(int parts, const plan *p, int m, vfloat *turned) {
    for (int first = m; first <= p->out_degree;) {
        /* Blocks of nearly equal size, since a narrow one waits on its own sums. */
        int left = p->out_degree + 1 - first;
        int rows = left <= BLOCK ? left : left <= 2 * BLOCK ? left / 2 : BLOCK;
        switch (rows) {
        case 1:
            shift_rows(1, parts, p, m, first, turned);
            break;
        case 2:
            shift_rows(2, parts, p, m, first, turned);
            break;
        case 3:
            shift_rows(3, parts, p, m, first, turned);
            break;
        case 4:
            shift_rows(4, parts, p, m, first, turned);
            break;
        case 5:
            shift_rows(5, parts, p, m, first, turned);
            break;
        default:
            shift_rows(BLOCK, parts, p, m, first, turned);
        }
        first += rows;
    }
}

/* Of the angle of (x, y), whose length is given. */
static void fill_multiples(multiples *angle, int degree, double x, double y, double length) {
    double cosine = length > 0 ? x / length : 1, sine = length > 0 ? y / length : 0;
    sine = fabs(sine) < NEGLIGIBLE ? 0 : sine, cosine = fabs(cosine) < NEGLIGIBLE ? 0 : cosine;
    double c = cosine, s = sine;
    for (int m = 1; m <= degree; m++) {
        angle->cosine[m] = (float)c, angle->sine[m] = (float)s;
        double next = c * cosine - s * sine;
        s = s * cosine + c * sine, c = next;
    }
}

static void reverse(multiples *angle, int degree) {
    for (int m = 1; m <= degree; m++)
        angle->sine[m] = -angle->sine[m];
}

static void fill_powers(float *powers, int degree, double factor, double base) {
    double power = 1;
    for (int n = 0; n <= degree; n++, power *= base)
        powers[n] = power < NEGLIGIBLE ? 0 : (float)(factor * power);
}

/* Between parent and child the offset may vanish, so its powers cannot be split between the two
 * degrees as they are in a move across. They go into the matrix. */
static void scale_shift(const stokeslet_shift *unit, int degree, double length,
                        stokeslet_shift *scaled) {
    float powers[2 * PADDED] = {0}, *centered = powers + PADDED;
    fill_powers(centered, degree, 1, length);
    for (int k = 1; k <= degree; k++)
        centered[-k] = centered[k];
    for (int m = 0; m <= degree; m++)
        for (int n = m; n <= degree; n++)
            for (int j = 0; j < PADDED; j += STOKESLET_FLOAT_LANES)
                *(vfloat *)(scaled->at[m][n] + j) =
                    *(const vfloat *)(unit->at[m][n] + j) * *(const vfloat *)(centered + j - n);
}

static void plan_shift(plan *p, const stokeslet_translation *t, double length,
                       stokeslet_shift *scaled) {
    double from = t->from.scale, to = t->to.scale;
    if (t->move == STOKESLET_MOVE_ACROSS) {
        double inverse = 1 / length;
        fill_powers(p->in_scale, p->in_degree, 1, from * inverse);
        fill_powers(p->out_scale, p->out_degree, inverse, to * inverse);
        p->shift = &p->tables->across;
        return;
    }
    bool up = t->move == STOKESLET_MOVE_UP;
    fill_powers(p->in_scale, p->in_degree, 1, up ? from / to : 1);
    fill_powers(p->out_scale, p->out_degree, 1, up ? 1 : to / from);
    scale_shift(up ? &p->tables->up : &p->tables->down, p->in_degree, length / (up ? to : from),
                scaled);
    p->shift = scaled;
}

/* A distant cell's multipole is seldom in the nearer caches. */
static void prefetch_degree(const plan *p, int n) {
    if (n > p->in_degree)
        return;
    for (size_t slab = 0; slab < p->slabs; slab++)
        for (int k = 0; k <= 2 * n; k += 64 / STOKESLET_VECTOR_BYTES)
            __builtin_prefetch(p->input + slab * p->in_stride + n * n + k);
}

static void translate(const stokeslet_expansions *kind, const stokeslet_translation *t,
                      const float *input, float *output, float *scratch) {
    int local_in = t->move == STOKESLET_MOVE_DOWN, local_out = t->move != STOKESLET_MOVE_UP;
    vfloat *turned = (vfloat *)scratch;
    plan p;
    p.input = (const vfloat *)input, p.turned = turned, p.output = (vfloat *)output;
    p.tables = kind->tables, p.slabs = kind->slabs, p.trims = t->move == STOKESLET_MOVE_ACROSS;
    p.in_degree = t->order + local_in, p.out_degree = t->order + local_out;
    p.in_stride = stokeslet_harmonics_up_to(kind->order + local_in);
    p.out_stride = stokeslet_harmonics_up_to(kind->order + local_out);
    for (int n = 0; n < PREFETCH_DEGREES; n++)
        prefetch_degree(&p, n);

    vec3 offset = vec3_sub(t->to.center, t->from.center);
    double length = vec3_norm(offset), aside = sqrt(offset.x * offset.x + offset.y * offset.y);
    vfloat fourth = in_fours(0, 0, 0, -1);
    p.carry[0] = (float)offset.x * fourth;
    p.carry[1] = (float)offset.y * fourth;
    p.carry[2] = (float)offset.z * fourth;
    fill_multiples(&p.azimuth, p.out_degree, offset.x, -offset.y, aside);
    fill_multiples(&p.polar, p.out_degree, offset.z, aside, length);
    plan_shift(&p, t, length, (stokeslet_shift *)(turned + p.slabs * TURNED_SLAB));

    for (int n = 0; n <= p.in_degree; n++) {
        prefetch_degree(&p, n + PREFETCH_DEGREES);
        turners[n](&p, true);
    }
    shift_column(1, &p, 0, turned);
    for (int m = 1; m <= p.out_degree; m++)
        shift_column(2, &p, m, turned);
    reverse(&p.azimuth, p.out_degree);
    reverse(&p.polar, p.out_degree);
    for (int n = 0; n <= p.out_degree; n++)
        turners[n](&p, false);
}

const stokeslet_translation_kernels STOKESLET_VARIANT(stokeslet_translation_kernels) = {translate};
