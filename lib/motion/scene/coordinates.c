#include "motion/scene/coordinates.h"

#include "core/memory.h"
#include "scene/linkage.h"

size_t stokeslet_coordinate_count(const stokeslet_scene *scene) {
    size_t count = 0;
    for (size_t body = 0; body < scene->count; body++)
        count += scene->members[body].link.kind ? 1 : 7;
    return count;
}

stokeslet_status stokeslet_coordinates_start(const stokeslet_scene *scene,
                                             stokeslet_coordinates *coordinates) {
    *coordinates = (stokeslet_coordinates){.scene = scene};
    STOKESLET_TRY(stokeslet_parents_first(scene, &coordinates->order));
    STOKESLET_NEW(coordinates->offsets, scene->count);
    STOKESLET_NEW(coordinates->roots, scene->count);
    STOKESLET_NEW(coordinates->anchors, scene->count);
    uint32_t *roots = coordinates->roots, *anchors = coordinates->anchors;
    for (size_t k = 0; k < scene->count; k++) {
        uint32_t body = coordinates->order[k];
        const stokeslet_member *member = scene->members + body;
        coordinates->offsets[body] = coordinates->length;
        coordinates->length += member->link.kind ? 1 : 7;
        uint32_t root = roots[body] = member->link.kind ? roots[member->link.parent] : body;
        if (body == root || (member->fixed && !scene->members[anchors[root]].fixed))
            anchors[root] = body;
    }
    for (size_t body = 0; body < scene->count; body++)
        anchors[body] = anchors[roots[body]];
    return STOKESLET_OK;
}

void stokeslet_coordinates_release(stokeslet_coordinates *coordinates) {
    free(coordinates->offsets);
    free(coordinates->order);
    free(coordinates->roots);
    free(coordinates->anchors);
}

void stokeslet_coordinates_read(const stokeslet_coordinates *coordinates, double *values) {
    const stokeslet_scene *scene = coordinates->scene;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    for (size_t body = 0; body < scene->count; body++) {
        double *own = values + coordinates->offsets[body];
        size_t anchor = coordinates->anchors[body];
        if (coordinates->roots[body] != body) {
            *own = scene->angles[body];
            continue;
        }
        vec3_store(own, stokeslet_centroid_of(&bodies, anchor));
        quat_store(own + 3, scene->poses[anchor].orientation);
    }
}

bool stokeslet_coordinates_normalize(const stokeslet_coordinates *coordinates, double *values) {
    for (size_t body = 0; body < coordinates->scene->count; body++) {
        if (coordinates->roots[body] != body)
            continue;
        double *orientation = values + coordinates->offsets[body] + 3;
        if (!isnormal(quat_squared_norm(quat_load(orientation))))
            return false;
        quat_store(orientation, quat_unit(quat_load(orientation)));
    }
    return true;
}

/* From the anchor, up through its ancestors. */
static stokeslet_pose root_pose(const stokeslet_coordinates *coordinates, const double *values,
                                size_t root) {
    const stokeslet_scene *scene = coordinates->scene;
    const double *own = values + coordinates->offsets[root];
    size_t body = coordinates->anchors[root];
    quat orientation = quat_unit(quat_load(own + 3));
    vec3 arm = quat_rotate(orientation, scene->shapes[scene->shape_of[body]].centroid);
    stokeslet_pose pose = {vec3_sub(vec3_load(own), arm), orientation};
    for (; body != root; body = scene->members[body].link.parent) {
        stokeslet_pose step =
            stokeslet_link_pose(&scene->members[body].link, values[coordinates->offsets[body]]);
        pose = stokeslet_pose_compose(pose, stokeslet_pose_inverse(step));
    }
    return pose;
}

void stokeslet_coordinates_place(const stokeslet_coordinates *coordinates, const double *values,
                                 stokeslet_pose *poses) {
    const stokeslet_scene *scene = coordinates->scene;
    for (size_t k = 0; k < scene->count; k++) {
        size_t body = coordinates->order[k];
        const stokeslet_link *link = &scene->members[body].link;
        if (scene->members[body].fixed)
            poses[body] = scene->poses[body];
        else if (link->kind)
            poses[body] = stokeslet_pose_compose(
                poses[link->parent], stokeslet_link_pose(link, values[coordinates->offsets[body]]));
        else
            poses[body] = root_pose(coordinates, values, body);
    }
}

void stokeslet_coordinates_rates(const stokeslet_coordinates *coordinates,
                                 const stokeslet_pose *poses, const double *motions,
                                 double *rates) {
    const stokeslet_scene *scene = coordinates->scene;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, poses);
    for (size_t body = 0; body < scene->count; body++) {
        const stokeslet_link *link = &scene->members[body].link;
        double *own = rates + coordinates->offsets[body];
        if (link->kind == STOKESLET_JOINT_MOTOR) {
            *own = link->rate;
        } else if (link->kind) {
            vec3 spin = vec3_sub(vec3_load(motions + 6 * body + 3),
                                 vec3_load(motions + 6 * (size_t)link->parent + 3));
            *own = vec3_dot(spin, quat_rotate(poses[link->parent].orientation, link->axis));
        } else {
            size_t anchor = coordinates->anchors[body];
            quat half_spin = {0, vec3_scale(vec3_load(motions + 6 * anchor + 3), 0.5)};
            vec3_store(own, stokeslet_centroid_velocity(&bodies, motions, anchor));
            quat_store(own + 3, quat_multiply(half_spin, poses[anchor].orientation));
        }
    }
}

vec3 stokeslet_turn_between(quat from, quat to) {
    quat turn = quat_multiply(to, quat_conjugate(from));
    return vec3_scale(vec3_unit(turn.v),
                      copysign(2 * atan2(vec3_norm(turn.v), fabs(turn.w)), turn.w));
}
