#include "core/pose.h"

#include "core/matrix.h"

stokeslet_status stokeslet_pose_in(const double position[3], const double orientation[4],
                                   stokeslet_pose *pose) {
    STOKESLET_REQUIRE(stokeslet_all_finite(position, 3), "the position is not finite");
    quat q = quat_load(orientation);
    STOKESLET_REQUIRE(isnormal(quat_squared_norm(q)),
                      "the orientation (%g, %g, %g, %g) is not a rotation: a quaternion must be "
                      "finite and not zero",
                      q.w, q.v.x, q.v.y, q.v.z);
    *pose = (stokeslet_pose){vec3_load(position), quat_unit(q)};
    return STOKESLET_OK;
}

void stokeslet_pose_out(const stokeslet_pose *pose, double state[7]) {
    vec3_store(state, pose->position);
    quat_store(state + 3, pose->orientation);
}
