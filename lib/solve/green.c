#include "solve/green.h"

void stokeslet_image_block(const stokeslet_green_function *green, stokeslet_image_end target,
                           stokeslet_image_end source, double block[9], vec3 *pressure) {
    vec3 n = green->normal, e = vec3_sub(target.point, stokeslet_mirror_point(green, source.point));
    double i = 1 / vec3_norm(e);
    double z = i * stokeslet_height(green, target.point);
    double h = i * stokeslet_height(green, source.point);
    double a = target.radius * target.radius * i * i / 3;
    double b = source.radius * source.radius * i * i / 3;
    e = vec3_scale(e, i);
    STOKESLET_IMAGE_PARTS(double) parts;
    double scaled = i / (8 * M_PI);
    if (green->no_slip) {
        STOKESLET_POINT_WALL_PARTS(parts, scaled, z, h);
        if (a > 0 || b > 0)
            STOKESLET_ADD_BEAD_WALL_PARTS(double, parts, scaled, z, h, a, b);
    } else {
        STOKESLET_FREE_SURFACE_PARTS(double, parts, scaled, a, b);
    }
    /* The block acts on the mirrored force, so its rows are mirrored. */
    vec3 image = stokeslet_mirror_vector(green, e);
    const double es[3] = {e.x, e.y, e.z}, ns[3] = {n.x, n.y, n.z};
    for (size_t row = 0; row < 3; row++) {
        double across = parts.en * es[row] + (parts.nn + 2 * parts.identity) * ns[row];
        vec3_store(block + 3 * row,
                   vec3_add_scaled(vec3_scale(n, -across), parts.ee * es[row] + parts.ne * ns[row],
                                   image));
        block[4 * row] += parts.identity;
    }
    if (!pressure)
        return;
    double along = green->no_slip ? STOKESLET_WALL_PRESSURE_ALONG(z, h, b) : 2;
    double across = green->no_slip ? STOKESLET_WALL_PRESSURE_ACROSS(z, h, b) : 0;
    *pressure = vec3_scale(vec3_add_scaled(vec3_scale(image, along), -across, n), i * scaled);
}

/* A blob's dipole is epsilon^2 / 2, and that between beads 2 a^2 / 3. */
double stokeslet_image_radius(stokeslet_kernel kernel) {
    return kernel.kind == STOKESLET_KERNEL_RPY           ? kernel.radius
           : kernel.kind == STOKESLET_KERNEL_REGULARIZED ? sqrt(0.75) * kernel.radius
                                                         : 0;
}
