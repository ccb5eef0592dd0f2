/* Making a scene, and adding shapes and bodies to it. */
#include "scene/scene.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/swim.h"
#include "mobility/weight.h"

#include <string.h>

static const stokeslet_scene_options default_options = {
    .size = sizeof default_options,
    .tolerance = 1e-3,
    .viscosity = NAN,
    .unit = NAN,
    .origin = {NAN, NAN, NAN},
    .gravity = 9.80665,
};

static const stokeslet_scene_body default_body = {
    .size = sizeof default_body,
    .pose = {[3] = 1},
    .load = {[2] = -1},
    .density = NAN,
};

stokeslet_status stokeslet_scene_options_defaults(stokeslet_scene_options *options, size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

stokeslet_status stokeslet_scene_body_defaults(stokeslet_scene_body *body, size_t size) {
    return stokeslet_struct_defaults(body, size, &default_body, sizeof default_body);
}

/* By the rules for one body. */
static stokeslet_status check_frame(const double origin[3], double viscosity, double unit) {
    stokeslet_mobility_options frame = stokeslet_default_mobility_options, checked;
    memcpy(frame.origin, origin, sizeof frame.origin);
    frame.viscosity = viscosity, frame.unit = unit;
    return stokeslet_mobility_options_in(&frame, &checked);
}

static stokeslet_status check_amount(double value, const char *name) {
    STOKESLET_REQUIRE(isfinite(value) && value >= 0,
                      "the %s is %g: it must be finite and not negative", name, value);
    return STOKESLET_OK;
}

static stokeslet_status take_options(const stokeslet_scene_options *theirs,
                                     stokeslet_scene_options *options) {
    *options = default_options;
    STOKESLET_TRY(stokeslet_struct_in(options, sizeof *options, theirs, "options"));
    STOKESLET_REQUIRE(options->tolerance >= 1e-5 && options->tolerance <= 1e-2,
                      "the tolerance is %g: in a scene it must be from 1e-5 to 1e-2",
                      options->tolerance);
    STOKESLET_TRY(check_frame(options->origin, options->viscosity, options->unit));
    STOKESLET_TRY(check_amount(options->fluid_density, "fluid density"));
    STOKESLET_TRY(check_amount(options->gravity, "gravity"));
    if (isnan(options->viscosity))
        options->viscosity = 1;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_create(const stokeslet_scene_options *options,
                                        stokeslet_scene **scene) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(scene);
    *scene = NULL;
    STOKESLET_SCOPED_BY(stokeslet_scene_free_at) stokeslet_scene *made = NULL;
    STOKESLET_NEW(made, 1);
    STOKESLET_TRY(take_options(options, &made->options));
    made->scale = isnan(made->options.unit) ? 1 : made->options.unit;
    STOKESLET_TRY(stokeslet_surroundings_copy(made->options.surroundings, &made->surroundings));
    made->options.surroundings = made->surroundings;
    STOKESLET_TRY(stokeslet_gap_finder_create(&made->finder));
    STOKESLET_TRY(stokeslet_hydrodynamics_create(made->options.viscosity, &made->fluid));
    *scene = made;
    made = NULL;
    return STOKESLET_OK;
}

void stokeslet_scene_free(stokeslet_scene *scene) {
    if (!scene)
        return;
    stokeslet_hydrodynamics_free_at(&scene->fluid);
    stokeslet_gap_finder_free_at(&scene->finder);
    stokeslet_gap_list_release(&scene->gaps);
    stokeslet_gap_list_release(&scene->first_gaps);
    for (size_t shape = 0; shape < scene->shape_count; shape++)
        stokeslet_mesh_free(scene->shapes[shape].mesh), free(scene->shapes[shape].path);
    for (size_t body = 0; body < scene->count; body++)
        free(scene->slips[body].amplitudes);
    void *arrays[] = {scene->shapes, scene->members, scene->shape_of, scene->poses,
                      scene->angles, scene->slips,   scene->trees,    scene->multipliers};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    stokeslet_surroundings_free(scene->surroundings);
    stokeslet_warnings_release(&scene->warnings);
    free(scene);
}

void stokeslet_scene_free_at(stokeslet_scene **scene) {
    stokeslet_scene_free(*scene);
    *scene = NULL;
}

static stokeslet_status measure_shape(const stokeslet_scene *scene, const stokeslet_mesh *mesh,
                                      const double origin[3], stokeslet_body_shape *shape) {
    if (mesh->radii_fault[0])
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "%s", mesh->radii_fault);
    STOKESLET_REQUIRE(mesh->info.triangles || mesh->radii,
                      "a body of a scene needs triangles or radii, and this is a point list: with "
                      "a column of radii its points are solved as spheres");
    STOKESLET_TRY(check_frame(origin, NAN, NAN));
    vec3 centroid = vec3_load(mesh->info.centroid);
    if (!isnan(origin[0]))
        shape->centroid = vec3_scale(vec3_sub(centroid, vec3_load(origin)), scene->scale);
    shape->radius = mesh->info.radius * scene->scale;
    STOKESLET_REQUIRE(isnormal(scene->options.viscosity * pow(shape->radius, 3)) &&
                          shape->radius >= STOKESLET_SMALLEST_SIZE &&
                          shape->radius <= STOKESLET_LARGEST_SIZE,
                      "the mobility is out of the range of numbers at a radius of %g and a "
                      "viscosity of %g",
                      shape->radius, scene->options.viscosity);
    STOKESLET_REQUIRE(vec3_norm(shape->centroid) <= STOKESLET_LARGEST_SIZE,
                      "the reference point is too far from the body: the mobility overflows");
    return STOKESLET_OK;
}

static stokeslet_status adopt_warnings(stokeslet_scene *scene, const stokeslet_mesh *mesh) {
    size_t before = scene->warnings.count;
    stokeslet_status status = STOKESLET_OK;
    for (size_t i = 0; status >= 0 && i < mesh->warnings.count; i++)
        status = stokeslet_warn(&scene->warnings, "shape %zu%s%s%s: %s", scene->shape_count,
                                mesh->name[0] ? " (" : "", mesh->name, mesh->name[0] ? ")" : "",
                                mesh->warnings.texts[i]);
    while (status < 0 && scene->warnings.count > before)
        free(scene->warnings.texts[--scene->warnings.count]);
    return status;
}

stokeslet_status stokeslet_scene_add_shape(stokeslet_scene *scene, const stokeslet_mesh *mesh,
                                           const double origin[3], const stokeslet_slip *slip,
                                           size_t *index) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_REQUIRE_POINTER(mesh);
    stokeslet_body_shape shape = {0};
    STOKESLET_TRY(measure_shape(scene, mesh, origin ? origin : scene->options.origin, &shape));
    if (slip)
        STOKESLET_TRY(stokeslet_slip_in(slip, &shape.slip));
    STOKESLET_TRY(stokeslet_reserve(&scene->shapes, &scene->shape_capacity, scene->shape_count + 1,
                                    sizeof shape));
    STOKESLET_TRY(adopt_warnings(scene, mesh));
    shape.mesh = stokeslet_mesh_share(mesh);
    if (index)
        *index = scene->shape_count;
    scene->shapes[scene->shape_count++] = shape;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_check_squirmer(const stokeslet_body_shape *shape,
                                          const double modes[2]) {
    STOKESLET_REQUIRE(stokeslet_all_finite(modes, 2),
                      "the squirmer modes b1 and b2 are %g and %g: they must be finite", modes[0],
                      modes[1]);
    STOKESLET_REQUIRE(shape->mesh->info.volume > 0 || (modes[0] == 0 && modes[1] == 0),
                      "a squirmer's slip needs an outward normal, and a sheet has none: give a "
                      "closed body");
    return STOKESLET_OK;
}

static stokeslet_status weigh(const stokeslet_scene *scene, const stokeslet_mesh *mesh,
                              double density, double *weight) {
    STOKESLET_TRY(check_amount(density, "density"));
    STOKESLET_REQUIRE(!isnan(scene->options.unit),
                      "a density needs a scene in SI: give the length unit of the files");
    STOKESLET_REQUIRE(mesh->info.volume > 0,
                      "a density needs a volume, and this body has none: give its force instead");
    double volume = mesh->info.volume * pow(scene->scale, 3), mass = density * volume;
    double excess = mass - scene->options.fluid_density * volume;
    *weight = stokeslet_net_weight(mass, excess, scene->options.gravity);
    STOKESLET_REQUIRE(isfinite(excess) && isfinite(*weight),
                      "the weight is so large that it overflows");
    return STOKESLET_OK;
}

static stokeslet_status make_member(const stokeslet_scene *scene, const stokeslet_scene_body *body,
                                    stokeslet_member *member) {
    STOKESLET_REQUIRE(body->shape < scene->shape_count,
                      "there is no shape %zu: the scene has %zu, which count from 0", body->shape,
                      scene->shape_count);
    const stokeslet_body_shape *shape = scene->shapes + body->shape;
    STOKESLET_REQUIRE(stokeslet_all_finite(body->load, 6), "the force or torque is not finite");
    STOKESLET_TRY(stokeslet_check_squirmer(shape, body->squirmer));
    *member = (stokeslet_member){
        .density = body->density, .fixed = body->fixed, .link.parent = STOKESLET_NO_BODY};
    memcpy(member->load, body->load, sizeof member->load);
    return isnan(body->density) ? STOKESLET_OK
                                : weigh(scene, shape->mesh, body->density, &member->weight);
}

static stokeslet_status make_room_for_body(stokeslet_scene *scene) {
    STOKESLET_REQUIRE(scene->count < STOKESLET_NO_BODY, "a scene takes at most %zu bodies",
                      scene->count);
    const struct {
        void *array;
        size_t size;
    } arrays[] = {
        {&scene->members, sizeof *scene->members}, {&scene->shape_of, sizeof *scene->shape_of},
        {&scene->poses, sizeof *scene->poses},     {&scene->angles, sizeof *scene->angles},
        {&scene->slips, sizeof *scene->slips},     {&scene->trees, sizeof *scene->trees},
    };
    size_t capacity = 0;
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        capacity = scene->capacity;
        STOKESLET_TRY(
            stokeslet_reserve(arrays[k].array, &capacity, scene->count + 1, arrays[k].size));
    }
    scene->capacity = capacity;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_add_body(stokeslet_scene *scene, const stokeslet_scene_body *body,
                                          size_t *index) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    stokeslet_scene_body given = default_body;
    stokeslet_member member;
    stokeslet_pose pose;
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, body, "body"));
    STOKESLET_TRY(make_member(scene, &given, &member));
    STOKESLET_TRY(stokeslet_pose_in(given.pose, given.pose + 3, &pose));
    STOKESLET_TRY(make_room_for_body(scene));
    stokeslet_body_slip slip = {{given.squirmer[0], given.squirmer[1]}, NULL};
    size_t slips = scene->shapes[given.shape].slip.slips;
    if (slips)
        STOKESLET_NEW(slip.amplitudes, slips);
    for (size_t k = 0; k < slips; k++)
        slip.amplitudes[k] = 1;

    size_t added = scene->count++;
    scene->members[added] = member, scene->shape_of[added] = (uint32_t)given.shape;
    scene->poses[added] = pose, scene->angles[added] = 0;
    scene->slips[added] = slip, scene->trees[added] = (uint32_t)added;
    scene->has_first_gaps = false;
    stokeslet_scene_moved(scene);
    if (index)
        *index = added;
    return STOKESLET_OK;
}
