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

/* How much of a piece counts. Where faces coincide they share one surface between them. */
typedef struct shares {
    double boundary, wetted;
} shares;

static shares judge(const stokeslet_part *part, stokeslet_depth ahead, stokeslet_depth behind) {
    bool dry_ahead = ahead.sealed > 0;
    if (!part) /* a sheet that lies on a part's face adds nothing to it */
        return (shares){0, !dry_ahead && behind.sealed <= 0};
    ahead.material -= part->is_cavity;
    behind.material += !part->is_cavity;
    int faces = behind.material - ahead.material;
    return (shares){faces ? (double)((behind.material > 0) - (ahead.material > 0)) / faces : 0,
                    dry_ahead ? 0 : 1.0 / (faces > 1 ? faces : 1)};
}

static bool is_dry(const stokeslet_part *part, stokeslet_depth ahead, stokeslet_depth behind) {
    return ahead.sealed > 0 && (behind.sealed > 0 || (part && stokeslet_is_sealed(part)));
}

/* corners are from the draft's center. */
static void add_triangle(stokeslet_moments *sum, const vec3 corners[3], shares share, bool is_lid) {
    vec3 normal = vec3_area_normal(corners[0], corners[1], corners[2]);
    vec3 middle = stokeslet_middle(corners);
    double cone = share.boundary * vec3_dot(middle, normal) / 6;
    double area = is_lid ? 0 : vec3_norm(normal) / 2;
    sum->volume += cone;
    sum->volume_moment = vec3_add_scaled(sum->volume_moment, 0.75 * cone, middle);
    sum->area += area;
    sum->area_moment = vec3_add_scaled(sum->area_moment, area, middle);
    sum->wetted_area += share.wetted * area;
}

static const stokeslet_part *part_of(const stokeslet_body *body, size_t triangle) {
    uint32_t owner = body->owners[triangle];
    return owner == STOKESLET_NO_GROUP ? NULL : body->parts + owner;
}

static uint8_t add_untouched(const integration *job, size_t triangle, stokeslet_moments *sum) {
    const stokeslet_draft *draft = job->body->draft;
    const stokeslet_part *part = part_of(job->body, triangle);
    stokeslet_depth depth =
        job->depths ? job->depths[draft->soup->triangles[3 * triangle]] : (stokeslet_depth){0, 0};
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = vec3_sub(stokeslet_soup_corner(draft->soup, 3 * triangle + k), draft->center);
    add_triangle(sum, p, judge(part, depth, depth), triangle >= job->body->triangle_count);
    return is_dry(part, depth, depth) ? STOKESLET_BURIED : 0;
}

/* Returns whether the piece is dry. */
static bool add_piece(const stokeslet_cutter *cutter, size_t triangle, const stokeslet_piece *piece,
                      stokeslet_moments *sum) {
    const stokeslet_body *body = cutter->body;
    vec3 shift = vec3_sub(cutter->origin, body->draft->center);
    const vec3 *corners = piece->polygon.corners;
    shares share = judge(part_of(body, triangle), piece->ahead, piece->behind);
    for (size_t i = 2; i < piece->polygon.count; i++) {
        const vec3 p[3] = {vec3_add(corners[0], shift), vec3_add(corners[i - 1], shift),
                           vec3_add(corners[i], shift)};
        add_triangle(sum, p, share, triangle >= body->triangle_count);
    }
    return is_dry(part_of(body, triangle), piece->ahead, piece->behind);
}

static stokeslet_status add_touched(const integration *job, stokeslet_cutter *cutter,
                                    size_t triangle, stokeslet_moments *sum, uint8_t *exposure) {
    bool some_dry = false, some_wet = false;
    stokeslet_piece piece;
    STOKESLET_TRY(stokeslet_cutter_start(cutter, job->body, triangle));
    STOKESLET_TRY(stokeslet_cutter_next(cutter, &piece));
    while (piece.polygon.count) {
        *(add_piece(cutter, triangle, &piece, sum) ? &some_dry : &some_wet) = true;
        STOKESLET_TRY(stokeslet_cutter_next(cutter, &piece));
    }
    sum->unresolved += cutter->gave_up;
    *exposure = cutter->gave_up || (some_dry && some_wet) ? STOKESLET_PARTLY_BURIED
                : some_dry                                ? STOKESLET_BURIED
                                                          : 0;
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
        if (job->touched[t])
            STOKESLET_TRY(add_touched(job, &cutter, t, &sum, &exposure));
        else
            exposure = add_untouched(job, t, &sum);
        if (t >= job->body->triangle_count)
            continue;
        const stokeslet_part *part = part_of(job->body, t);
        mesh->exposure[t] = exposure | (part ? STOKESLET_SOLID_BEHIND : 0);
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
    if (body->tree)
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
        moments->area_moment = vec3_add(moments->area_moment, chunk->area_moment);
        moments->volume_moment = vec3_add(moments->volume_moment, chunk->volume_moment);
        moments->unresolved += chunk->unresolved;
    }
    return STOKESLET_OK;
}
