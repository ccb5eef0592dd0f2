/* The size of a soup, the tolerances that follow from it, and whether it is a body at all. */
#include "mesh/box.h"
#include "mesh/draft.h"

#include <float.h>

/* Shares of the size. Text with seven digits is off by up to half of the first. */
#define CONTACT 1e-6
#define WIDEST_CONTACT 1e-4

static vec3 farthest_vertex(const stokeslet_soup *soup, vec3 from, vec3 ignored_direction,
                            double *distance) {
    vec3 farthest = from;
    double most = 0;
    for (size_t v = 0; v < soup->vertex_count; v++) {
        vec3 point = vec3_load(soup->vertices + 3 * v), offset = vec3_sub(point, from);
        offset = vec3_add_scaled(offset, -vec3_dot(offset, ignored_direction), ignored_direction);
        if (vec3_dot(offset, offset) > most)
            most = vec3_dot(offset, offset), farthest = point;
    }
    *distance = sqrt(most);
    return farthest;
}

static bool lies_on_a_line(const stokeslet_draft *draft) {
    const vec3 none = {0, 0, 0};
    double length, width;
    vec3 start = farthest_vertex(draft->soup, draft->center, none, &length);
    vec3 end = farthest_vertex(draft->soup, start, none, &length);
    farthest_vertex(draft->soup, start, vec3_unit(vec3_sub(end, start)), &width);
    return width <= fmax(CONTACT * length, fmin(2 * draft->resolution, 1e-2 * length));
}

static double total_area(const stokeslet_soup *soup) {
    double area = 0;
    for (size_t t = 0; t < soup->triangle_count; t++) {
        vec3 p[3];
        stokeslet_soup_triangle(soup, t, p);
        area += vec3_norm(vec3_area_normal(p[0], p[1], p[2])) / 2;
    }
    return area;
}

stokeslet_status stokeslet_draft_survey(stokeslet_draft *draft) {
    const stokeslet_soup *soup = draft->soup;
    stokeslet_mesh_info *info = &draft->mesh->info;
    box3 box = box3_of_points(soup->vertices, soup->vertex_count);
    vec3_store(info->lower, box.lower);
    vec3_store(info->upper, box.upper);
    double widest = 0, farthest = 0;
    for (size_t k = 0; k < 3; k++) {
        widest = fmax(widest, info->upper[k] - info->lower[k]);
        farthest = fmax(farthest, fmax(info->upper[k], -info->lower[k]));
    }
    const char *advice = soup->triangle_count ? "" : "; " STOKESLET_GIVE_RADII;
    if (widest == 0)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the shape has no area: all points are the same, or there are none%s",
                              advice);
    if (widest < STOKESLET_SMALLEST_SIZE || widest > STOKESLET_LARGEST_SIZE)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the shape is %g across; sizes from %g to %g can be handled", widest,
                              STOKESLET_SMALLEST_SIZE, STOKESLET_LARGEST_SIZE);
    draft->center = box3_center(box);
    draft->resolution = ldexp(soup->single_precision ? FLT_EPSILON : DBL_EPSILON, ilogb(farthest));
    if (!draft->may_be_a_row && lies_on_a_line(draft))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the shape has no area: all points lie on a line%s", advice);
    draft->area = total_area(soup);
    /* Parts that lie far apart must not loosen the tolerances. */
    draft->size = draft->area > 0 ? fmin(box3_diagonal(box), sqrt(draft->area)) : widest;
    draft->mesh->contact =
        fmin(fmax(CONTACT * draft->size, 2 * draft->resolution), WIDEST_CONTACT * draft->size);
    return STOKESLET_OK;
}
