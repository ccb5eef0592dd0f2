/* The volume, wetted area and exposure of the union of the parts. Each piece of surface is judged
 * by what lies just ahead of it and just behind. */
#include "mesh/body/pieces.h"
#include "mesh/body/sets.h"

enum { CHUNK = 512 };

typedef struct integration {
    const stokeslet_body *body;
    const bool *touched;
    stokeslet_depth *depths;   /* one a vertex: that of the untouched triangles around it */
    stokeslet_moments *chunks; /* one a chunk of triangles */
} integration;

/* What a piece counts for. Where faces coincide they share one surface between them. */
typedef struct verdict {
    double boundary, wetted;
    double inverted; /* the same as `boundary`, for the space that is wound inside out */
    bool is_dry;
    bool is_inside_out; /* the fluid is behind it */
} verdict;

static verdict judge(const stokeslet_part *part, const stokeslet_surroundings *around) {
    bool dry_ahead = around->ahead.sealed > 0, dry_behind = around->behind.sealed > 0;
    if (!part) /* a sheet that lies on a part's face adds nothing to it */
        return (verdict){.wetted = !dry_ahead && !dry_behind, .is_dry = dry_ahead && dry_behind};
    stokeslet_depth ahead = stokeslet_depth_with(around->ahead, part, around->own_ahead);
    stokeslet_depth behind = stokeslet_depth_with(around->behind, part, around->own_behind);
    int faces = behind.winding - ahead.winding, outward = part->is_cavity ? -1 : 1;
    bool inverted_ahead = outward * around->own_ahead < 0;
    bool inverted_behind = outward * around->own_behind < 0;
    verdict it = {.is_inside_out = !part->is_cavity && inverted_ahead && !around->own_behind};
    if (faces) {
        it.boundary = (double)((behind.material > 0) - (ahead.material > 0)) / faces;
        it.inverted = (double)(inverted_behind - inverted_ahead) / faces;
    }
    bool dry_outside = (it.is_inside_out ? behind : ahead).sealed > 0;
    it.wetted = dry_outside ? 0 : 1.0 / (faces > 1 ? faces : 1);
    it.is_dry = dry_outside && (stokeslet_is_sealed(part) || (dry_ahead && dry_behind));
    return it;
}

/* corners are from the draft's center. */
static void add_triangle(stokeslet_moments *sum, const vec3 corners[3], const verdict *it,
                         bool is_lid) {
    vec3 normal = vec3_area_normal(corners[0], corners[1], corners[2]);
    vec3 middle = stokeslet_middle(corners);
    double whole_cone = vec3_dot(middle, normal) / 6, cone = it->boundary * whole_cone;
    double area = is_lid ? 0 : vec3_norm(normal) / 2;
    sum->volume += cone;
    sum->inverted_volume += it->inverted * whole_cone;
    sum->volume_moment = vec3_add_scaled(sum->volume_moment, 0.75 * cone, middle);
    sum->area += area;
    sum->area_moment = vec3_add_scaled(sum->area_moment, area, middle);
    sum->wetted_area += it->wetted * area;
}

static const stokeslet_part *part_of(const stokeslet_body *body, size_t triangle) {
    uint32_t owner = body->owners[triangle];
    return owner == STOKESLET_NO_GROUP ? NULL : body->parts + owner;
}

static uint8_t solid_behind(const stokeslet_part *part, bool is_inside_out) {
    return part && !is_inside_out ? STOKESLET_SOLID_BEHIND : 0;
}

static uint8_t add_untouched(const integration *job, size_t triangle, stokeslet_moments *sum) {
    const stokeslet_draft *draft = job->body->draft;
    const stokeslet_part *part = part_of(job->body, triangle);
    stokeslet_surroundings around = {0};
    if (job->depths)
        around.ahead = around.behind = job->depths[draft->soup->triangles[3 * triangle]];
    stokeslet_set_own_windings(job->body, triangle, &around);
    verdict it =
        job->body->tree || !part ? judge(part, &around) : (verdict){.boundary = 1, .wetted = 1};
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = vec3_sub(stokeslet_soup_corner(draft->soup, 3 * triangle + k), draft->center);
    add_triangle(sum, p, &it, triangle >= job->body->triangle_count);
    return (it.is_dry ? STOKESLET_BURIED : 0) | solid_behind(part, it.is_inside_out);
}

static verdict add_piece(const stokeslet_cutter *cutter, const stokeslet_piece *piece,
                         stokeslet_moments *sum) {
    const stokeslet_body *body = cutter->body;
    vec3 shift = vec3_sub(cutter->origin, body->draft->center);
    const vec3 *corners = piece->polygon.corners;
    verdict it = judge(part_of(body, cutter->triangle), &piece->around);
    for (size_t i = 2; i < piece->polygon.count; i++) {
        const vec3 p[3] = {vec3_add(corners[0], shift), vec3_add(corners[i - 1], shift),
                           vec3_add(corners[i], shift)};
        add_triangle(sum, p, &it, cutter->triangle >= body->triangle_count);
    }
    return it;
}

static stokeslet_status add_touched(const integration *job, stokeslet_cutter *cutter,
                                    size_t triangle, stokeslet_moments *sum, uint8_t *exposure) {
    bool some_dry = false, some_wet = false, some_inside_out = false;
    stokeslet_piece piece;
    STOKESLET_TRY(stokeslet_cutter_start(cutter, job->body, triangle));
    STOKESLET_TRY(stokeslet_cutter_next(cutter, &piece));
    while (piece.polygon.count) {
        verdict it = add_piece(cutter, &piece, sum);
        *(it.is_dry ? &some_dry : &some_wet) = true;
        some_inside_out |= it.is_inside_out;
        STOKESLET_TRY(stokeslet_cutter_next(cutter, &piece));
    }
    sum->unresolved += cutter->gave_up;
    *exposure = cutter->gave_up || (some_dry && some_wet) ? STOKESLET_PARTLY_BURIED
                : some_dry                                ? STOKESLET_BURIED
                                                          : 0;
    *exposure |= solid_behind(part_of(job->body, triangle), some_inside_out);
    return STOKESLET_OK;
}

static stokeslet_status integrate_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const integration *job = context;
    stokeslet_mesh *mesh = job->body->draft->mesh;
    STOKESLET_SCOPED_BY(stokeslet_cutter_release) stokeslet_cutter cutter = {0};
    stokeslet_moments sum = {0};
    for (size_t t = begin; t < end; t++) {
        uint8_t exposure;
        if (job->touched[t] || stokeslet_is_crossed(job->body, t))
            STOKESLET_TRY(add_touched(job, &cutter, t, &sum, &exposure));
        else
            exposure = add_untouched(job, t, &sum);
        if (t >= job->body->triangle_count)
            continue;
        const stokeslet_part *part = part_of(job->body, t);
        mesh->exposure[t] = exposure;
        mesh->sealed[t] = part && stokeslet_is_sealed(part);
    }
    job->chunks[begin / CHUNK] = sum;
    return STOKESLET_OK;
}

/* No other part's surface passes between untouched triangles that share a vertex, so one ray serves
 * a whole region of them. */
static stokeslet_status probe_untouched(integration *job) {
    const stokeslet_body *body = job->body;
    const stokeslet_soup *soup = body->draft->soup;
    STOKESLET_SCOPED uint32_t *regions = NULL;
    STOKESLET_SCOPED bool *probed = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&regions, soup->vertex_count));
    STOKESLET_NEW(probed, soup->vertex_count);
    for (size_t t = 0; t < soup->triangle_count; t++)
        for (size_t k = 1; k < 3 && !job->touched[t]; k++)
            stokeslet_sets_join(regions, soup->triangles[3 * t], soup->triangles[3 * t + k]);
    for (size_t t = 0; t < soup->triangle_count; t++) {
        STOKESLET_TRY(
            stokeslet_report_step(body->draft->run, "measuring", t, soup->triangle_count));
        if (job->touched[t])
            continue;
        uint32_t root = stokeslet_sets_root(regions, soup->triangles[3 * t]);
        if (!probed[root]) {
            vec3 p[3];
            stokeslet_soup_triangle(soup, t, p);
            job->depths[root] =
                stokeslet_depth_at(body, stokeslet_middle(p), body->owners[t], NULL);
            probed[root] = true;
        }
        job->depths[soup->triangles[3 * t]] = job->depths[root];
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_integrate_body(const stokeslet_body *body, const bool *touched,
                                          stokeslet_moments *moments) {
    const stokeslet_soup *soup = body->draft->soup;
    size_t chunk_count = (soup->triangle_count + CHUNK - 1) / CHUNK;
    STOKESLET_SCOPED stokeslet_depth *depths = NULL;
    STOKESLET_SCOPED stokeslet_moments *chunks = NULL;
    STOKESLET_NEW(chunks, chunk_count);
    if (body->tree && body->part_count + body->has_sheets > 1)
        STOKESLET_NEW(depths, soup->vertex_count);
    integration job = {body, touched, depths, chunks};
    STOKESLET_TRY(stokeslet_run_report(body->draft->run, "measuring", 0));
    if (depths)
        STOKESLET_TRY(probe_untouched(&job));
    STOKESLET_TRY(stokeslet_parallel_for(body->draft->run, soup->triangle_count, CHUNK,
                                         integrate_chunk, &job));
    for (const stokeslet_moments *chunk = chunks; chunk < chunks + chunk_count; chunk++) {
        moments->area += chunk->area;
        moments->wetted_area += chunk->wetted_area;
        moments->volume += chunk->volume;
        moments->inverted_volume += chunk->inverted_volume;
        moments->area_moment = vec3_add(moments->area_moment, chunk->area_moment);
        moments->volume_moment = vec3_add(moments->volume_moment, chunk->volume_moment);
        moments->unresolved += chunk->unresolved;
    }
    return STOKESLET_OK;
}
