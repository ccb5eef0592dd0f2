/* One body, and the plane or the tank around it, in the solver's frame: the lab's axes, about the
 * body's centroid and in units of its radius. */
#ifndef STOKESLET_SOLVE_SETTING_H
#define STOKESLET_SOLVE_SETTING_H

#include "solve/problem.h"

typedef struct stokeslet_setting {
    stokeslet_placed_body bodies[2]; /* the second is the tank, if it has a mesh */
    stokeslet_green_function plane;  /* if it has a normal */
    double gap;                      /* 0 in endless fluid */
    vec3 across;                     /* the unit vector across it, from the body */
} stokeslet_setting;

static inline const stokeslet_green_function *
stokeslet_setting_green(const stokeslet_setting *setting) {
    return vec3_dot(setting->plane.normal, setting->plane.normal) > 0 ? &setting->plane : NULL;
}

/* With its bodies, Green's function and gap. It points into the setting. */
static inline stokeslet_problem stokeslet_setting_problem(const stokeslet_setting *setting) {
    return (stokeslet_problem){.bodies = setting->bodies,
                               .body_count = setting->bodies[1].mesh ? 2 : 1,
                               .green = stokeslet_setting_green(setting),
                               .gap = setting->gap};
}

#endif
