#include "io/read/faces.h"

#include "core/memory.h"
#include "io/read/polygon.h"

#define MOST_ITEMS (3 * (size_t)STOKESLET_MOST_TRIANGLES)

stokeslet_status stokeslet_faces_add_corner(stokeslet_faces *faces, size_t vertex) {
    size_t place = faces->used + 1 + faces->corners;
    if (place > MOST_ITEMS)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "the faces are over the limit of %d triangles",
                              STOKESLET_MOST_TRIANGLES);
    if (place >= faces->capacity)
        STOKESLET_TRY(
            stokeslet_reserve(&faces->lists, &faces->capacity, place + 1, sizeof *faces->lists));
    if (vertex >= faces->needed)
        faces->needed = vertex + 1, faces->neediest = faces->count;
    faces->lists[place] = (uint32_t)vertex;
    faces->corners++;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_faces_close(stokeslet_faces *faces) {
    size_t corners = faces->corners;
    faces->corners = 0;
    faces->count++;
    if (corners < 3)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "face %zu has %zu corners, fewer than 3",
                              faces->count, corners);
    uint32_t *list = faces->lists + faces->used;
    if (corners == 3)
        return stokeslet_soup_add_triangle(faces->soup, list[1], list[2], list[3]);
    list[0] = (uint32_t)corners;
    faces->used += 1 + corners;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_faces_finish(stokeslet_faces *faces, size_t first_index,
                                        stokeslet_run *run) {
    stokeslet_soup *soup = faces->soup;
    if (faces->needed > soup->vertex_count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "face %zu uses vertex %zu, but there are %zu vertices, counted from "
                              "%zu",
                              faces->neediest + 1, faces->needed - 1 + first_index,
                              soup->vertex_count, first_index);
    if (!soup->vertex_count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the file has no vertices");
    for (size_t at = 0; at < faces->used; at += 1 + (size_t)faces->lists[at])
        STOKESLET_TRY(stokeslet_add_polygon(soup, faces->lists + at + 1, faces->lists[at], run));
    return STOKESLET_OK;
}

void stokeslet_faces_release(stokeslet_faces *faces) {
    free(faces->lists);
    *faces = (stokeslet_faces){0};
}

stokeslet_status stokeslet_check_promise(size_t count, const char *what, double least_bytes,
                                         double bytes) {
    if (least_bytes > bytes)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the header promises %zu %s, more than the file can hold: it is cut "
                              "short",
                              count, what);
    if (count > STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "the header promises %zu %s, over the limit of %d", count, what,
                              STOKESLET_MOST_TRIANGLES);
    return STOKESLET_OK;
}
