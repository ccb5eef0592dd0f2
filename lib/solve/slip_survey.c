#include "solve/slip_survey.h"

#include "core/gauss.h"
#include "core/memory.h"
#include "solve/solids.h"

/* Gauss's rule has about this many points in all, within these orders on each element. */
#define POINTS 20000
#define LEAST_ORDER 2
#define MOST_ORDER 16

/* Of the central differences that give the area element, which are then good to 1e-10. */
#define STEP 1e-5

/* One point on each element or facet. */
typedef struct nodes {
    size_t count;
    double *points, *normals, *weights, *velocities;
} nodes;

static void release_nodes(nodes *at) {
    free(at->points);
    free(at->normals);
    free(at->weights);
    free(at->velocities);
}

static stokeslet_status make_nodes(size_t count, size_t columns, nodes *at) {
    at->count = count;
    STOKESLET_NEW(at->points, 3 * count);
    STOKESLET_NEW(at->normals, 3 * count);
    STOKESLET_NEW(at->weights, count);
    STOKESLET_NEW(at->velocities, 3 * count * columns);
    return STOKESLET_OK;
}

/* Integrals of one slip. */
typedef struct integrals {
    double area, speed, norm; /* norm is the root of that of the speed squared */
    vec3 velocity;
} integrals;

/* fluxes (solids x slips) and labels may be NULL. */
static stokeslet_status integrate(const stokeslet_boundary_velocities *columns, const nodes *at,
                                  const uint32_t *labels, integrals *sums, double *fluxes) {
    size_t m = columns->columns, modes = columns->rigid + columns->strains;
    stokeslet_surface_points where = {at->count, at->points, at->normals, NULL};
    STOKESLET_TRY(columns->evaluate(columns->context, &where, at->velocities));
    for (size_t i = 0; i < at->count; i++)
        for (size_t k = 0; k < m - modes; k++) {
            const double *rows = at->velocities + 3 * m * i + modes + k;
            vec3 u = {rows[0], rows[m], rows[2 * m]};
            double weight = at->weights[i], speed = hypot(hypot(u.x, u.y), u.z);
            sums[k].area += weight, sums[k].speed += weight * speed;
            sums[k].norm = hypot(sums[k].norm, sqrt(weight) * speed);
            sums[k].velocity = vec3_add_scaled(sums[k].velocity, weight, u);
            if (labels && labels[i])
                fluxes[labels[i] * (m - modes) + k] +=
                    weight * vec3_dot(u, vec3_load(at->normals + 3 * i));
        }
    return STOKESLET_OK;
}

/* Returns the largest departure from the true surface. */
static double place_on_elements(const stokeslet_level *level, double u, double v, double weight,
                                const nodes *at) {
    double departure = 0;
    for (size_t i = 0; i < level->count; i++) {
        stokeslet_element_point here = level->element->point(level, i, u, v);
        vec3 along_u = vec3_sub(level->element->point(level, i, u + STEP, v).point,
                                level->element->point(level, i, u - STEP, v).point);
        vec3 along_v = vec3_sub(level->element->point(level, i, u, v + STEP).point,
                                level->element->point(level, i, u, v - STEP).point);
        vec3_store(at->points + 3 * i, here.point);
        vec3_store(at->normals + 3 * i, here.normal);
        at->weights[i] = weight * vec3_norm(vec3_cross(along_u, along_v)) / (4 * STEP * STEP);
        departure = fmax(departure, here.departure);
    }
    return departure;
}

/* By the rule of three points, of which this is one, on each facet that is not buried. */
static void place_on_facets(const stokeslet_mesh *mesh, size_t corner, nodes *at) {
    double radius = mesh->info.radius;
    at->count = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        if (mesh->exposure[t] & STOKESLET_BURIED)
            continue;
        vec3 point = vec3_scale(vec3_load(mesh->info.centroid), -1 / radius);
        for (size_t k = 0; k < 3; k++)
            point = vec3_add_scaled(point, (k == corner ? 4 : 1) / (6 * radius),
                                    stokeslet_corner(mesh, 3 * t + k));
        vec3 normal = vec3_scale(stokeslet_area_normal(mesh, t), 1 / (radius * radius));
        vec3_store(at->points + 3 * at->count, point);
        vec3_store(at->normals + 3 * at->count, vec3_unit(normal));
        at->weights[at->count++] = vec3_norm(normal) / 6;
    }
}

static stokeslet_status measure_distortion(const stokeslet_continuation *continuation,
                                           const integrals *on_elements,
                                           stokeslet_slip_survey *surveys) {
    const stokeslet_boundary_velocities *columns = &continuation->problem.velocities;
    const stokeslet_mesh *mesh = continuation->problem.bodies->mesh;
    size_t slips = stokeslet_slip_column_count(&continuation->columns);
    STOKESLET_SCOPED_BY(release_nodes) nodes at = {0};
    STOKESLET_SCOPED integrals *sums = NULL;
    STOKESLET_TRY(make_nodes(mesh->info.triangles, columns->columns, &at));
    STOKESLET_NEW(sums, slips);
    for (size_t corner = 0; corner < 3; corner++) {
        place_on_facets(mesh, corner, &at);
        STOKESLET_TRY(integrate(columns, &at, NULL, sums, NULL));
    }
    for (size_t k = 0; k < slips; k++) {
        double speed = fmax(surveys[k].speed, sums[k].norm / sqrt(sums[k].area));
        if (speed > 0)
            surveys[k].distortion = vec3_distance(
                vec3_scale(sums[k].velocity, 1 / (speed * sums[k].area)),
                vec3_scale(on_elements[k].velocity, 1 / (speed * on_elements[k].area)));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_survey_slips(const stokeslet_continuation *continuation,
                                        stokeslet_run *run, stokeslet_slip_survey *surveys) {
    const stokeslet_boundary_velocities *columns = &continuation->problem.velocities;
    const stokeslet_level *level = continuation->level;
    const stokeslet_mesh *mesh = continuation->problem.bodies->mesh;
    size_t slips = stokeslet_slip_column_count(&continuation->columns), solids = 0;
    STOKESLET_SCOPED_BY(release_nodes) nodes at = {0};
    STOKESLET_SCOPED uint32_t *labels = NULL;
    STOKESLET_SCOPED integrals *sums = NULL;
    STOKESLET_SCOPED double *fluxes = NULL;
    STOKESLET_TRY(make_nodes(level->count, columns->columns, &at));
    STOKESLET_NEW(labels, level->count);
    double departure = place_on_elements(level, 0.5, 0.5, 1, &at);
    STOKESLET_TRY(stokeslet_label_solids(mesh, at.points, at.count, run, labels, &solids));
    STOKESLET_NEW(sums, slips);
    STOKESLET_NEW(fluxes, solids * slips);
    int order = (int)fmin(fmax(sqrt(POINTS / (double)level->count), LEAST_ORDER), MOST_ORDER);
    double places[MOST_ORDER], weights[MOST_ORDER];
    stokeslet_gauss_legendre(order, places, weights);
    for (int node = 0; node < order * order; node++) {
        int i = node / order, j = node % order;
        STOKESLET_TRY(stokeslet_run_report(run, "sampling the slip", (double)i / order));
        place_on_elements(level, places[i], places[j], weights[i] * weights[j], &at);
        STOKESLET_TRY(integrate(columns, &at, labels, sums, fluxes));
    }
    for (size_t k = 0; k < slips; k++) {
        surveys[k] = (stokeslet_slip_survey){.speed = sums[k].norm / sqrt(sums[k].area)};
        STOKESLET_REQUIRE(isfinite(surveys[k].speed), "the slip is so large that it overflows");
        for (size_t solid = 1; solid < solids && sums[k].speed > 0; solid++)
            surveys[k].flux += fabs(fluxes[solid * slips + k]) / sums[k].speed;
    }
    return departure > 0 && mesh->info.triangles && !mesh->curved
               ? measure_distortion(continuation, sums, surveys)
               : STOKESLET_OK;
}
