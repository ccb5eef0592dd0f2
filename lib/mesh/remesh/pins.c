/* Nodes on features. What counts as a corner or a crease is judged over half a spacing, so that
 * the roughness of a scan does not. */
#include "core/memory.h"
#include "mesh/remesh/grid.h"
#include "mesh/remesh/stages.h"

#define BEND_COSINE 0.87 /* 30 degrees */
/* In spacings: */
#define PIN_CLEARANCE 0.7
#define SHORTEST_LOOP 2.5

typedef struct pinner {
    const stokeslet_skin *skin;
    double spacing;
    stokeslet_sites corners, others;
    /* The curve at hand, and the distance along it to each of its points. */
    const struct stokeslet_curve *curve;
    const struct stokeslet_curve_point *points;
    double *arcs;
} pinner;

static void release_pinner(pinner *pin) {
    stokeslet_sites_release(&pin->corners);
    stokeslet_sites_release(&pin->others);
    free(pin->arcs);
}

static vec3 point_at(const pinner *pin, size_t index) {
    return pin->skin->vertices[pin->points[index].vertex];
}

/* The place at that distance along the curve, and its half-edge. */
static vec3 locate(const pinner *pin, double arc, uint32_t *half) {
    double length = pin->curve->length;
    arc = pin->curve->is_loop ? fmod(arc + length, length) : fmin(fmax(arc, 0), length);
    size_t low = 0, high = pin->curve->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(pin->arcs[middle] <= arc ? &low : &high) = middle;
    }
    double span = pin->arcs[high] - pin->arcs[low];
    *half = pin->points[high].half;
    return vec3_mix(point_at(pin, low), point_at(pin, high),
                    span > 0 ? (arc - pin->arcs[low]) / span : 0);
}

static bool bends(vec3 before, vec3 at, vec3 after) {
    vec3 in = vec3_sub(at, before), out = vec3_sub(after, at);
    return vec3_dot(in, out) < BEND_COSINE * vec3_norm(in) * vec3_norm(out);
}

static vec3 step_aside(const pinner *pin, vec3 at, uint32_t half) {
    vec3 step = vec3_scale(stokeslet_skin_inward(pin->skin, half), pin->spacing / 2);
    return stokeslet_skin_walk(pin->skin, (stokeslet_site){at, half / 3}, step).at;
}

static bool is_sharp_at(const pinner *pin, double arc) {
    if (pin->curve->is_rim)
        return true;
    uint32_t half;
    vec3 at = locate(pin, arc, &half);
    return bends(step_aside(pin, at, half), at, step_aside(pin, at, pin->skin->twins[half]));
}

static bool is_corner(const pinner *pin, size_t index) {
    size_t last = pin->curve->count - 1;
    if (!pin->curve->is_loop && (index == 0 || index == last))
        return true;
    uint32_t half;
    vec3 at = point_at(pin, index);
    double arc = pin->arcs[index], reach = pin->spacing / 2;
    return index < last &&
           bends(point_at(pin, index ? index - 1 : last - 1), at, point_at(pin, index + 1)) &&
           bends(locate(pin, arc - reach, &half), at, locate(pin, arc + reach, &half));
}

static stokeslet_status propose_corner(pinner *pin, size_t index) {
    double arc = pin->arcs[index], reach = pin->spacing / 2;
    stokeslet_site site = {point_at(pin, index), pin->points[index].half / 3};
    return is_sharp_at(pin, index ? arc - fmin(reach, arc / 2) : reach)
               ? stokeslet_sites_add(&pin->corners, site)
               : STOKESLET_OK;
}

/* Divides a stretch evenly, from its start to short of its end. */
static stokeslet_status propose_stretch(pinner *pin, double start, double end) {
    size_t steps = (size_t)((end - start) / pin->spacing + 0.5);
    for (size_t i = 0; i < steps; i++) {
        double arc = start + (end - start) * i / steps;
        uint32_t half;
        vec3 at = locate(pin, arc, &half);
        if (is_sharp_at(pin, arc))
            STOKESLET_TRY(stokeslet_sites_add(&pin->others, (stokeslet_site){at, half / 3}));
    }
    return STOKESLET_OK;
}

static stokeslet_status propose_curve(pinner *pin) {
    const struct stokeslet_curve *curve = pin->curve;
    if (curve->is_loop && curve->length < SHORTEST_LOOP * pin->spacing)
        return STOKESLET_OK;
    for (size_t i = 1; i < curve->count; i++)
        pin->arcs[i] = pin->arcs[i - 1] + vec3_distance(point_at(pin, i - 1), point_at(pin, i));
    double first = 0, latest = 0;
    for (size_t i = 0, corners = 0; i < curve->count; i++) {
        if (!is_corner(pin, i))
            continue;
        STOKESLET_TRY(propose_corner(pin, i));
        if (corners++)
            STOKESLET_TRY(propose_stretch(pin, latest, pin->arcs[i]));
        else
            first = pin->arcs[i];
        latest = pin->arcs[i];
    }
    return curve->is_loop ? propose_stretch(pin, latest, first + curve->length) : STOKESLET_OK;
}

/* Takes each wetted proposal that keeps clear of those taken before it. */
static stokeslet_status accept(const pinner *pin, const stokeslet_sites *proposals,
                               stokeslet_sites *pins) {
    STOKESLET_SCOPED_BY(stokeslet_grid_release) stokeslet_grid grid = {0};
    STOKESLET_TRY(stokeslet_grid_start(&grid, proposals->items, proposals->count,
                                       PIN_CLEARANCE * pin->spacing));
    pins->count = 0;
    for (size_t i = 0; i < proposals->count; i++) {
        uint32_t rival;
        if (stokeslet_grid_gather(&grid, proposals->items[i].at, 1, &rival) ||
            !stokeslet_skin_is_wetted(pin->skin, proposals->items[i]))
            continue;
        stokeslet_grid_insert(&grid, i);
        STOKESLET_TRY(stokeslet_sites_add(pins, proposals->items[i]));
    }
    return STOKESLET_OK;
}

static stokeslet_status append(stokeslet_sites *to, const stokeslet_sites *from) {
    for (size_t i = 0; i < from->count; i++)
        STOKESLET_TRY(stokeslet_sites_add(to, from->items[i]));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_pin_features(const stokeslet_skin *skin,
                                        const stokeslet_features *features, double spacing,
                                        stokeslet_run *run, stokeslet_sites *pins) {
    STOKESLET_SCOPED_BY(release_pinner) pinner pin = {.skin = skin, .spacing = spacing};
    STOKESLET_NEW(pin.arcs, features->point_count);
    for (size_t c = 0; c < features->curve_count; c++) {
        STOKESLET_TRY(stokeslet_run_report(run, REMESHING, 0.2));
        pin.curve = features->curves + c;
        pin.points = features->points + pin.curve->first;
        STOKESLET_TRY(propose_curve(&pin));
    }
    STOKESLET_TRY(append(&pin.corners, &features->tips));
    STOKESLET_TRY(append(&pin.corners, &pin.others));
    return accept(&pin, &pin.corners, pins);
}
