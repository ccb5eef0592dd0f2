/* Wavefront OBJ. Only positions and faces make the body. */
#include "core/memory.h"
#include "io/read/faces.h"
#include "io/read/formats.h"

#define LARGEST_INDEX UINT32_MAX

typedef struct reader {
    stokeslet_text *text;
    stokeslet_faces *faces;
    bool continued; /* the current line ended in a backslash */
} reader;

static stokeslet_status next_line(reader *from) {
    span *line = &from->text->line;
    STOKESLET_TRY(stokeslet_text_next(from->text));
    *line = span_trim(span_before(*line, '#'));
    from->continued = !span_is_empty(*line) && line->end[-1] == '\\';
    line->end -= from->continued;
    return STOKESLET_OK;
}

/* Leaves the line empty only at the end of the statement. */
static stokeslet_status seek_word(reader *from) {
    span_skip_blanks(&from->text->line);
    while (span_is_empty(from->text->line) && from->continued)
        STOKESLET_TRY(next_line(from));
    return STOKESLET_OK;
}

/* A weight or a color may follow the position. */
static stokeslet_status read_vertex(reader *from) {
    double point[3];
    for (int axis = 0; axis < 3; axis++) {
        STOKESLET_TRY(seek_word(from));
        STOKESLET_TRY(stokeslet_text_coordinate(from->text, &point[axis]));
    }
    return stokeslet_soup_add_vertex(from->faces->soup, point);
}

/* v, v/vt, v//vn or v/vt/vn. A negative v counts back from the latest vertex. */
static stokeslet_status read_corner(reader *from) {
    span word = span_word(&from->text->line);
    bool negative = *word.at == '-';
    const char *at = word.at + (negative || *word.at == '+');
    size_t index = 0, known = from->faces->soup->vertex_count;
    for (; at < word.end && is_digit(*at) && index <= LARGEST_INDEX; at++)
        index = 10 * index + (size_t)(*at - '0');
    if (!index || (at < word.end && *at != '/'))
        return STOKESLET_FAIL_AT(from->text, "expected a vertex index from 1, found '%.*s'",
                                 SPAN_QUOTE(word));
    if (negative && index > known)
        return STOKESLET_FAIL_AT(from->text, "index -%zu reaches back past the %zu vertices so far",
                                 index, known);
    return stokeslet_faces_add_corner(from->faces, negative ? known - index : index - 1);
}

static stokeslet_status read_face(reader *from) {
    STOKESLET_TRY(seek_word(from));
    while (!span_is_empty(from->text->line)) {
        STOKESLET_TRY(read_corner(from));
        STOKESLET_TRY(seek_word(from));
    }
    if (from->faces->corners < 3)
        return STOKESLET_FAIL_AT(from->text, "a face has %zu corners, fewer than 3%s",
                                 from->faces->corners,
                                 from->text->ending ? "" : ": the file is cut short");
    return stokeslet_faces_close(from->faces);
}

/* A name or a Windows path may end in a backslash too, so the line after an ignored statement is
 * its continuation only if it is no statement itself. */
static stokeslet_status read_statement(reader *from, bool may_continue) {
    stokeslet_text *text = from->text;
    stokeslet_soup *soup = from->faces->soup;
    span word = span_word(&text->line);
    if (span_is(word, "v"))
        return read_vertex(from);
    if (span_is(word, "f") || span_is(word, "fo"))
        return read_face(from);
    if (span_is(word, "surf"))
        return STOKESLET_FAIL_AT(text, "free-form surfaces are not read: export them as polygons");
    if (span_is(word, "o") && !soup->name[0])
        span_copy(span_trim(text->line), soup->name, sizeof soup->name);
    if (may_continue || span_is_empty(word) ||
        (is_letter(*word.at) && !span_starts_like_a_number((span){word.at + 1, word.end})))
        return STOKESLET_OK;
    return STOKESLET_FAIL_AT(text, "expected a statement such as 'v' or 'f', found '%.*s'",
                             SPAN_QUOTE(word));
}

stokeslet_status stokeslet_read_obj(stokeslet_text *text, stokeslet_reading *reading) {
    reading->soup.format = "OBJ";
    STOKESLET_SCOPED_BY(stokeslet_faces_release) stokeslet_faces faces = {.soup = &reading->soup};
    reader from = {.text = text, .faces = &faces};
    while (!text->done) {
        bool may_continue = from.continued;
        STOKESLET_TRY(next_line(&from));
        STOKESLET_TRY(read_statement(&from, may_continue));
    }
    reading->abrupt = !text->ending;
    STOKESLET_TRY(stokeslet_faces_finish(&faces, 1, text->input->run));
    if (faces.count)
        return STOKESLET_OK;
    return stokeslet_warn(&reading->soup.warnings,
                          "this OBJ file has no faces, so its vertices are taken as a point list");
}
