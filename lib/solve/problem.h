/* A Stokes problem in the solver's frame: bodies within about the unit ball, perhaps in a larger
 * tank, at viscosity 1.
 *
 * For each boundary velocity u, a "column", the traction f solves the single-layer equation
 *     integral of G(x, y) f(y) dS(y) = u(x)   on all the bodies.
 * The grand resistance is the matrix of the integrals of u_i . f_j. */
#ifndef STOKESLET_SOLVE_PROBLEM_H
#define STOKESLET_SOLVE_PROBLEM_H

#include "core/vector.h"
#include "mesh/curved.h"
#include "solve/images.h"

/* A mesh, placed: its centroid is at `center`, and its radius (info.radius) becomes `radius`. */
typedef struct stokeslet_placed_body {
    const stokeslet_mesh *mesh;
    vec3 center;
    double radius;
    double rotation[9]; /* takes the mesh's axes to the solver's; see also stokeslet_aim_pole */
    bool is_tank;       /* the fluid is inside it */
    double slenderness; /* of a tank, as stokeslet_tank_slenderness gives it; else 0 */
} stokeslet_placed_body;

/* The solver's frame for a body alone. */
static inline stokeslet_placed_body stokeslet_lone_body(const stokeslet_mesh *mesh) {
    return (stokeslet_placed_body){mesh, .radius = 1, .rotation = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
}

/* From a point about the mesh's centroid, in units of its radius. */
static inline vec3 stokeslet_place(const stokeslet_placed_body *body, vec3 point) {
    return vec3_add_scaled(body->center, body->radius, mat3_apply(body->rotation, point));
}

/* From within, the edges of an exact solid are corners in which the fluid all but stands still. */
static inline stokeslet_side stokeslet_patch_side(const stokeslet_placed_body *body, size_t patch,
                                                  int direction, int end) {
    const stokeslet_curved_surface *surface = body->mesh->curved;
    stokeslet_side side = surface->patches[patch].sides[direction][end];
    return body->is_tank && surface->thickness > 0 && side == STOKESLET_SIDE_EDGE
               ? STOKESLET_SIDE_SMOOTH
               : side;
}

typedef struct stokeslet_surface_points {
    size_t count;
    const double *points;   /* count x 3 */
    const double *normals;  /* count x 3, unit, out of a solid; NULL for point methods */
    const uint32_t *bodies; /* NULL: all on body 0 */
} stokeslet_surface_points;

typedef struct stokeslet_boundary_velocities {
    size_t columns;
    /* The first `rigid` columns are independent, and each meets resistance. Then come `strains`
     * columns of like size, which a flat or thin body may not resist. All those are linear in x on
     * each body; nothing is known of the rest.
     */
    size_t rigid, strains;
    /* Fills velocities (count x 3 x columns). Only the solve's calling thread calls it. */
    stokeslet_status (*evaluate)(const void *context, const stokeslet_surface_points *where,
                                 double *velocities);
    const void *context;
    /* Errors are measured against the mobility of the rigid columns plus this one (rigid x rigid),
     * unless it is NULL. */
    const double *added_mobility;
    /* One a column, or NULL. One that is neither rigid nor a strain may err this many times more.
     */
    const double *leniency;
} stokeslet_boundary_velocities;

typedef struct stokeslet_problem {
    const stokeslet_placed_body *bodies;
    size_t body_count;
    const stokeslet_green_function *green; /* NULL: endless fluid */
    stokeslet_boundary_velocities velocities;
    double tolerance; /* of the grand resistance, by its yardstick */
    stokeslet_solver solver;
    bool pointwise; /* the flow at points is wanted too, where small errors do not cancel */
    /* The least between two bodies, or from one to the plane or tank, or the least distance to
     * resolve there; else 0. */
    double gap;
    const struct stokeslet_level *alone; /* the first body's, to start from; may be NULL */
    /* Unless 0, the body is still alone, and its velocities need about this many curved nodes. */
    size_t least_nodes;
} stokeslet_problem;

/* No resistance grows faster than a squeeze film's between flat faces, as this power of the gap. */
#define STOKESLET_FILM_POWER 3

/* A tank is the last body. */
static inline bool stokeslet_has_tank(const stokeslet_problem *problem) {
    return problem->bodies[problem->body_count - 1].is_tank;
}

/* Whether the flows of the forces may cancel much of each other: in a gap, and in any tank. */
static inline bool stokeslet_flows_cancel(const stokeslet_problem *problem) {
    return problem->gap > 0 && (problem->gap < 1 || stokeslet_has_tank(problem));
}

/* A body in a tube leaves the two ends at different pressures. Those move almost no fluid, so an
 * iteration finds them late, and must go this much further than it seems to need. */
static inline double stokeslet_tube_strictness(const stokeslet_problem *problem) {
    double slenderness = problem->bodies[problem->body_count - 1].slenderness;
    return slenderness > 3 ? pow(3 / slenderness, 4) : 1;
}

/* About the radius that holds all the bodies. */
static inline double stokeslet_problem_extent(const stokeslet_problem *problem) {
    double extent = 0;
    for (size_t b = 0; b < problem->body_count; b++)
        extent = fmax(extent,
                      problem->bodies[b].radius +
                          (problem->bodies[b].is_tank ? 0 : vec3_norm(problem->bodies[b].center)));
    return extent;
}

#endif
