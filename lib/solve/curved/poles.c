#include "solve/curved/poles.h"

#include "core/kdtree.h"
#include "core/memory.h"
#include "solve/curved/field.h"

/* The spike falls as one over the distance, and the true pressure changes in proportion to it. On a
 * sphere the two errors are alike at this times the element's size and the root of the tensor's
 * error. */
#define SPIKE 0.2

/* Of the element's width; its map is only a polynomial through the true one. */
#define SAME_POINT 1e-3

typedef struct poles {
    size_t count;
    double *places, *radii;
    vec3 *normals;
    stokeslet_kdtree tree;
} poles;

static void poles_release(poles *p) {
    free(p->places);
    free(p->radii);
    free(p->normals);
    stokeslet_kdtree_release(&p->tree);
}

static stokeslet_status find_poles(const stokeslet_level *level, poles *p) {
    STOKESLET_NEW(p->places, 3 * level->count);
    STOKESLET_NEW(p->radii, level->count);
    STOKESLET_NEW(p->normals, level->count);
    const stokeslet_element *kind = level->element;
    for (size_t e = 0; e < level->count; e++) {
        stokeslet_element_point pole = kind->point(level, e, 0.5, 1);
        vec3 left = kind->point(level, e, 0, 0.5).point,
             right = kind->point(level, e, 1, 0.5).point;
        if (vec3_distance(pole.point, kind->point(level, e, 0, 1).point) >
            SAME_POINT * vec3_distance(left, right))
            continue;
        vec3_store(p->places + 3 * p->count, pole.point);
        p->normals[p->count] = pole.normal;
        p->radii[p->count++] = SPIKE * sqrt(fmin(level->error, 1e-2)) *
                               fmin(vec3_distance(left, right), vec3_distance(left, pole.point));
    }
    return p->count ? stokeslet_kdtree_build(&p->tree, p->places, p->count) : STOKESLET_OK;
}

/* Along the normal, on the target's own side, to twice the spike's radius. */
static bool step_off(const poles *p, const double target[3], double moved[3]) {
    uint32_t k;
    double square;
    stokeslet_kdtree_nearest(&p->tree, target, p->count, 1, &k, &square);
    if (!(square < p->radii[k] * p->radii[k]))
        return false;
    vec3 pole = vec3_load(p->places + 3 * (size_t)k), arm = vec3_sub(vec3_load(target), pole);
    bool behind = vec3_dot(arm, p->normals[k]) < -0.1 * p->radii[k];
    vec3_store(moved, vec3_add_scaled(pole, (behind ? -2 : 2) * p->radii[k], p->normals[k]));
    return true;
}

stokeslet_status stokeslet_step_off_poles(const stokeslet_level *level,
                                          const stokeslet_green_function *green,
                                          const stokeslet_level_flow *flow, stokeslet_run *run) {
    STOKESLET_SCOPED_BY(poles_release) poles p = {0};
    STOKESLET_TRY(find_poles(level, &p));
    for (size_t t = 0; p.count && t < flow->count; t++) {
        double moved[3], velocity[3];
        stokeslet_level_flow beside = {flow->amplitudes, moved,    1,
                                       flow->tolerance,  velocity, flow->pressures + t};
        if (step_off(&p, flow->targets + 3 * t, moved))
            STOKESLET_TRY(stokeslet_curved_flow(level, green, &beside, run));
    }
    return STOKESLET_OK;
}
