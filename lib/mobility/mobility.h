/* The mobility handle, and the plain record that a saved tensor keeps. */
#ifndef STOKESLET_MOBILITY_MOBILITY_H
#define STOKESLET_MOBILITY_MOBILITY_H

#include "core/warnings.h"
#include "mobility/tensor.h"

/* Where a placed tensor holds. Named and measured as in stokeslet_placement. */
typedef struct stokeslet_site {
    bool placed;
    stokeslet_boundary boundary;
    double pose[7], gap, normal[3];
    char tank[STOKESLET_NAME_SIZE];
    double tank_lower[3], tank_upper[3], tank_volume;
    double unbounded[36];
} stokeslet_site;

/* Named and measured as in stokeslet_mobility_info. What is not known is NaN, or 0 for a count. */
typedef struct stokeslet_record {
    stokeslet_tensor tensor; /* about the reference point; its strain parts need has_strain */
    double origin[3], scale, unit, viscosity;
    double volume, area, radius, centroid[3];
    double error_estimate;
    stokeslet_method method;
    size_t points;
    bool has_strain;
    stokeslet_site site; /* if it is placed, all vectors and tensors but origin are in lab axes */
} stokeslet_record;

struct stokeslet_mobility {
    stokeslet_record record;
    /* The same tensor about the center of mobility, where it is well conditioned however far the
     * reference point is. Inverses and shifts start from here. */
    stokeslet_tensor central;
    double central_resistance[36];
    vec3 center;                  /* of mobility, from the reference point */
    double rounding;              /* the relative error that rounding alone leaves in `central` */
    stokeslet_solution *solution; /* NULL for a loaded tensor */
    double tolerance;             /* as asked for, which a time limit may not have allowed */
    stokeslet_solver solver;      /* likewise */
    bool refinable;               /* the solution has boundary elements on the body's own surface */
    stokeslet_surroundings *surroundings; /* its own, if it was placed in some here; else NULL */
    stokeslet_warnings warnings; /* whoever makes the handle may add to them with stokeslet_warn */
};

/* Knows nothing: what a reader starts from. */
extern const stokeslet_record stokeslet_blank_record;

static inline const stokeslet_record *
stokeslet_mobility_record(const stokeslet_mobility *mobility) {
    return &mobility->record;
}

/* Checks the record and applies the origin, viscosity, unit and normalize of options (a caller's
 * sized struct, or NULL). With the defaults, a handle's record comes back bit for bit. An unknown
 * scale or viscosity is 1. */
stokeslet_status stokeslet_mobility_from_record(const stokeslet_record *record,
                                                const stokeslet_mobility_options *options,
                                                stokeslet_mobility **mobility);

/* Lays a caller's options over the defaults, and checks origin, viscosity, unit and normalize. */
stokeslet_status stokeslet_mobility_options_in(const stokeslet_mobility_options *theirs,
                                               stokeslet_mobility_options *options);

/* Applies checked options to a handle that is still being made. mesh, which may be NULL, tells
 * normalize where the farthest point is. */
stokeslet_status stokeslet_mobility_convert(stokeslet_mobility *mobility,
                                            const stokeslet_mobility_options *options,
                                            const stokeslet_mesh *mesh);

/* Moves the reference point of a handle that is still being made. */
stokeslet_status stokeslet_mobility_move(stokeslet_mobility *mobility, vec3 offset);

/* Refuses a placed tensor for `use`, such as "a trajectory". */
stokeslet_status stokeslet_require_unplaced(const stokeslet_mobility *mobility, const char *use);

/* stokeslet_mobility_free, for STOKESLET_SCOPED_BY. */
void stokeslet_mobility_free_at(stokeslet_mobility **mobility);

/* The relative error of a tensor that is taken as exact. */
double stokeslet_mobility_rounding(const stokeslet_mobility *mobility);

/* The error estimate, but no less than that. */
double stokeslet_mobility_error(const stokeslet_mobility *mobility);

/* The radius of the body, or if that is not known, of the sphere with the same ratio of
 * translational to rotational mobility. */
double stokeslet_mobility_size(const stokeslet_mobility *mobility);

#endif
