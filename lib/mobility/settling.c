/* How a weighed body falls at the pose of a placed tensor. */
#include "core/matrix.h"
#include "core/quaternion.h"
#include "mobility/mobility.h"

stokeslet_status stokeslet_mobility_settle(const stokeslet_mobility *placed,
                                           const stokeslet_weight *weight,
                                           stokeslet_settling *settling) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(placed);
    STOKESLET_REQUIRE_POINTER(weight);
    const stokeslet_record *record = &placed->record;
    STOKESLET_REQUIRE(record->site.placed,
                      "the tensor has no pose, so it has no one settling velocity: place it first");
    stokeslet_weight given = {.size = sizeof given};
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, weight, "weight"));
    STOKESLET_REQUIRE(isfinite(given.force) && stokeslet_all_finite(given.dipole, 3),
                      "the weight is not finite");
    vec3 dipole = quat_rotate(quat_load(record->site.pose + 3), vec3_load(given.dipole));
    stokeslet_settling ours = {.load = {0, 0, -given.force, -dipole.y, dipole.x, 0}};
    stokeslet_matrix_multiply(6, 6, 1, record->tensor.matrix, ours.load, ours.motion);
    stokeslet_matrix_multiply(6, 6, 1, record->site.unbounded, ours.load, ours.unbounded);
    return stokeslet_struct_out(settling, &ours, sizeof ours, "settling");
}
