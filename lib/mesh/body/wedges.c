/* Where three or more triangles share an edge, they divide the space around it into wedges. */
#include "mesh/body/patches.h"
#include "mesh/body/sets.h"

/* Coincident triangles are told apart by turning each by up to this angle, which is above the
 * noise in a file and below any angle that a design has. */
#define TIE_BREAK 1e-3

typedef struct page {
    double angle;   /* about the edge */
    uint32_t ahead; /* the side that faces toward greater angles */
} page;

/* A patch that comes to an edge and leaves it again needs no other to close it. It stays a part of
 * its own, which lets parts share an edge and overlap as well. */
static stokeslet_status mark_leaning(stokeslet_patches *patches) {
    STOKESLET_SCOPED int *balances = NULL;
    STOKESLET_NEW(balances, patches->count);
    const stokeslet_edges *edges = &patches->draft->edges;
    for (size_t b = 0; b < patches->border_count; b++) {
        uint32_t last = patches->borders[b], corner = last;
        if (!stokeslet_is_crowded(edges, last))
            continue;
        do
            balances[patches->of_triangle[corner / 3]] += stokeslet_direction(patches, corner);
        while ((corner = edges->ring[corner]) != last);
        do {
            uint32_t patch = patches->of_triangle[corner / 3];
            patches->all[patch].leans |= balances[patch] != 0;
            balances[patch] = 0;
        } while ((corner = edges->ring[corner]) != last);
    }
    return STOKESLET_OK;
}

/* As if each patch had shrunk toward its centroid by its own amount, or had moved aside if flat:
 * the same order of coincident patches then holds at every edge. */
static double tie_break(const stokeslet_patches *patches, uint32_t patch, vec3 point, vec3 ahead) {
    const stokeslet_draft *draft = patches->draft;
    double lean =
        vec3_dot(ahead, vec3_sub(patches->all[patch].centroid, vec3_sub(point, draft->center)));
    if (fabs(lean) < 100 * draft->mesh->contact)
        lean = vec3_dot(ahead, (vec3){0.8191725134, 0.6710436067, 0.5497004779});
    return copysign(TIE_BREAK * fmod(0.6180339887 * (patch + 1.0), 1), lean);
}

static size_t list_pages(const stokeslet_patches *patches, uint32_t last, page *pages) {
    const stokeslet_soup *soup = patches->draft->soup;
    vec3 start = stokeslet_soup_corner(soup, last);
    vec3 axis = vec3_sub(stokeslet_soup_corner(soup, stokeslet_next_corner(last)), start);
    bool ascends = soup->triangles[last] < soup->triangles[stokeslet_next_corner(last)];
    axis = vec3_scale(vec3_unit(axis), ascends ? 1 : -1);
    vec3 east = vec3_unit(vec3_cross(axis, fabs(axis.x) < 0.6 ? (vec3){1, 0, 0} : (vec3){0, 1, 0}));
    vec3 north = vec3_cross(axis, east);
    size_t count = 0;
    uint32_t corner = last;
    do {
        uint32_t patch = patches->of_triangle[corner / 3];
        if (!patches->all[patch].leans)
            continue;
        vec3 out = vec3_sub(stokeslet_soup_corner(soup, stokeslet_opposite_corner(corner)), start);
        double angle = atan2(vec3_dot(out, north), vec3_dot(out, east)) +
                       tie_break(patches, patch, start, vec3_unit(vec3_cross(axis, out)));
        pages[count++] = (page){remainder(angle, 2 * M_PI),
                                2 * patch + (stokeslet_direction(patches, corner) > 0)};
    } while ((corner = patches->draft->edges.ring[corner]) != last);
    return count;
}

static int compare_pages(const void *a, const void *b) {
    const page *x = a, *y = b;
    return x->angle != y->angle ? (x->angle > y->angle ? 1 : -1)
                                : (x->ahead > y->ahead) - (x->ahead < y->ahead);
}

stokeslet_status stokeslet_join_facing_sides(stokeslet_patches *patches, uint32_t *sides) {
    const stokeslet_draft *draft = patches->draft;
    if (!draft->edges.nonmanifold)
        return STOKESLET_OK;
    STOKESLET_SCOPED page *pages = NULL;
    STOKESLET_NEW(pages, 3 * draft->soup->triangle_count);
    STOKESLET_TRY(mark_leaning(patches));
    for (size_t b = 0; b < patches->border_count; b++) {
        STOKESLET_TRY(stokeslet_report_step(draft->run, "orienting", b, patches->border_count));
        if (!stokeslet_is_crowded(&draft->edges, patches->borders[b]))
            continue;
        size_t count = list_pages(patches, patches->borders[b], pages);
        qsort(pages, count, sizeof *pages, compare_pages);
        for (size_t i = 0; count > 1 && i < count; i++)
            stokeslet_sets_join(sides, pages[i].ahead, pages[(i + 1) % count].ahead ^ 1);
    }
    return STOKESLET_OK;
}
