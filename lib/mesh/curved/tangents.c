/* Normals and tangents come of inverting the neighbors in the vertex. That takes a sphere through
 * it to a plane, and a circle to a line, parallel to their tangents there. So both are exact for
 * those, however uneven the spacing. */
#include "mesh/curved/tangents.h"

#include "core/memory.h"
#include "mesh/body/sets.h"

/* An angle within this of the crease angle counts as under it, whichever way it was rounded. */
#define ANGLE_ROUNDING 1e-5

static vec3 inverted(vec3 offset) {
    return vec3_scale(offset, 1 / vec3_dot(offset, offset));
}

static vec3 chord_of(const stokeslet_mesh *mesh, size_t from, size_t to) {
    return vec3_sub(stokeslet_corner(mesh, to), stokeslet_corner(mesh, from));
}

static vec3 facet_normal(const stokeslet_mesh *mesh, size_t corner) {
    return vec3_unit(stokeslet_area_normal(mesh, corner / 3));
}

static stokeslet_status mark_sides(stokeslet_tangents *t, double cosine) {
    const stokeslet_mesh *mesh = t->mesh;
    for (size_t c = 0; c < 3 * mesh->info.triangles; c++) {
        size_t twin = t->edges.ring[c];
        if (twin != c && mesh->triangles[twin] == mesh->triangles[c])
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "a one-sided surface cannot be smoothed: it has no normal");
        bool bent = vec3_dot(facet_normal(mesh, c), facet_normal(mesh, twin)) < cosine;
        t->sides[c] = twin == c ? STOKESLET_SIDE_RIM
                      : bent    ? STOKESLET_SIDE_EDGE
                                : STOKESLET_SIDE_SMOOTH;
    }
    return STOKESLET_OK;
}

static stokeslet_status find_normals(stokeslet_tangents *t, double cosine) {
    const stokeslet_mesh *mesh = t->mesh;
    size_t count = 3 * mesh->info.triangles;
    STOKESLET_SCOPED uint32_t *fans = NULL;
    STOKESLET_SCOPED vec3 *sums = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&fans, count));
    STOKESLET_NEW(sums, count);
    for (uint32_t c = 0; c < count; c++)
        if (t->sides[c] == STOKESLET_SIDE_SMOOTH)
            stokeslet_sets_join(fans, c, (uint32_t)stokeslet_next_corner(t->edges.ring[c]));
    for (uint32_t c = 0; c < count; c++) {
        vec3 *sum = sums + stokeslet_sets_root(fans, c);
        *sum =
            vec3_add(*sum, vec3_cross(inverted(chord_of(mesh, c, stokeslet_next_corner(c))),
                                      inverted(chord_of(mesh, c, stokeslet_opposite_corner(c)))));
    }
    for (uint32_t c = 0; c < count; c++) {
        vec3 *sum = sums + stokeslet_sets_root(fans, c);
        if (vec3_dot(vec3_unit(*sum), facet_normal(mesh, c)) < cosine)
            *sum = (vec3){0, 0, 0};
    }
    for (uint32_t c = 0; c < count; c++)
        t->normals[c] = vec3_unit(sums[stokeslet_sets_root(fans, c)]);
    return STOKESLET_OK;
}

typedef struct junction {
    size_t count;
    vec3 first;
} junction;

static void add_sharp_edge(junction *j, vec3 chord, double cosine, vec3 *crease) {
    if (++j->count == 1)
        j->first = chord;
    bool goes_on = j->count == 2 && -vec3_dot(vec3_unit(j->first), vec3_unit(chord)) >= cosine;
    *crease = goes_on ? vec3_unit(vec3_sub(inverted(chord), inverted(j->first))) : (vec3){0, 0, 0};
}

static stokeslet_status find_creases(stokeslet_tangents *t, double cosine) {
    const stokeslet_mesh *mesh = t->mesh;
    STOKESLET_SCOPED junction *junctions = NULL;
    STOKESLET_NEW(junctions, mesh->info.vertices);
    for (size_t c = 0; c < 3 * mesh->info.triangles; c++) {
        if (t->sides[c] == STOKESLET_SIDE_SMOOTH || t->edges.ring[c] > c)
            continue;
        size_t next = stokeslet_next_corner(c), from = mesh->triangles[c],
               to = mesh->triangles[next];
        add_sharp_edge(junctions + from, chord_of(mesh, c, next), cosine, t->creases + from);
        add_sharp_edge(junctions + to, chord_of(mesh, next, c), cosine, t->creases + to);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_tangents_find(const stokeslet_mesh *mesh, double crease_angle,
                                         stokeslet_run *run, stokeslet_tangents *tangents) {
    const stokeslet_soup soup = {.vertices = mesh->vertices,
                                 .triangles = mesh->triangles,
                                 .vertex_count = mesh->info.vertices,
                                 .triangle_count = mesh->info.triangles};
    double cosine = cos(crease_angle + ANGLE_ROUNDING);
    tangents->mesh = mesh;
    STOKESLET_TRY(stokeslet_edges_link(&tangents->edges, &soup, run));
    STOKESLET_NEW(tangents->sides, 3 * soup.triangle_count);
    STOKESLET_NEW(tangents->normals, 3 * soup.triangle_count);
    STOKESLET_NEW(tangents->creases, soup.vertex_count);
    STOKESLET_TRY(mark_sides(tangents, cosine));
    STOKESLET_TRY(find_normals(tangents, cosine));
    return find_creases(tangents, cosine);
}

void stokeslet_tangents_release(stokeslet_tangents *tangents) {
    stokeslet_edges_release(&tangents->edges);
    free(tangents->sides);
    free(tangents->normals);
    free(tangents->creases);
}

/* The unit tangent at one end of an edge, in the chord's sense; zero if that end does not tell. */
static vec3 end_tangent(const stokeslet_tangents *t, size_t edge, size_t end, vec3 chord) {
    if (t->sides[edge] != STOKESLET_SIDE_SMOOTH) {
        vec3 crease = t->creases[t->mesh->triangles[end]];
        return vec3_scale(crease, copysign(1, vec3_dot(crease, chord)));
    }
    vec3 normal = t->normals[end];
    return vec3_unit(vec3_cross(vec3_cross(normal, chord), normal));
}

/* An end that does not tell mirrors the other. The arms are those of a circular arc. */
void stokeslet_edge_curve(const stokeslet_tangents *tangents, size_t corner, vec3 controls[4]) {
    const stokeslet_mesh *mesh = tangents->mesh;
    const size_t ends[2] = {corner, stokeslet_next_corner(corner)};
    vec3 chord = chord_of(mesh, ends[0], ends[1]), along = vec3_unit(chord), found[2];
    for (int k = 0; k < 2; k++)
        found[k] = end_tangent(tangents, corner, ends[k], along);
    for (int k = 0; k < 2; k++) {
        vec3 tangent = found[k], other = found[!k];
        if (vec3_norm(tangent) == 0)
            tangent = vec3_norm(other) == 0
                          ? along
                          : vec3_sub(vec3_scale(along, 2 * vec3_dot(other, along)), other);
        double arm = 2 * vec3_norm(chord) / (3 * (1 + vec3_dot(tangent, along)));
        controls[3 * k] = vec3_sub(stokeslet_corner(mesh, ends[k]), vec3_load(mesh->info.centroid));
        controls[1 + k] = vec3_add_scaled(controls[3 * k], k ? -arm : arm, tangent);
    }
}
