/* Geomview's OFF: a keyword, which may be missing, the counts, the vertices and the faces. */
#include "core/memory.h"
#include "io/number.h"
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

/* What the numbers after a line of counts look like. */
typedef struct keywordless {
    size_t vertices, values, corners; /* values: so far; corners: of the first face */
    size_t width;                     /* of the rows so far; 0 before the first */
    bool is_ragged, fits;
} keywordless;

static bool take_number(span *line, double *number) {
    span word = span_word(line);
    return stokeslet_number_scan(word.at, word.end, number, &(char){0}) == word.end;
}

/* False once it is known whether a face follows the vertices. */
static bool weigh_row(span line, keywordless *seen) {
    size_t width = 0;
    for (double value; !span_is_empty(span_trim(line)); width++) {
        size_t index = seen->values++, first_face = 3 * seen->vertices;
        if (!take_number(&line, &value))
            return seen->fits = false;
        if (index < first_face || seen->fits)
            continue;
        if (!stokeslet_is_count(value) ||
            (index == first_face ? value < 3 : value >= (double)seen->vertices))
            return false;
        seen->corners = index == first_face ? (size_t)value : seen->corners;
        seen->fits = index == first_face + seen->corners;
    }
    seen->is_ragged |= seen->width && width != seen->width;
    seen->width = width;
    return !seen->fits;
}

static stokeslet_status look_for_a_face(stokeslet_text *text, void *result) {
    keywordless *seen = result;
    *seen = (keywordless){0};
    STOKESLET_TRY(next_line(text));
    double counts[3] = {0};
    size_t given = 0;
    for (; given < 3 && !span_is_empty(span_trim(text->line)); given++)
        if (!take_number(&text->line, &counts[given]) || !stokeslet_is_count(counts[given]))
            return STOKESLET_OK;
    if (counts[0] < 3 || counts[0] > STOKESLET_MOST_TRIANGLES || counts[1] < 1 ||
        !span_is_empty(span_trim(text->line)))
        return STOKESLET_OK;
    seen->vertices = (size_t)counts[0], seen->width = given == 3 ? 3 : 0;
    do
        STOKESLET_TRY(next_line(text));
    while (!text->done && weigh_row(text->line, seen));
    return STOKESLET_OK;
}

/* The rows of a point list are all as long, so none is taken for OFF. */
stokeslet_status stokeslet_is_off_without_keyword(stokeslet_text *text, bool *is) {
    keywordless seen;
    STOKESLET_TRY(stokeslet_text_look_ahead(text, look_for_a_face, &seen));
    *is = seen.fits && seen.is_ragged;
    return STOKESLET_OK;
}

typedef struct reader {
    stokeslet_text *text;
    size_t vertices, faces;
    size_t extras; /* the numbers that the keyword announces after each position */
    /* Whether several vertices, or faces, share a line. It is settled at the first line with room
     * for another; if the file has a line for each, the surplus is a color or a normal. */
    bool is_settled, shares_lines, ever_shared;
} reader;

typedef struct line_count {
    size_t wanted, found;
} line_count;

static stokeslet_status count_lines(stokeslet_text *text, void *result) {
    line_count *lines = result;
    for (lines->found = 0; lines->found < lines->wanted && !text->done;) {
        STOKESLET_TRY(next_line(text));
        lines->found += span_starts_like_a_number(text->line);
    }
    return STOKESLET_OK;
}

static bool has_words(span line, size_t count) {
    for (size_t i = 1; i < count; i++)
        span_word(&line);
    return !span_is_empty(span_word(&line));
}

/* Called between items, with the least that the line would hold if the next were on it too. */
static stokeslet_status settle_lines(reader *from, size_t words, size_t items_left) {
    if (from->is_settled || !has_words(from->text->line, words))
        return STOKESLET_OK;
    line_count lines = {.wanted = items_left};
    STOKESLET_TRY(stokeslet_text_look_ahead(from->text, count_lines, &lines));
    from->is_settled = true;
    from->shares_lines = lines.found < lines.wanted;
    from->ever_shared |= from->shares_lines;
    return STOKESLET_OK;
}

static stokeslet_status seek_value(reader *from) {
    bool used_up = span_is_empty(span_trim(from->text->line));
    return from->shares_lines && used_up ? next_line(from->text) : STOKESLET_OK;
}

static stokeslet_status seek_item(reader *from, size_t index, size_t count, const char *what) {
    STOKESLET_TRY(from->shares_lines ? seek_value(from) : next_line(from->text));
    if (from->text->done)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the header promises %zu %s, but the file holds %zu: it is cut short",
                              count, what, index);
    return STOKESLET_OK;
}

static stokeslet_status read_header(reader *from) {
    stokeslet_text *text = from->text;
    STOKESLET_TRY(next_line(text));
    double bytes = stokeslet_input_remaining(text->input) + (double)span_length(text->line) + 1;
    span keyword = {text->line.at, text->line.at + stokeslet_off_keyword(text->line)};
    text->line = span_trim((span){keyword.end, text->line.end});
    if (span_is(text->line, "binary") || memchr(keyword.at, '4', span_length(keyword)) ||
        memmem(keyword.at, span_length(keyword), "nOFF", 4))
        return STOKESLET_FAIL_AT(text, "only text OFF in three dimensions is read");
    from->extras = (span_find(keyword, "n") ? 3 : 0) + (span_find(keyword, "c") ? 4 : 0) +
                   (span_find(keyword, "st") ? 2 : 0);
    if (span_is_empty(text->line))
        STOKESLET_TRY(next_line(text));
    STOKESLET_TRY(stokeslet_text_count(text, "the number of vertices", &from->vertices));
    STOKESLET_TRY(stokeslet_text_count(text, "the number of faces", &from->faces));
    span_word(&text->line); /* the number of edges */
    double least = SHORTEST_VERTEX * (double)from->vertices;
    STOKESLET_TRY(stokeslet_check_promise(from->vertices, "vertices", least, bytes));
    least += SHORTEST_FACE * (double)from->faces;
    return stokeslet_check_promise(from->faces, "faces", least, bytes);
}

static stokeslet_status read_vertices(reader *from, stokeslet_soup *soup) {
    STOKESLET_TRY(settle_lines(from, 3, from->vertices + from->faces));
    for (size_t i = 0; i < from->vertices; i++) {
        double point[3], extra;
        STOKESLET_TRY(seek_item(from, i, from->vertices, "vertices"));
        for (int axis = 0; axis < 3; axis++) {
            STOKESLET_TRY(seek_value(from));
            STOKESLET_TRY(stokeslet_text_coordinate(from->text, &point[axis]));
        }
        STOKESLET_TRY(stokeslet_soup_add_vertex(soup, point));
        STOKESLET_TRY(settle_lines(from, from->extras + 3, from->vertices - i - 1 + from->faces));
        for (size_t k = 0; from->shares_lines && k < from->extras; k++) {
            STOKESLET_TRY(seek_value(from));
            STOKESLET_TRY(stokeslet_text_number(from->text, "a normal or a color", &extra));
        }
    }
    return STOKESLET_OK;
}

static stokeslet_status read_faces(reader *from, stokeslet_faces *faces) {
    from->shares_lines &= has_words(from->text->line, 1);
    from->is_settled = from->shares_lines;
    for (size_t i = 0; i < from->faces; i++) {
        size_t corners, vertex;
        STOKESLET_TRY(seek_item(from, i, from->faces, "faces"));
        STOKESLET_TRY(stokeslet_text_count(from->text, "a face's number of corners", &corners));
        for (size_t k = 0; k < corners; k++) {
            STOKESLET_TRY(seek_value(from));
            STOKESLET_TRY(stokeslet_text_count(from->text, "a vertex index", &vertex));
            STOKESLET_TRY(stokeslet_faces_add_corner(faces, vertex));
        }
        STOKESLET_TRY(stokeslet_faces_close(faces));
        STOKESLET_TRY(settle_lines(from, 4, from->faces - i - 1));
    }
    return STOKESLET_OK;
}

static stokeslet_status read_body(reader *from, stokeslet_reading *reading) {
    stokeslet_text *text = from->text;
    STOKESLET_SCOPED_BY(stokeslet_faces_release) stokeslet_faces faces = {.soup = &reading->soup};
    STOKESLET_TRY(read_vertices(from, &reading->soup));
    STOKESLET_TRY(read_faces(from, &faces));
    reading->abrupt = !text->ending;
    STOKESLET_TRY(from->shares_lines ? seek_value(from) : next_line(text));
    if (span_starts_like_a_number(span_trim(text->line)))
        return STOKESLET_FAIL_AT(text,
                                 "there is more than the %zu vertices and %zu faces that the "
                                 "header promises",
                                 from->vertices, from->faces);
    return stokeslet_faces_finish(&faces, 0, text->input->run);
}

stokeslet_status stokeslet_read_off(stokeslet_text *text, stokeslet_reading *reading) {
    reading->soup.format = "OFF";
    reader from = {.text = text};
    STOKESLET_TRY(read_header(&from));
    stokeslet_status status = read_body(&from, reading);
    if (status != STOKESLET_ERROR_FORMAT || !from.ever_shared)
        return status;
    return STOKESLET_FAIL(status,
                          "the file has fewer lines than its %zu vertices and %zu faces, so it is "
                          "cut short, or else they "
                          "share lines and this is wrong: %s",
                          from.vertices, from.faces, stokeslet_error_message());
}
