/* Geomview's OFF: counts, then a line for each vertex and for each face. */
#include "core/memory.h"
#include "io/read/faces.h"
#include "io/read/formats.h"

#define SHORTEST_VERTEX 6.0 /* bytes: "0 0 0" and a line end */
#define SHORTEST_FACE 8.0

size_t stokeslet_off_keyword(span line) {
    span rest = line;
    while (!span_is_empty(rest) && is_one_of(to_lower(*rest.at), "stcn4"))
        rest.at++;
    if (!span_starts(rest, "off"))
        return 0;
    rest.at += strlen("off");
    size_t length = (size_t)(rest.at - line.at);
    rest = span_trim(span_before(rest, '#'));
    return span_is_empty(rest) || is_digit(*rest.at) || span_is(rest, "binary") ? length : 0;
}

static stokeslet_status next_line(stokeslet_text *text) {
    do {
        STOKESLET_TRY(stokeslet_text_next(text));
        text->line = span_before(text->line, '#');
    } while (span_is_empty(text->line) && !text->done);
    return STOKESLET_OK;
}

static stokeslet_status next_item(stokeslet_text *text, size_t index, size_t count,
                                  const char *what) {
    STOKESLET_TRY(next_line(text));
    if (text->done)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the header promises %zu %s, but the file holds %zu: it is cut short",
                              count, what, index);
    return STOKESLET_OK;
}

static stokeslet_status read_header(stokeslet_text *text, size_t *vertices, size_t *faces) {
    STOKESLET_TRY(next_line(text));
    span keyword = {text->line.at, text->line.at + stokeslet_off_keyword(text->line)};
    text->line = span_trim((span){keyword.end, text->line.end});
    if (span_is(text->line, "binary") || memchr(keyword.at, '4', span_length(keyword)) ||
        memmem(keyword.at, span_length(keyword), "nOFF", 4))
        return STOKESLET_FAIL_AT(text, "only text OFF in three dimensions is read");
    if (span_is_empty(text->line))
        STOKESLET_TRY(next_line(text));
    STOKESLET_TRY(stokeslet_text_count(text, "the number of vertices", vertices));
    STOKESLET_TRY(stokeslet_text_count(text, "the number of faces", faces));
    double bytes = stokeslet_input_remaining(text->input) + 1;
    double least = SHORTEST_VERTEX * (double)*vertices;
    STOKESLET_TRY(stokeslet_check_promise(*vertices, "vertices", least, bytes));
    return stokeslet_check_promise(*faces, "faces", least + SHORTEST_FACE * (double)*faces, bytes);
}

/* A color may follow the corners. */
static stokeslet_status read_face(stokeslet_text *text, stokeslet_faces *faces) {
    size_t corners, vertex;
    STOKESLET_TRY(stokeslet_text_count(text, "a face's number of corners", &corners));
    for (size_t i = 0; i < corners; i++) {
        STOKESLET_TRY(stokeslet_text_count(text, "a vertex index", &vertex));
        STOKESLET_TRY(stokeslet_faces_add_corner(faces, vertex));
    }
    return stokeslet_faces_close(faces);
}

stokeslet_status stokeslet_read_off(stokeslet_text *text, stokeslet_reading *reading) {
    reading->soup.format = "OFF";
    size_t vertex_count, face_count;
    STOKESLET_TRY(read_header(text, &vertex_count, &face_count));
    for (size_t i = 0; i < vertex_count; i++) {
        double point[3];
        STOKESLET_TRY(next_item(text, i, vertex_count, "vertices"));
        STOKESLET_TRY(stokeslet_text_point(text, point));
        STOKESLET_TRY(stokeslet_soup_add_vertex(&reading->soup, point));
    }
    STOKESLET_SCOPED_BY(stokeslet_faces_release) stokeslet_faces faces = {.soup = &reading->soup};
    for (size_t i = 0; i < face_count; i++) {
        STOKESLET_TRY(next_item(text, i, face_count, "faces"));
        STOKESLET_TRY(read_face(text, &faces));
    }
    reading->abrupt = !text->ending;
    STOKESLET_TRY(next_line(text));
    if (span_starts_like_a_number(text->line))
        return STOKESLET_FAIL_AT(text,
                                 "there is more than the %zu vertices and %zu faces that the "
                                 "header promises",
                                 vertex_count, face_count);
    return stokeslet_faces_finish(&faces, 0, text->input->run);
}
