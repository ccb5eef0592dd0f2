#include "io/scene/fingerprint.h"

#include "core/memory.h"
#include "io/scene/records.h"

/* A difference in one of these can show in later ones, so their order matters. */
enum {
    COUNT,
    UNITS,
    SHAPES,
    START,
    LOADS,
    SLIPS,
    JOINTS,
    SURROUNDINGS,
    FLOW,
    TOLERANCE,
    INTERVAL,
    CONTACT_GAP,
    PARTS
};

static const char *const DIFFERENCES[STOKESLET_FINGERPRINT_WORDS] = {
    [COUNT] = "another number of bodies",
    [UNITS] = "another viscosity or unit",
    [SHAPES] = "other shapes or reference points",
    [START] = "other poses or another time at the start",
    [LOADS] = "other loads or fixed bodies",
    [SLIPS] = "other slips",
    [JOINTS] = "other joints",
    [SURROUNDINGS] = "other surroundings",
    [FLOW] = "another ambient flow",
    [TOLERANCE] = "another tolerance",
    [INTERVAL] = "another interval between frames",
    [CONTACT_GAP] = "another contact gap",
};

/* What was computed is rounded to this many bits of its scale, since its last ones vary with the
 * compiler and the system's libm. What the caller gave counts to the last bit. */
#define KEPT_BITS 32

/* At how many points of a shape its slips are compared. */
#define SLIP_POINTS 64

static void add_word(uint64_t *hash, uint64_t word) {
    *hash = stokeslet_checksum_add(*hash, word);
}

static void add_exact(uint64_t *hash, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        add_word(hash, isnan(numbers[i]) ? UINT64_MAX
                       : numbers[i]      ? stokeslet_word_of(numbers[i])
                                         : 0);
}

/* The factor keeps round scales away from where the exponent changes. */
static void add_rounded(uint64_t *hash, const double *numbers, size_t count, double scale) {
    int exponent = scale > 0 && isfinite(scale) ? ilogb(M_SQRT2 * 0.9 * scale) : 0;
    add_exact(hash, &(double){exponent}, 1);
    for (size_t i = 0; i < count; i++)
        add_exact(hash, &(double){round(ldexp(numbers[i], KEPT_BITS - exponent))}, 1);
}

static void add_vector(uint64_t *hash, vec3 vector, double scale) {
    add_rounded(hash, (double[]){vector.x, vector.y, vector.z}, 3, scale);
}

static void add_pose(uint64_t *hash, const stokeslet_pose *pose, double radius) {
    double numbers[7];
    stokeslet_pose_out(pose, numbers);
    add_rounded(hash, numbers, 3, radius);
    add_rounded(hash, numbers + 3, 4, 1);
}

/* The area tells apart two smooth surfaces through the same vertices. */
static void add_mesh(uint64_t *hash, const stokeslet_mesh *mesh) {
    const stokeslet_mesh_info *info = &mesh->info;
    add_word(hash, info->vertices);
    add_rounded(hash, mesh->vertices, 3 * info->vertices, info->radius);
    if (mesh->radii)
        add_exact(hash, mesh->radii, info->vertices);
    for (size_t i = 0; i < 3 * info->triangles; i++)
        add_word(hash, mesh->triangles[i]);
    if (mesh->curved)
        add_rounded(hash, &info->area, 1, info->area);
}

/* Corners of evenly many triangles, or points spread over evenly many beads. */
static void sample_surface(const stokeslet_mesh *mesh, double *points, double *normals) {
    for (size_t i = 0; i < SLIP_POINTS; i++) {
        size_t at = i * (mesh->radii ? mesh->info.beads : mesh->info.triangles) / SLIP_POINTS;
        double k = (double)i;
        vec3 normal = vec3_unit(mesh->radii ? (vec3){cos(k), sin(k), cos(2.4 * k)}
                                            : stokeslet_area_normal(mesh, at));
        vec3_store(normals + 3 * i, normal);
        vec3_store(points + 3 * i, mesh->radii ? vec3_add_scaled(vec3_load(mesh->vertices + 3 * at),
                                                                 mesh->radii[at], normal)
                                               : stokeslet_corner(mesh, 3 * at));
    }
}

/* A callback is known only by what it gives. */
static stokeslet_status add_slip_modes(uint64_t *hash, const stokeslet_body_shape *shape) {
    size_t length = 3 * SLIP_POINTS;
    double points[3 * SLIP_POINTS], normals[3 * SLIP_POINTS];
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, shape->slip.slips * length);
    sample_surface(shape->mesh, points, normals);
    if (shape->slip.callback(shape->slip.user, SLIP_POINTS, points, normals, velocities))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "cancelled by the slip's callback");
    for (size_t mode = 0; mode < shape->slip.slips; mode++) {
        double largest = 0;
        for (size_t i = 0; i < length; i++)
            largest = fmax(largest, fabs(velocities[mode * length + i]));
        add_rounded(hash, velocities + mode * length, length, largest);
    }
    return STOKESLET_OK;
}

static void add_link(uint64_t *hash, const stokeslet_link *link, double angle, double radius) {
    add_word(hash, link->kind);
    if (!link->kind)
        return;
    add_word(hash, link->parent);
    add_vector(hash, link->point, radius);
    add_vector(hash, link->axis, 1);
    add_rounded(hash, &angle, 1, 1);
    add_exact(hash, (double[]){link->stiffness, link->rate}, 2);
}

static void add_body(uint64_t *words, const stokeslet_scene *scene, size_t body) {
    const stokeslet_member *member = scene->members + body;
    const stokeslet_body_shape *shape = scene->shapes + scene->shape_of[body];
    add_word(words + SHAPES, scene->shape_of[body]);
    add_pose(words + START, scene->poses + body, shape->radius);
    add_exact(words + LOADS, member->load, 6);
    add_rounded(words + LOADS, &member->weight, 1, fabs(member->weight));
    add_word(words + LOADS, member->fixed);
    add_exact(words + SLIPS, scene->slips[body].squirmer, 2);
    add_exact(words + SLIPS, scene->slips[body].amplitudes, shape->slip.slips);
    add_link(words + JOINTS, &member->link, scene->angles[body], shape->radius);
}

static void add_surroundings(uint64_t *hash, const stokeslet_surroundings *surroundings) {
    add_word(hash, surroundings->boundary);
    if (surroundings->tank)
        add_mesh(hash, surroundings->tank);
    else
        add_vector(hash, surroundings->normal, 1);
}

stokeslet_status stokeslet_fingerprint(const stokeslet_scene *scene,
                                       const stokeslet_scene_path_options *options,
                                       uint64_t words[STOKESLET_FINGERPRINT_WORDS]) {
    _Static_assert(PARTS == (int)STOKESLET_FINGERPRINT_WORDS, "one word a part");
    memset(words, 0, PARTS * sizeof *words);
    words[COUNT] = scene->count;
    add_exact(words + UNITS, (double[]){scene->options.viscosity, scene->options.unit}, 2);
    for (size_t i = 0; i < scene->shape_count; i++) {
        const stokeslet_body_shape *shape = scene->shapes + i;
        add_mesh(words + SHAPES, shape->mesh);
        add_vector(words + SHAPES, shape->centroid, shape->radius);
        if (shape->slip.slips)
            STOKESLET_TRY(add_slip_modes(words + SLIPS, shape));
    }
    add_exact(words + START, &scene->time, 1);
    for (size_t body = 0; body < scene->count; body++)
        add_body(words, scene, body);
    if (scene->surroundings)
        add_surroundings(words + SURROUNDINGS, scene->surroundings);
    add_exact(words + FLOW, scene->has_gradient ? scene->gradient : (double[9]){0}, 9);
    add_exact(words + TOLERANCE, &scene->options.tolerance, 1);
    add_exact(words + INTERVAL, &options->interval, 1);
    add_exact(words + CONTACT_GAP, &options->contact_gap, 1);
    return STOKESLET_OK;
}

const char *stokeslet_fingerprint_difference(const uint64_t *ours, const uint64_t *theirs) {
    for (size_t part = 0; part < PARTS; part++)
        if (ours[part] != theirs[part])
            return DIFFERENCES[part];
    return NULL;
}
