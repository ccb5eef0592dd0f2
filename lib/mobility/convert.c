/* Another reference point, length unit or viscosity for the same body. */
#include "core/matrix.h"
#include "mobility/mobility.h"

#include <string.h>

/* A reference point this many radii from the centroid is the centroid, but for rounding. */
#define AT_CENTROID 1e-9

static const struct {
    const char *name;
    double meters;
} units[] = {
    {"m", 1},
    {"meter", 1},
    {"cm", 1e-2},
    {"centimeter", 1e-2},
    {"mm", 1e-3},
    {"millimeter", 1e-3},
    {"um", 1e-6},
    {"\xc2\xb5m", 1e-6},
    {"\xce\xbcm", 1e-6},
    {"micron", 1e-6},
    {"micrometer", 1e-6},
    {"nm", 1e-9},
    {"nanometer", 1e-9},
    {"angstrom", 1e-10},
    {"\xc3\x85", 1e-10},
    {"in", 0.0254},
    {"inch", 0.0254},
    {"ft", 0.3048},
    {"foot", 0.3048},
};

stokeslet_status stokeslet_length_unit(const char *name, double *meters) {
    STOKESLET_REQUIRE_POINTER(name);
    STOKESLET_REQUIRE_POINTER(meters);
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (strcmp(name, units[i].name) == 0) {
            *meters = units[i].meters;
            return STOKESLET_OK;
        }
    return STOKESLET_FAIL(
        STOKESLET_ERROR_ARGUMENT,
        "unknown length unit \"%.40s\": use m, cm, mm, um, nm, angstrom, in or ft", name);
}

/* From the file's axes to the tensor's. */
static quat turn_of(const stokeslet_record *record) {
    return quat_load(record->site.pose + 3);
}

static void move_site(stokeslet_site *site, vec3 offset) {
    stokeslet_tensor unbounded = {0};
    memcpy(unbounded.matrix, site->unbounded, sizeof site->unbounded);
    unbounded = stokeslet_tensor_shift(&unbounded, offset);
    memcpy(site->unbounded, unbounded.matrix, sizeof site->unbounded);
    vec3_store(site->pose, vec3_add(vec3_load(site->pose), offset));
}

static void rescale_site(stokeslet_site *site, double length, double viscosity) {
    stokeslet_tensor unbounded = {0};
    memcpy(unbounded.matrix, site->unbounded, sizeof site->unbounded);
    stokeslet_tensor_rescale(&unbounded, length, viscosity);
    memcpy(site->unbounded, unbounded.matrix, sizeof site->unbounded);
    for (size_t k = 0; k < 3; k++)
        site->pose[k] *= length, site->tank_lower[k] *= length, site->tank_upper[k] *= length;
    site->gap *= length, site->tank_volume *= length * length * length;
}

stokeslet_status stokeslet_mobility_move(stokeslet_mobility *mobility, vec3 offset) {
    if (offset.x == 0 && offset.y == 0 && offset.z == 0)
        return STOKESLET_OK;
    stokeslet_record *record = &mobility->record;
    mobility->center = vec3_sub(mobility->center, offset);
    record->tensor = stokeslet_tensor_shift(&mobility->central, vec3_scale(mobility->center, -1));
    vec3_store(record->centroid, vec3_sub(vec3_load(record->centroid), offset));
    if (record->site.placed) {
        move_site(&record->site, offset);
        offset = quat_unrotate(turn_of(record), offset);
    }
    vec3_store(record->origin,
               vec3_add_scaled(vec3_load(record->origin), 1 / record->scale, offset));
    STOKESLET_REQUIRE(stokeslet_all_finite(record->tensor.matrix, 36),
                      "the reference point is too far from the body: the tensor overflows");
    return STOKESLET_OK;
}

static stokeslet_status move_to(stokeslet_mobility *mobility, const double origin[3]) {
    stokeslet_record *record = &mobility->record;
    STOKESLET_REQUIRE(!isnan(record->origin[0]),
                      "the tensor does not say where its origin is, so it cannot be given "
                      "another: shift it instead");
    vec3 offset = vec3_sub(vec3_load(origin), vec3_load(record->origin));
    if (record->site.placed)
        offset = quat_rotate(turn_of(record), offset);
    STOKESLET_TRY(stokeslet_mobility_move(mobility, vec3_scale(offset, record->scale)));
    memcpy(record->origin, origin, sizeof record->origin);
    return STOKESLET_OK;
}

static stokeslet_status normalizing_scale(const stokeslet_record *record,
                                          const stokeslet_mesh *mesh, double *scale) {
    if (mesh) {
        *scale = 1 / stokeslet_mesh_reach(mesh, vec3_load(record->origin));
        return STOKESLET_OK;
    }
    STOKESLET_REQUIRE(vec3_norm(vec3_load(record->centroid)) <= AT_CENTROID * record->radius,
                      "the tensor cannot be normalized: it does not say how far the body reaches "
                      "from its reference point");
    *scale = record->scale / record->radius;
    return STOKESLET_OK;
}

static stokeslet_status rescale(stokeslet_mobility *mobility, double scale, double viscosity) {
    stokeslet_record *record = &mobility->record;
    double length = scale / record->scale;
    stokeslet_tensor_rescale(&record->tensor, length, viscosity / record->viscosity);
    stokeslet_tensor_rescale(&mobility->central, length, viscosity / record->viscosity);
    rescale_site(&record->site, length, viscosity / record->viscosity);
    mobility->center = vec3_scale(mobility->center, length);
    vec3_store(record->centroid, vec3_scale(vec3_load(record->centroid), length));
    record->radius *= length;
    record->area *= length * length;
    record->volume *= length * length * length;
    record->scale = scale;
    record->viscosity = viscosity;
    STOKESLET_REQUIRE(
        stokeslet_all_finite(record->tensor.matrix, 36) &&
            stokeslet_matrix_invert(6, mobility->central.matrix, mobility->central_resistance) &&
            stokeslet_all_finite(mobility->central_resistance, 36),
        "the tensor is out of the range of numbers at this size and a viscosity of %g", viscosity);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_convert(stokeslet_mobility *mobility,
                                            const stokeslet_mobility_options *options,
                                            const stokeslet_mesh *mesh) {
    stokeslet_record *record = &mobility->record;
    if (!isnan(options->origin[0]))
        STOKESLET_TRY(move_to(mobility, options->origin));
    double scale = record->scale;
    if (options->normalize) {
        STOKESLET_TRY(normalizing_scale(record, mesh, &scale));
        record->unit = NAN;
    } else if (!isnan(options->unit)) {
        scale = record->unit = options->unit;
    }
    return rescale(mobility, scale,
                   isnan(options->viscosity) ? record->viscosity : options->viscosity);
}
