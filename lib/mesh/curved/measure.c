/* The area, volume, centroid and extent of a surface of curved patches. */
#include "mesh/curved.h"

#include "core/gauss.h"

/* Gauss points along a patch, in all and at most. The most give the area of an ellipsoid of any
 * flatness to 1e-7, and the least that of a smoothed triangle to 1e-9. */
#define POINTS_IN_ALL 12000
enum { LEAST_ORDER = 5, MOST_ORDER = 40 };

/* Exact to rounding on a sphere, of which a scene may have thousands of sizes. */
enum { SPHERE_ORDER = 9 };

/* Of the differences that give tangents: truncation and rounding both stay near 1e-13. */
#define STEP 1e-3

enum { SAMPLES = 4 };

typedef struct moments {
    double area, volume;
    vec3 of_area, of_volume;
} moments;

static vec3 tangent(const stokeslet_curved_patch *patch, double u, double v, double du, double dv) {
    vec3 near = vec3_sub(patch->map(patch, u + du, v + dv), patch->map(patch, u - du, v - dv));
    vec3 far = vec3_sub(patch->map(patch, u + 2 * du, v + 2 * dv),
                        patch->map(patch, u - 2 * du, v - 2 * dv));
    return vec3_scale(vec3_add_scaled(near, -1.0 / 8, far), 2 / (3 * STEP));
}

static void add_point(const stokeslet_curved_patch *patch, double u, double v, double weight,
                      moments *sum) {
    vec3 point = patch->map(patch, u, v);
    vec3 normal = vec3_cross(tangent(patch, u, v, STEP, 0), tangent(patch, u, v, 0, STEP));
    double area = weight * vec3_norm(normal);
    double cone = patch->solid ? weight * vec3_dot(point, normal) / 3 : 0;
    sum->area += area, sum->of_area = vec3_add_scaled(sum->of_area, area, point);
    sum->volume += cone, sum->of_volume = vec3_add_scaled(sum->of_volume, 0.75 * cone, point);
}

static int order_for(const stokeslet_curved_surface *surface) {
    const double *sizes = surface->sizes;
    if (surface->ellipsoid && sizes[0] == sizes[1] && sizes[1] == sizes[2])
        return SPHERE_ORDER;
    return (int)fmin(fmax(sqrt(POINTS_IN_ALL / (double)surface->count), LEAST_ORDER), MOST_ORDER);
}

static stokeslet_status integrate(const stokeslet_curved_surface *surface, stokeslet_run *run,
                                  moments *sum) {
    int order = order_for(surface);
    double nodes[MOST_ORDER], weights[MOST_ORDER];
    stokeslet_gauss_legendre(order, nodes, weights);
    for (size_t p = 0; p < surface->count; p++) {
        STOKESLET_TRY(stokeslet_report_step(run, "measuring", p, surface->count));
        for (int i = 0; i < order; i++)
            for (int j = 0; j < order; j++)
                add_point(surface->patches + p, nodes[i], nodes[j], weights[i] * weights[j], sum);
    }
    return STOKESLET_OK;
}

/* The height along a direction; with none, the distance from a point. */
typedef struct gauge {
    const stokeslet_curved_surface *surface;
    const vec3 *direction;
    vec3 from;
} gauge;

typedef struct summit {
    double height, u, v;
} summit;

static summit higher(const gauge *g, size_t p, summit best, double u, double v) {
    const stokeslet_curved_patch *patch = g->surface->patches + p;
    u = fmin(fmax(u, 0), 1), v = fmin(fmax(v, 0), 1);
    vec3 point = patch->map(patch, u, v);
    double height = g->direction ? vec3_dot(point, *g->direction) : vec3_distance(point, g->from);
    return height > best.height ? (summit){height, u, v} : best;
}

static summit highest_sample(const gauge *g, size_t p) {
    summit best = {-INFINITY, 0, 0};
    for (int i = 0; i <= SAMPLES; i++)
        for (int j = 0; j <= SAMPLES; j++)
            best = higher(g, p, best, (double)i / SAMPLES, (double)j / SAMPLES);
    return best;
}

/* A compass search, with steps that shrink until the height is exact to rounding. */
static summit climb(const gauge *g, size_t p, summit best) {
    for (int k = 0; k < 40; k++) {
        double step = pow(0.65, k) / (2 * SAMPLES);
        best = higher(g, p, best, best.u + step, best.v);
        best = higher(g, p, best, best.u - step, best.v);
        best = higher(g, p, best, best.u, best.v + step);
        best = higher(g, p, best, best.u, best.v - step);
    }
    return best;
}

static double greatest_height(const stokeslet_curved_surface *surface, const vec3 *direction,
                              vec3 from) {
    const gauge g = {surface, direction, from};
    double most = -INFINITY;
    for (size_t p = 0; p < surface->count; p++) {
        const stokeslet_curved_patch *patch = surface->patches + p;
        double size = vec3_distance(patch->map(patch, 0, 0), patch->map(patch, 1, 1)) +
                      vec3_distance(patch->map(patch, 1, 0), patch->map(patch, 0, 1));
        if (higher(&g, p, (summit){-INFINITY, 0, 0}, 0.5, 0.5).height + size < most)
            continue;
        summit best = highest_sample(&g, p);
        if (best.height + size / (4 * SAMPLES) > most)
            most = fmax(most, climb(&g, p, best).height);
    }
    return most;
}

/* A symmetric body's centroid is at 0 exactly, not by rounding. */
static double without_rounding(double coordinate, double size) {
    return fabs(coordinate) < 1e-11 * size ? 0 : coordinate;
}

stokeslet_status stokeslet_measure_curved(stokeslet_mesh *mesh, vec3 origin, stokeslet_run *run) {
    static const vec3 axes[6] = {{1, 0, 0},  {0, 1, 0},  {0, 0, 1},
                                 {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
    stokeslet_curved_surface *surface = mesh->curved;
    stokeslet_mesh_info *info = &mesh->info;
    moments sum = {0};
    STOKESLET_TRY(integrate(surface, run, &sum));
    vec3 mean = surface->solids ? vec3_scale(sum.of_volume, 1 / sum.volume)
                                : vec3_scale(sum.of_area, 1 / sum.area);
    surface->centroid =
        (vec3){without_rounding(mean.x, info->radius), without_rounding(mean.y, info->radius),
               without_rounding(mean.z, info->radius)};
    info->area = info->wetted_area = sum.area;
    info->volume = surface->solids ? sum.volume : NAN;
    vec3_store(info->centroid, vec3_add(origin, surface->centroid));
    info->radius = surface->radius = greatest_height(surface, NULL, surface->centroid);
    for (size_t k = 0; k < 3; k++) {
        info->upper[k] = vec3_dot(origin, axes[k]) + greatest_height(surface, axes + k, origin);
        info->lower[k] = vec3_dot(origin, axes[k]) - greatest_height(surface, axes + 3 + k, origin);
    }
    return STOKESLET_OK;
}

double stokeslet_curved_farthest(const stokeslet_mesh *mesh, vec3 point) {
    const stokeslet_curved_surface *surface = mesh->curved;
    double scale = surface->radius / mesh->info.radius;
    vec3 from =
        vec3_add_scaled(surface->centroid, scale, vec3_sub(point, vec3_load(mesh->info.centroid)));
    return greatest_height(surface, NULL, from) / scale;
}
