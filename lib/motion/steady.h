/* RK4 under a constant load in still fluid, where (V, Omega) in the body frame is a quadratic form
 * in the quaternion. These are the same steps as a drive's, to rounding. */
#ifndef STOKESLET_MOTION_STEADY_H
#define STOKESLET_MOTION_STEADY_H

#include "core/simd.h"
#include "motion/drive.h"

/* Rows for ww, wx, wy, wz, xx, xy, xz, yy, yz and zz, each Omega / 2 and V padded to 4 numbers. */
typedef struct stokeslet_steady_form {
    double rows[10][8];
} stokeslet_steady_form;

typedef struct stokeslet_steady_kernel {
    void (*advance)(const stokeslet_steady_form *form, double step, size_t count,
                    stokeslet_pose *pose);
} stokeslet_steady_kernel;

STOKESLET_DECLARE_VARIANTS(stokeslet_steady_kernel, stokeslet_steady);

#endif
