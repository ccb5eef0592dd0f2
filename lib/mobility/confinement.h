/* A body in its surroundings, ready to be solved at any pose. */
#ifndef STOKESLET_MOBILITY_CONFINEMENT_H
#define STOKESLET_MOBILITY_CONFINEMENT_H

#include "mobility/clearance.h"

/* It does not change once started, so threads may share it, each with a run of its own. */
typedef struct stokeslet_confinement {
    const stokeslet_mobility *mobility;         /* in endless fluid; borrowed */
    const stokeslet_surroundings *surroundings; /* borrowed */
    stokeslet_clearance *clearance;
    double slenderness; /* of the tank */
} stokeslet_confinement;

/* Checks that the tensor can be solved again there. Release it even after a failure. */
stokeslet_status stokeslet_confinement_start(const stokeslet_mobility *mobility,
                                             const stokeslet_surroundings *surroundings,
                                             stokeslet_run *run,
                                             stokeslet_confinement *confinement);
void stokeslet_confinement_release(stokeslet_confinement *confinement);

typedef struct stokeslet_pose_request {
    stokeslet_pose pose;
    double gap;       /* as the clearance gives it */
    double tolerance; /* no tighter than the tensor's; may be as loose as 0.1 */
    /* Errors are measured against M plus this share of M in endless fluid. A path needs no better,
     * and is spared the cost of resolving a squeeze film in which the body all but stands still. */
    double unbounded_share;
} stokeslet_pose_request;

/* The tensor in lab axes about the reference point, with its strain parts if the body's has them,
 * and its error by that measure (NaN for point methods), which may miss the tolerance. The same
 * request gives the same bits. */
stokeslet_status stokeslet_confined_tensor(const stokeslet_confinement *confinement,
                                           const stokeslet_pose_request *request,
                                           stokeslet_run *run, stokeslet_tensor *tensor,
                                           double *error);

/* Its two steps: the solution, with the forces if they are wanted, which is to be freed even after
 * a failure; and its tensor, given the record of the body in endless fluid. */
stokeslet_status stokeslet_confined_solution(const stokeslet_confinement *confinement,
                                             const stokeslet_pose_request *request, bool tractions,
                                             stokeslet_run *run, stokeslet_solution **solution);
stokeslet_status stokeslet_lab_tensor(const stokeslet_record *record, quat orientation,
                                      const stokeslet_solution *solution, stokeslet_tensor *tensor);

/* Refuses an ambient flow u = gradient x that the boundary does not allow. */
stokeslet_status stokeslet_check_ambient_flow(stokeslet_boundary boundary, vec3 normal,
                                              const double gradient[9]);

#endif
