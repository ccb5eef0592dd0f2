#include "mesh/shape/patches.h"

#include "core/memory.h"
#include "mesh/repair/repair.h"

size_t stokeslet_even_cells(double wanted) {
    return 2 * (size_t)fmin(fmax(round(wanted / 2), 1), 5e5);
}

vec3 stokeslet_circle(double v) {
    double angle = M_PI * (v == 1 ? -1 : v);
    return (vec3){cos(angle), sin(angle), 0};
}

double stokeslet_polygon_radius(double angle) {
    return angle == 0 ? 1 : sqrt(angle / sin(angle));
}

static double from_middle(size_t step, size_t steps) {
    return (2 * (double)step - (double)steps) / (double)steps;
}

static stokeslet_status add_point(stokeslet_soup *soup, vec3 point) {
    return stokeslet_soup_add_vertex(soup, (const double[3]){point.x, point.y, point.z});
}

stokeslet_status stokeslet_add_copy(stokeslet_soup *soup, const stokeslet_soup *source, vec3 center,
                                    double scale) {
    size_t first = soup->vertex_count;
    for (size_t v = 0; v < source->vertex_count; v++)
        STOKESLET_TRY(
            add_point(soup, vec3_add_scaled(center, scale, vec3_load(source->vertices + 3 * v))));
    for (size_t t = 0; t < source->triangle_count; t++) {
        const uint32_t *corners = source->triangles + 3 * t;
        STOKESLET_TRY(stokeslet_soup_add_triangle(soup, first + corners[0], first + corners[1],
                                                  first + corners[2]));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_add_grid(stokeslet_soup *soup, stokeslet_chart chart,
                                    const void *context, size_t u_cells, size_t v_cells) {
    size_t first = soup->vertex_count, row = v_cells + 1;
    for (size_t i = 0; i <= u_cells; i++)
        for (size_t j = 0; j <= v_cells; j++)
            STOKESLET_TRY(
                add_point(soup, chart(context, from_middle(i, u_cells), from_middle(j, v_cells))));
    for (size_t i = 0; i < u_cells; i++)
        for (size_t j = 0; j < v_cells; j++) {
            size_t a = first + i * row + j, quad[4] = {a, a + row, a + row + 1, a + 1};
            size_t k = (i + j) % 2; /* diagonals alternate, so the grid is its own mirror image */
            STOKESLET_TRY(stokeslet_soup_add_triangle(soup, quad[k], quad[k + 1], quad[k + 2]));
            STOKESLET_TRY(
                stokeslet_soup_add_triangle(soup, quad[k], quad[k + 2], quad[(k + 3) % 4]));
        }
    return STOKESLET_OK;
}

static size_t ring_vertex(size_t center, size_t ring, size_t step) {
    return ring ? center + 1 + 3 * ring * (ring - 1) + step % (6 * ring) : center;
}

stokeslet_status stokeslet_add_disk(stokeslet_soup *soup, stokeslet_chart chart,
                                    const void *context, size_t rings) {
    size_t center = soup->vertex_count;
    STOKESLET_TRY(add_point(soup, chart(context, 0, 0)));
    for (size_t ring = 1; ring <= rings; ring++)
        for (size_t step = 0; step < 6 * ring; step++) {
            double u = (double)ring / (double)rings;
            STOKESLET_TRY(add_point(soup, chart(context, u, from_middle(step, 6 * ring))));
            size_t inner_step = step - step / ring;
            size_t inner = ring_vertex(center, ring - 1, inner_step);
            size_t outer = ring_vertex(center, ring, step);
            size_t next = ring_vertex(center, ring, step + 1);
            STOKESLET_TRY(stokeslet_soup_add_triangle(soup, inner, outer, next));
            if (step % ring + 1 < ring)
                STOKESLET_TRY(stokeslet_soup_add_triangle(
                    soup, inner, next, ring_vertex(center, ring - 1, inner_step + 1)));
        }
    return STOKESLET_OK;
}

typedef struct tube_layout {
    stokeslet_tube tube;
    vec3 sideways;
    double swell; /* makes up for the chords of the turn */
    double end;   /* -1 or 1 */
} tube_layout;

static vec3 tube_point(const tube_layout *layout, double along, double out, double around) {
    const stokeslet_tube *tube = &layout->tube;
    vec3 rim = vec3_scale(stokeslet_circle(around), out * tube->radius);
    vec3 p = vec3_add_scaled(tube->center, along, tube->along);
    p = vec3_add_scaled(vec3_add_scaled(p, rim.x, tube->across), rim.y, layout->sideways);
    double c = layout->swell * cos(along * tube->twist / 2);
    double s = layout->swell * sin(along * tube->twist / 2);
    return (vec3){c * p.x - s * p.y, s * p.x + c * p.y, p.z};
}

static vec3 tube_wall(const void *layout, double u, double v) {
    return tube_point(layout, u, 1, v);
}

static vec3 tube_end(const void *layout, double u, double v) {
    return tube_point(layout, ((const tube_layout *)layout)->end, u, v);
}

static stokeslet_status make_tube(stokeslet_soup *soup, const stokeslet_tube *tube, double facets) {
    vec3 turning = vec3_cross((vec3){0, 0, tube->twist / 2}, tube->center);
    vec3 tangent = vec3_add(tube->along, turning);
    double slenderness = 2 * vec3_norm(tangent) / tube->radius;
    /* With square cells, the wall has 36 slenderness / pi triangles a ring squared; the ends 12. */
    size_t rings = stokeslet_even_cells(sqrt(facets / (12 + 36 * slenderness / M_PI)));
    double left = facets / (12 * (double)rings) - (double)rings;
    size_t cells = stokeslet_even_cells(fmax(left, 4 * fabs(tube->twist)));
    tube_layout layout = {*tube, vec3_cross(vec3_unit(tangent), tube->across),
                          .swell = stokeslet_polygon_radius(tube->twist / (double)cells)};
    layout.tube.radius *= stokeslet_polygon_radius(M_PI / 3 / (double)rings);
    STOKESLET_TRY(stokeslet_add_grid(soup, tube_wall, &layout, cells, 6 * rings));
    for (int end = -1; end <= 1; end += 2) {
        layout.end = end;
        STOKESLET_TRY(stokeslet_add_disk(soup, tube_end, &layout, rings));
    }
    return STOKESLET_OK;
}

/* Welded by itself, a tube stays a part of its own where its vertices meet another's. */
stokeslet_status stokeslet_add_tube(stokeslet_soup *soup, const stokeslet_tube *tube, double facets,
                                    stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_soup_release) stokeslet_soup alone = {0};
    size_t merged = 0;
    STOKESLET_TRY(make_tube(&alone, tube, facets));
    STOKESLET_TRY(stokeslet_merge_identical(&alone, run, &merged));
    return stokeslet_add_copy(soup, &alone, (vec3){0, 0, 0}, 1);
}

/* Splits a face of a polyhedron with unit corners into frequency^2 triangles on the sphere. */
static stokeslet_status add_spherical_face(stokeslet_soup *soup, const vec3 corners[3],
                                           size_t frequency) {
    double step = acos(vec3_dot(corners[0], corners[1])) / (double)frequency;
    for (size_t row = 0; row <= frequency; row++)
        for (size_t column = 0; column <= row; column++) {
            const size_t steps[3] = {frequency - row, row - column, column};
            vec3 sum = {0, 0, 0};
            for (size_t k = 0; k < 3; k++)
                sum = vec3_add_scaled(sum, sin(step * (double)steps[k]), corners[k]);
            size_t here = soup->vertex_count;
            STOKESLET_TRY(add_point(soup, vec3_unit(sum)));
            if (column > 0)
                STOKESLET_TRY(stokeslet_soup_add_triangle(soup, here - row - 1, here - 1, here));
            if (column > 0 && column < row)
                STOKESLET_TRY(stokeslet_soup_add_triangle(soup, here - row - 1, here, here - row));
        }
    return STOKESLET_OK;
}

/* Corners are the cyclic shifts of (+-1, +-lean, 0); faces are the triples of neighbors. */
static stokeslet_status add_polyhedron(stokeslet_soup *soup, bool icosahedral, size_t frequency) {
    size_t count = icosahedral ? 12 : 6;
    double lean = icosahedral ? (sqrt(5) - 1) / 2 : 0;
    vec3 corners[12];
    for (size_t i = 0; i < count; i++) {
        double corner[3] = {0, 0, 0};
        corner[i % 3] = i / 3 % 2 ? -1 : 1;
        corner[(i + 1) % 3] = i / 6 ? -lean : lean;
        corners[i] = vec3_unit(vec3_load(corner));
    }
    for (size_t a = 0; a < count; a++)
        for (size_t b = a + 1; b < count; b++)
            for (size_t c = a + 1; c < count; c++) {
                const vec3 face[3] = {corners[a], corners[b], corners[c]};
                if (vec3_dot(face[0], face[1]) > -0.1 && vec3_dot(face[1], face[2]) > -0.1 &&
                    vec3_dot(face[2], face[0]) > -0.1 &&
                    vec3_dot(face[0], vec3_cross(face[1], face[2])) > 0.1)
                    STOKESLET_TRY(add_spherical_face(soup, face, frequency));
            }
    return STOKESLET_OK;
}

/* A flat triangle with sides a, b, c lies on average (a^2 + b^2 + c^2) / 24 below the unit sphere.
 * Each vertex rises by the mean of that over its triangles. */
static stokeslet_status lift_vertices(stokeslet_soup *soup) {
    STOKESLET_SCOPED double *depths = NULL, *areas = NULL;
    STOKESLET_NEW(depths, soup->vertex_count);
    STOKESLET_NEW(areas, soup->vertex_count);
    for (size_t t = 0; t < soup->triangle_count; t++) {
        vec3 p[3];
        stokeslet_soup_triangle(soup, t, p);
        double area = vec3_norm(vec3_area_normal(p[0], p[1], p[2]));
        double depth =
            (3 - vec3_dot(p[0], p[1]) - vec3_dot(p[1], p[2]) - vec3_dot(p[2], p[0])) / 12;
        for (size_t k = 0; k < 3; k++) {
            depths[soup->triangles[3 * t + k]] += area * depth;
            areas[soup->triangles[3 * t + k]] += area;
        }
    }
    for (size_t i = 0; i < 3 * soup->vertex_count; i++)
        soup->vertices[i] *= 1 + depths[i / 3] / areas[i / 3];
    return STOKESLET_OK;
}

stokeslet_status stokeslet_make_ball(stokeslet_soup *soup, stokeslet_ball_layout layout,
                                     double facets, stokeslet_run *run) {
    bool icosahedral = layout == STOKESLET_ICOSAHEDRAL;
    size_t frequency = (size_t)fmax(round(sqrt(facets / (icosahedral ? 20 : 8))), 1), merged = 0;
    STOKESLET_TRY(add_polyhedron(soup, icosahedral, frequency));
    STOKESLET_TRY(stokeslet_merge_identical(soup, run, &merged));
    STOKESLET_TRY(lift_vertices(soup));
    double volume = 0;
    for (size_t t = 0; t < soup->triangle_count; t++) {
        vec3 p[3];
        stokeslet_soup_triangle(soup, t, p);
        volume += vec3_dot(p[0], vec3_area_normal(p[0], p[1], p[2])) / 6;
    }
    double scale = cbrt(4 * M_PI / 3 / volume);
    for (size_t i = 0; i < 3 * soup->vertex_count; i++)
        soup->vertices[i] *= scale;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_finish_shape(stokeslet_soup *soup, const char *name, stokeslet_run *run,
                                        stokeslet_mesh **mesh) {
    soup->format = "built-in shape";
    soup->is_union = true;
    stokeslet_format(soup->name, sizeof soup->name, "%s", name);
    STOKESLET_TRY(stokeslet_mesh_build(soup, run, mesh));
    (*mesh)->info.welded_vertices = (*mesh)->info.flipped_triangles = 0;
    return STOKESLET_OK;
}
