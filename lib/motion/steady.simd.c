#include "motion/steady.h"

#define INLINE static inline __attribute__((always_inline))
#define LANES STOKESLET_DOUBLE_LANES

/* Each stage waits for the last, so the sums are trees: latency sets the speed. */
INLINE stokeslet_pose slope_at(const stokeslet_steady_form *form, quat q) {
    double w = q.w, x = q.v.x, y = q.v.y, z = q.v.z;
    vdouble sums[8 / LANES];
#pragma GCC unroll 4
    for (size_t part = 0; part < 8 / LANES; part++) {
#define ROW(index) (*(const vdouble *)(form->rows[index] + part * LANES))
        vdouble by_w = (w * ROW(0) + x * ROW(1)) + (y * ROW(2) + z * ROW(3));
        vdouble by_x = x * ROW(4) + y * ROW(5) + z * ROW(6);
        vdouble by_y = y * ROW(7) + z * ROW(8);
        sums[part] = w * by_w + (x * by_x + (y * by_y + z * (z * ROW(9))));
#undef ROW
    }
#define SUM(index) sums[(index) / LANES][(index) % LANES]
    return (stokeslet_pose){quat_rotate(q, (vec3){SUM(4), SUM(5), SUM(6)}),
                            quat_times_vector(q, (vec3){SUM(0), SUM(1), SUM(2)})};
#undef SUM
}

/* So near 1, a Newton step gives the reciprocal square root to the last bit. */
INLINE quat renormalized(quat q) {
    double squared = quat_squared_norm(q);
    if (__builtin_expect(fabs(squared - 1) < 1e-8, 1))
        return quat_scale(q, 1.5 - 0.5 * squared);
    return quat_unit(q);
}

static void advance(const stokeslet_steady_form *form, double step, size_t count,
                    stokeslet_pose *pose) {
    quat q = pose->orientation;
    vec3 ends = {0, 0, 0}, middles = {0, 0, 0};
    const double half = step / 2, third = step / 3, sixth = step / 6;
    for (size_t i = 0; i < count; i++) {
        stokeslet_pose k = slope_at(form, q);
        quat next = quat_add_scaled(q, sixth, k.orientation);
        ends = vec3_add(ends, k.position);
        k = slope_at(form, quat_add_scaled(q, half, k.orientation));
        next = quat_add_scaled(next, third, k.orientation);
        middles = vec3_add(middles, k.position);
        k = slope_at(form, quat_add_scaled(q, half, k.orientation));
        next = quat_add_scaled(next, third, k.orientation);
        middles = vec3_add(middles, k.position);
        k = slope_at(form, quat_add_scaled(q, step, k.orientation));
        q = renormalized(quat_add_scaled(next, sixth, k.orientation));
        ends = vec3_add(ends, k.position);
    }
    pose->position = vec3_add_scaled(pose->position, sixth, vec3_add_scaled(ends, 2, middles));
    pose->orientation = q;
}

const stokeslet_steady_kernel STOKESLET_VARIANT(stokeslet_steady) = {advance};
