#include "scene/linkage.h"

#include "core/memory.h"

stokeslet_pose stokeslet_link_pose(const stokeslet_link *link, double angle) {
    quat turn = {cos(angle / 2), vec3_scale(link->axis, sin(angle / 2))};
    stokeslet_pose about_axis = {vec3_sub(link->point, quat_rotate(turn, link->point)), turn};
    return stokeslet_pose_compose(about_axis, link->unturned);
}

double stokeslet_link_angle(const stokeslet_link *link, quat parent, quat child, double last) {
    quat turn = quat_multiply(quat_multiply(quat_conjugate(parent), child),
                              quat_conjugate(link->unturned.orientation));
    return last + remainder(2 * atan2(vec3_dot(turn.v, link->axis), turn.w) - last, 2 * M_PI);
}

stokeslet_status stokeslet_parents_first(const stokeslet_scene *scene, uint32_t **order) {
    STOKESLET_SCOPED bool *listed = NULL;
    STOKESLET_NEW(listed, scene->count);
    STOKESLET_NEW(*order, scene->count);
    size_t end = 0;
    for (uint32_t body = 0; body < scene->count; body++) {
        for (uint32_t up = body; up != STOKESLET_NO_BODY && !listed[up];
             up = scene->members[up].link.parent)
            end++;
        size_t at = end;
        for (uint32_t up = body; up != STOKESLET_NO_BODY && !listed[up];
             up = scene->members[up].link.parent)
            (*order)[--at] = up, listed[up] = true;
    }
    return STOKESLET_OK;
}

/* From a body down to a fixed one: that one, and the joints on the way that can turn. */
typedef struct hold {
    bool exists;
    uint32_t fixed, motor; /* the body on a turning motor, or STOKESLET_NO_BODY */
    size_t hinges;
} hold;

static stokeslet_status check_loop(hold a, hold b, bool on_path) {
    uint32_t motor = a.motor == STOKESLET_NO_BODY ? b.motor : a.motor;
    size_t low = a.fixed < b.fixed ? a.fixed : b.fixed, high = a.fixed + (size_t)b.fixed - low;
    STOKESLET_REQUIRE(motor == STOKESLET_NO_BODY,
                      "bodies %zu and %zu are both fixed, so the motor of body %zu between them "
                      "cannot turn: free one of them",
                      low, high, (size_t)motor);
    STOKESLET_REQUIRE(!on_path || a.hinges + b.hinges < 2,
                      "bodies %zu and %zu are both fixed, so the hinges between them close a loop, "
                      "whose path cannot be followed: free one of them",
                      low, high);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_check_held_trees(const stokeslet_scene *scene, bool on_path) {
    STOKESLET_SCOPED uint32_t *order = NULL;
    STOKESLET_SCOPED hold *holds = NULL;
    STOKESLET_TRY(stokeslet_parents_first(scene, &order));
    STOKESLET_NEW(holds, scene->count);
    for (uint32_t body = 0; body < scene->count; body++)
        holds[body] = (hold){scene->members[body].fixed, body, STOKESLET_NO_BODY, 0};
    for (size_t k = scene->count; k-- > 0;) {
        const stokeslet_link *link = &scene->members[order[k]].link;
        hold below = holds[order[k]];
        if (!link->kind || !below.exists)
            continue;
        below.hinges += link->kind == STOKESLET_JOINT_HINGE;
        below.motor = stokeslet_is_turning(link) ? order[k] : below.motor;
        hold *above = holds + link->parent;
        if (above->exists)
            STOKESLET_TRY(check_loop(*above, below, on_path));
        /* Two holds that pass leave their meeting point no freedom. */
        *above = above->exists ? (hold){true, above->fixed, STOKESLET_NO_BODY, 0} : below;
    }
    return STOKESLET_OK;
}
