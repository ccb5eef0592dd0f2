/* The public calls on joints. */
#include "core/matrix.h"
#include "mesh/body/sets.h"
#include "scene/linkage.h"

static const stokeslet_joint default_joint = {.size = sizeof default_joint,
                                              .kind = STOKESLET_JOINT_HINGE};

stokeslet_status stokeslet_joint_defaults(stokeslet_joint *joint, size_t size) {
    return stokeslet_struct_defaults(joint, size, &default_joint, sizeof default_joint);
}

static stokeslet_status check_rate(double rate) {
    STOKESLET_REQUIRE(isfinite(rate), "the motor's rate is %g: it must be finite", rate);
    return STOKESLET_OK;
}

static stokeslet_status check_joint(const stokeslet_joint *joint) {
    bool is_hinge = joint->kind == STOKESLET_JOINT_HINGE;
    STOKESLET_REQUIRE(is_hinge || joint->kind == STOKESLET_JOINT_MOTOR,
                      "the joint's kind is %d: it must be a hinge or a motor", (int)joint->kind);
    STOKESLET_REQUIRE(stokeslet_all_finite(joint->point, 3), "the joint's point is not finite");
    STOKESLET_REQUIRE(isnormal(vec3_dot(vec3_load(joint->axis), vec3_load(joint->axis))),
                      "the joint's axis is (%g, %g, %g): it must be finite and not zero",
                      joint->axis[0], joint->axis[1], joint->axis[2]);
    STOKESLET_REQUIRE(isfinite(joint->stiffness) && joint->stiffness >= 0,
                      "the hinge's stiffness is %g: it must be finite and not negative",
                      joint->stiffness);
    STOKESLET_TRY(check_rate(joint->rate));
    STOKESLET_REQUIRE(isfinite(joint->angle), "the joint's angle is %g: it must be finite",
                      joint->angle);
    STOKESLET_REQUIRE(!is_hinge || joint->rate == 0,
                      "a hinge has no rate: give it a stiffness, or make the joint a motor");
    STOKESLET_REQUIRE(is_hinge || joint->stiffness == 0,
                      "a motor has no stiffness: give it a rate, or make the joint a hinge");
    return STOKESLET_OK;
}

static stokeslet_status check_parent(stokeslet_scene *scene, size_t body, size_t parent) {
    STOKESLET_REQUIRE(parent < scene->count,
                      "the parent %zu does not exist: the scene has %zu bodies, which count from 0",
                      parent, scene->count);
    STOKESLET_REQUIRE(parent != body, "body %zu cannot be its own parent: that is a loop of joints",
                      body);
    STOKESLET_REQUIRE(!scene->members[body].link.kind, "body %zu already has a parent, body %zu",
                      body, (size_t)scene->members[body].link.parent);
    STOKESLET_REQUIRE(stokeslet_sets_root(scene->trees, (uint32_t)body) !=
                          stokeslet_sets_root(scene->trees, (uint32_t)parent),
                      "joining body %zu to body %zu closes a loop of joints: they must form trees",
                      body, parent);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_add_joint(stokeslet_scene *scene, size_t body,
                                           const stokeslet_joint *joint) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_TRY(stokeslet_scene_check_index(scene, body));
    STOKESLET_REQUIRE_POINTER(joint);
    stokeslet_joint given = default_joint;
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, joint, "joint"));
    STOKESLET_TRY(check_parent(scene, body, given.parent));
    STOKESLET_TRY(check_joint(&given));
    stokeslet_pose to_parent = stokeslet_pose_inverse(scene->poses[given.parent]);
    stokeslet_link link = {
        .kind = given.kind,
        .parent = (uint32_t)given.parent,
        .point = stokeslet_pose_apply(&to_parent, vec3_load(given.point)),
        .axis = quat_rotate(to_parent.orientation, vec3_unit(vec3_load(given.axis))),
        .unturned = stokeslet_pose_compose(to_parent, scene->poses[body]),
        .stiffness = given.stiffness,
        .rate = given.rate,
    };
    link.unturned = stokeslet_link_pose(&link, -given.angle);
    scene->members[body].link = link;
    scene->angles[body] = given.angle;
    scene->has_first_gaps = false;
    stokeslet_sets_join(scene->trees, (uint32_t)body, link.parent);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_get_joint(const stokeslet_scene *scene, size_t body,
                                           stokeslet_joint *joint) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_check_index(scene, body));
    const stokeslet_link *link = &scene->members[body].link;
    stokeslet_joint ours = {.kind = link->kind,
                            .stiffness = link->stiffness,
                            .rate = link->rate,
                            .angle = scene->angles[body]};
    if (link->kind) {
        const stokeslet_pose *parent = scene->poses + link->parent;
        ours.parent = link->parent;
        vec3_store(ours.point, stokeslet_pose_apply(parent, link->point));
        vec3_store(ours.axis, quat_rotate(parent->orientation, link->axis));
    }
    return stokeslet_struct_out(joint, &ours, sizeof ours, "joint");
}

stokeslet_status stokeslet_scene_set_rate(stokeslet_scene *scene, size_t body, double rate) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_TRY(stokeslet_scene_check_index(scene, body));
    stokeslet_link *link = &scene->members[body].link;
    STOKESLET_REQUIRE(link->kind == STOKESLET_JOINT_MOTOR,
                      "body %zu has no rate: it is not joined to a parent by a motor", body);
    STOKESLET_TRY(check_rate(rate));
    link->rate = rate;
    return STOKESLET_OK;
}
