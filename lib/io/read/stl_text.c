/* Text STL, read as a stream of words: where the lines break matters only to names and remarks. */
#include "core/memory.h"
#include "io/read/facets.h"
#include "io/read/formats.h"

static stokeslet_status next_word(stokeslet_text *text, span *word) {
    if (span_is_empty(text->line))
        STOKESLET_TRY(stokeslet_text_next(text));
    *word = span_word(&text->line);
    return STOKESLET_OK;
}

/* Whether the word is that keyword, which may be split after its "end". */
static bool take_end(stokeslet_text *text, span word, const char *keyword) {
    span rest = text->line;
    if (!span_is(word, "end") || !span_is(span_word(&rest), keyword + strlen("end")))
        return span_is(word, keyword);
    text->line = rest;
    return true;
}

/* Takes the rest of the line, short of a statement: a whole file may be on one line. */
static span take_remark(stokeslet_text *text) {
    span remark = {text->line.at, text->line.at};
    for (span rest = text->line; !span_is_empty(rest); remark.end = rest.at) {
        span word = span_word(&rest), ahead = rest;
        if (span_is(word, "endsolid") ||
            (span_is(word, "facet") && span_is(span_word(&ahead), "normal")))
            break;
    }
    text->line.at = remark.end;
    return span_trim(remark);
}

static bool starts_comment(span word) {
    return is_one_of(*word.at, "#;") || span_starts(word, "//");
}

/* Starts after the word "facet". The normal, however it is spelled, is passed over. */
static stokeslet_status read_facet(stokeslet_text *text, stokeslet_facets *facets) {
    size_t facet = facets->soup->triangle_count + 1, count = 0;
    double corners[9], surplus[3];
    for (span word;;) {
        STOKESLET_TRY(next_word(text, &word));
        if (span_is(word, "vertex")) {
            STOKESLET_TRY(stokeslet_text_point(text, count < 3 ? corners + 3 * count : surplus));
            count++;
        } else if (take_end(text, word, "endfacet")) {
            break;
        } else if (text->done || (span_is_empty(text->line) && !text->ending)) {
            return STOKESLET_FAIL_AT(text, "the file is cut short inside facet %zu", facet);
        } else if (starts_comment(word)) {
            text->line.at = text->line.end;
        } else if ((count && !take_end(text, word, "endloop")) || span_is(word, "facet")) {
            return STOKESLET_FAIL_AT(text, "unexpected '%.*s' in facet %zu", SPAN_QUOTE(word),
                                     facet);
        }
    }
    if (count != 3)
        return STOKESLET_FAIL_AT(text, "facet %zu has %zu corners, not 3", facet, count);
    take_remark(text);
    return stokeslet_facets_add(facets, corners);
}

/* Any word may stand between solids, unless it shows that a facet has lost its start. */
static stokeslet_status pass_over(stokeslet_text *text, span word, bool inside) {
    if (starts_comment(word))
        text->line.at = text->line.end;
    else if (span_is(word, "color") || (!inside && !span_is(word, "vertex")))
        take_remark(text);
    else
        return STOKESLET_FAIL_AT(text, "expected 'facet' or 'endsolid', found '%.*s'%s",
                                 SPAN_QUOTE(word), text->ending ? "" : ": the file is cut short");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_read_text_stl(stokeslet_text *text, stokeslet_reading *reading) {
    stokeslet_soup *soup = &reading->soup;
    soup->format = "text STL";
    STOKESLET_SCOPED_BY(stokeslet_facets_release) stokeslet_facets facets = {.soup = soup};
    bool inside = false;
    for (span word;;) {
        STOKESLET_TRY(next_word(text, &word));
        if (text->done)
            break;
        if (span_is(word, "facet")) {
            STOKESLET_TRY(read_facet(text, &facets));
            inside = true;
        } else if (span_starts(word, "solid")) {
            span name = take_remark(text);
            if (!soup->name[0])
                span_copy(name, soup->name, sizeof soup->name);
            inside = true;
        } else if (span_starts(word, "endsolid") || take_end(text, word, "endsolid")) {
            take_remark(text);
            inside = false;
        } else {
            STOKESLET_TRY(pass_over(text, word, inside));
        }
    }
    if (!soup->triangle_count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this STL file has no facets");
    if (inside)
        STOKESLET_DOUBT(reading, "the file ends after facet %zu with no 'endsolid'",
                        soup->triangle_count);
    return STOKESLET_OK;
}
