/* From a list of beads to the measures of their union, by the divergence theorem on what is exposed
 * of each sphere. */
#include "core/memory.h"
#include "mesh/beads.h"
#include "mesh/beads/exposure.h"
#include "mesh/body/sets.h"

#define CHUNK 64
#define STAGE "uniting the beads"

/* Shares of the radius: beads this alike are one, and beads this near touch. */
#define REPEATED 1e-9
#define CONTACT 1e-6

/* The work goes as the pairs that overlap. Past both of these, it would take minutes, and the
 * column is more likely no radius at all. */
#define MOST_OVERLAPS_EACH 2000
#define MOST_OVERLAPS 3e7
#define SAMPLED_BEADS 32

typedef struct pair_query {
    const stokeslet_bead_index *index;
    size_t bead;
    uint32_t *parents; /* of the connected parts */
    bool *repeated;
    size_t contacts;
} pair_query;

static stokeslet_status visit_neighbors(pair_query *q, stokeslet_visitor visitor) {
    return stokeslet_visit_beads(q->index, stokeslet_bead_center(q->index, q->bead),
                                 (1 + CONTACT) * q->index->radii[q->bead], visitor, q);
}

static double distance_to(const pair_query *q, size_t other) {
    return vec3_distance(stokeslet_bead_center(q->index, q->bead),
                         stokeslet_bead_center(q->index, other));
}

static bool repeats(const pair_query *q, size_t other) {
    const double *radii = q->index->radii;
    return distance_to(q, other) + fabs(radii[q->bead] - radii[other]) <= REPEATED * radii[q->bead];
}

static bool touches(const pair_query *q, size_t other) {
    const double *radii = q->index->radii;
    return radii[q->bead] > 0 && radii[other] > 0 &&
           distance_to(q, other) <= (1 + CONTACT) * radii[q->bead] + radii[other];
}

static stokeslet_status count_contact(void *context, size_t other) {
    pair_query *q = context;
    q->contacts += touches(q, other) && !repeats(q, other);
    return STOKESLET_OK;
}

static stokeslet_status mean_contacts(const stokeslet_bead_index *index, double *mean) {
    pair_query q = {.index = index};
    for (size_t k = 0; k < SAMPLED_BEADS; k++) {
        q.bead = k * index->count / SAMPLED_BEADS;
        STOKESLET_TRY(visit_neighbors(&q, count_contact));
    }
    *mean = (double)q.contacts / SAMPLED_BEADS;
    return STOKESLET_OK;
}

static stokeslet_status link_pair(void *context, size_t other) {
    pair_query *q = context;
    q->repeated[other] |= other > q->bead && repeats(q, other);
    if (touches(q, other))
        stokeslet_sets_join(q->parents, (uint32_t)q->bead, (uint32_t)other);
    return STOKESLET_OK;
}

/* Gives each bead the first of its connected part, and keeps the first of each set of repeats. If
 * there were any, the index and the parts are out of date. */
static stokeslet_status link_beads(const stokeslet_bead_index *index, stokeslet_soup *soup,
                                   stokeslet_run *run, uint32_t *parts) {
    STOKESLET_SCOPED bool *repeated = NULL;
    STOKESLET_NEW(repeated, index->count);
    for (size_t i = 0; i < index->count; i++)
        parts[i] = (uint32_t)i;
    for (size_t i = 0; i < index->count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, STAGE, 0.5 * (double)i / (double)index->count));
        if (!repeated[i])
            STOKESLET_TRY(visit_neighbors(&(pair_query){index, i, parts, repeated, 0}, link_pair));
    }
    soup->vertex_count = 0;
    for (size_t i = 0; i < index->count; i++) {
        parts[i] = stokeslet_sets_root(parts, (uint32_t)i);
        if (repeated[i])
            continue;
        vec3_store(soup->vertices + 3 * soup->vertex_count, vec3_load(soup->vertices + 3 * i));
        soup->radii[soup->vertex_count++] = soup->radii[i];
    }
    return STOKESLET_OK;
}

typedef struct totals {
    double area, exposed_area, volume;
    vec3 moment;
} totals;

typedef struct job {
    const stokeslet_bead_index *index;
    const uint32_t *parts;
    vec3 origin;
    totals *chunks;
} job;

/* The volume is the flux of x / 3, and its moment that of x x / 4. Here x is from `anchor`, a point
 * of the same part, so that parts far apart lose no digits. */
static void add_bead(vec3 anchor, vec3 center, double radius, const stokeslet_exposure *exposed,
                     totals *sum) {
    double square = radius * radius;
    double flux = square * (vec3_dot(center, exposed->first) + radius * exposed->solid_angle);
    vec3 lean = vec3_add_scaled(mat3_apply(exposed->second, center), radius, exposed->first);
    sum->area += 4 * M_PI * square;
    sum->exposed_area += exposed->solid_angle * square;
    sum->volume += flux / 3;
    sum->moment = vec3_add_scaled(sum->moment, flux / 3, anchor);
    sum->moment =
        vec3_add_scaled(vec3_add_scaled(sum->moment, flux / 4, center), square * radius / 4, lean);
}

static stokeslet_status measure_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    STOKESLET_SCOPED_BY(stokeslet_caps_release) stokeslet_caps caps = {0};
    for (size_t i = begin; i < end; i++) {
        stokeslet_exposure exposed;
        STOKESLET_TRY(stokeslet_find_caps(j->index, i, &caps));
        STOKESLET_TRY(stokeslet_measure_exposure(&caps, &exposed));
        vec3 anchor = stokeslet_bead_center(j->index, j->parts[i]);
        add_bead(vec3_sub(anchor, j->origin), vec3_sub(stokeslet_bead_center(j->index, i), anchor),
                 j->index->radii[i], &exposed, j->chunks + begin / CHUNK);
    }
    return STOKESLET_OK;
}

static stokeslet_status measure_union(const stokeslet_bead_index *index, const uint32_t *parts,
                                      vec3 origin, stokeslet_run *run, stokeslet_mesh_info *info) {
    size_t chunk_count = (index->count + CHUNK - 1) / CHUNK;
    STOKESLET_SCOPED totals *chunks = NULL;
    STOKESLET_NEW(chunks, chunk_count);
    STOKESLET_TRY(stokeslet_run_report(run, STAGE, 0.5));
    STOKESLET_TRY(stokeslet_parallel_for(run, index->count, CHUNK, measure_chunk,
                                         &(job){index, parts, origin, chunks}));
    vec3 moment = {0, 0, 0};
    info->area = info->wetted_area = info->volume = 0;
    for (const totals *sum = chunks; sum < chunks + chunk_count; sum++) {
        info->area += sum->area, info->wetted_area += sum->exposed_area;
        info->volume += sum->volume, moment = vec3_add(moment, sum->moment);
    }
    vec3_store(info->centroid, vec3_add_scaled(origin, 1 / info->volume, moment));
    return STOKESLET_OK;
}

static stokeslet_status drop_radii(stokeslet_soup *soup) {
    free(soup->radii);
    soup->radii = NULL, soup->radius_capacity = 0;
    return STOKESLET_OK;
}

#define FAULT(soup, ...)                                                                           \
    (stokeslet_format((soup)->radii_fault, sizeof(soup)->radii_fault, __VA_ARGS__),                \
     drop_radii(soup))

stokeslet_status stokeslet_survey_beads(stokeslet_soup *soup, stokeslet_run *run,
                                        stokeslet_mesh_info *info) {
    size_t count = soup->vertex_count;
    box3 box = box3_empty();
    double largest = 0, contacts = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 center = vec3_load(soup->vertices + 3 * i);
        if (soup->radii[i] > 0)
            box = box3_join(box, box3_widen((box3){center, center}, soup->radii[i]));
        largest = fmax(largest, soup->radii[i]);
    }
    if (largest == 0)
        return FAULT(soup, "every radius is zero");
    double extent = fmax(box3_diagonal(box), box3_diagonal(box3_of_points(soup->vertices, count)));
    if (largest < STOKESLET_SMALLEST_SIZE || extent > STOKESLET_LARGEST_SIZE)
        return FAULT(soup,
                     "beads of radius up to %g lie %g across; sizes from %g to %g can be "
                     "handled",
                     largest, extent, STOKESLET_SMALLEST_SIZE, STOKESLET_LARGEST_SIZE);
    STOKESLET_SCOPED_BY(stokeslet_bead_index_release) stokeslet_bead_index index = {0};
    STOKESLET_TRY(stokeslet_bead_index_build(soup->vertices, soup->radii, count, run, &index));
    STOKESLET_TRY(mean_contacts(&index, &contacts));
    if (contacts > MOST_OVERLAPS_EACH && contacts * (double)count > MOST_OVERLAPS)
        return FAULT(soup,
                     "each bead overlaps about %.0f others, over the limit of %d: check the "
                     "unit of the radii",
                     contacts, MOST_OVERLAPS_EACH);
    STOKESLET_SCOPED uint32_t *parts = NULL;
    STOKESLET_NEW(parts, count);
    STOKESLET_TRY(link_beads(&index, soup, run, parts));
    while (soup->vertex_count < count) {
        info->repeated_points += count - soup->vertex_count;
        count = soup->vertex_count;
        stokeslet_bead_index_release(&index);
        STOKESLET_TRY(stokeslet_bead_index_build(soup->vertices, soup->radii, count, run, &index));
        STOKESLET_TRY(link_beads(&index, soup, run, parts));
    }
    for (size_t i = 0; i < count; i++)
        info->parts += parts[i] == i && soup->radii[i] > 0;
    vec3_store(info->lower, box.lower);
    vec3_store(info->upper, box.upper);
    STOKESLET_TRY(measure_union(&index, parts, box3_center(box), run, info));
    return count > 1 ? stokeslet_measure_spacing(soup->vertices, count, run, info) : STOKESLET_OK;
}
