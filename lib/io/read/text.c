#include "io/read/text.h"

#include "core/memory.h"
#include "io/number.h"

#include <math.h>

#define EACH_BYTE UINT64_C(0x0101010101010101)

stokeslet_text stokeslet_text_start(stokeslet_input *input) {
    return (stokeslet_text){
        .line = span_of(""),
        .input = input,
        .encoding = stokeslet_guess_encoding(input->at, stokeslet_input_available(input)),
    };
}

void stokeslet_text_release(stokeslet_text *text) {
    free(text->decoded);
    text->decoded = NULL;
    text->capacity = 0;
}

/* Passes over printable ASCII, eight bytes at a time. */
static const char *skip_printable(const char *at, const char *end) {
    for (uint64_t bytes; end - at >= 8; at += 8) {
        memcpy(&bytes, at, 8);
        if (((bytes - ' ' * EACH_BYTE) | (bytes + EACH_BYTE) | bytes) & 0x80 * EACH_BYTE)
            break;
    }
    while (at < end && (uint8_t)*at >= ' ' && (uint8_t)*at < 0x7f)
        at++;
    return at;
}

/* The first line end, or where the last whole unit ends. Clears *plain if decoding is needed. */
static const char *find_line_end(const char *at, const char *end, stokeslet_encoding encoding,
                                 bool *plain) {
    for (;; at += encoding.unit) {
        if (encoding.unit == 1)
            at = skip_printable(at, end);
        if ((size_t)(end - at) < encoding.unit)
            return at;
        uint64_t character = stokeslet_load_unit(at, encoding);
        if (character == '\n' || character == '\r')
            return at;
        *plain &= encoding.unit == 1 && character == '\t';
    }
}

static size_t count_ending(const char *at, const char *end, stokeslet_encoding encoding) {
    size_t left = (size_t)(end - at);
    if (left < encoding.unit)
        return 0;
    bool crlf = left >= 2 * encoding.unit && stokeslet_load_unit(at, encoding) == '\r' &&
                stokeslet_load_unit(at + encoding.unit, encoding) == '\n';
    return crlf ? 2 : 1;
}

static stokeslet_status decode_line(stokeslet_text *text) {
    size_t room = STOKESLET_DECODED_GROWTH * span_length(text->line);
    STOKESLET_TRY(stokeslet_reserve(&text->decoded, &text->capacity, room, 1));
    size_t length = stokeslet_decode(text->line.at, text->line.end, text->encoding, text->decoded);
    text->line = (span){text->decoded, text->decoded + length};
    return STOKESLET_OK;
}

stokeslet_status stokeslet_text_take_line(stokeslet_text *text) {
    stokeslet_input *input = text->input;
    size_t unit = text->encoding.unit;
    bool plain = true;
    const char *stop = find_line_end(input->at, input->end, text->encoding, &plain);
    while ((size_t)(input->end - stop) < 2 * unit && !input->finished) {
        size_t scanned = (size_t)(stop - input->at);
        STOKESLET_TRY(stokeslet_input_extend(input));
        stop = find_line_end(input->at + scanned, input->end, text->encoding, &plain);
    }
    text->line = (span){input->at, stop};
    text->done = stokeslet_input_available(input) < unit;
    if (text->done)
        return STOKESLET_OK;
    text->number++;
    text->ending = count_ending(stop, input->end, text->encoding);
    input->at = stop + text->ending * unit;
    return plain ? STOKESLET_OK : decode_line(text);
}

stokeslet_status stokeslet_text_next(stokeslet_text *text) {
    do {
        STOKESLET_TRY(stokeslet_text_take_line(text));
        text->line = span_trim(text->line);
    } while (span_is_empty(text->line) && !text->done);
    return STOKESLET_OK;
}

/* Moves the rest of the current line out of the window, which is about to move. */
static stokeslet_status hold_line(stokeslet_text *text) {
    size_t length = span_length(text->line);
    STOKESLET_SCOPED char *copy = NULL;
    STOKESLET_NEW(copy, length + 1);
    memcpy(copy, text->line.at, length);
    free(text->decoded);
    text->decoded = copy, text->capacity = length + 1;
    text->line = (span){copy, copy + length};
    copy = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_text_look_ahead(stokeslet_text *text, stokeslet_look look,
                                           void *result) {
    for (;;) {
        stokeslet_input window = stokeslet_input_window(text->input);
        STOKESLET_SCOPED_BY(stokeslet_text_release)
        stokeslet_text ahead = {.line = span_of(""),
                                .number = text->number,
                                .input = &window,
                                .encoding = text->encoding};
        STOKESLET_TRY(look(&ahead, result));
        if (text->input->finished || stokeslet_input_available(&window) >= text->encoding.unit)
            return STOKESLET_OK;
        STOKESLET_TRY(hold_line(text));
        STOKESLET_TRY(stokeslet_input_extend(text->input));
    }
}

stokeslet_status stokeslet_text_check_mark(stokeslet_text *text, char mark, span number) {
    if (mark && text->mark && mark != text->mark)
        return STOKESLET_FAIL_AT(text,
                                 "'%.*s' is ambiguous, since earlier numbers have a decimal %s: "
                                 "use one decimal mark, and no thousands separators",
                                 SPAN_QUOTE(number), mark == '.' ? "comma" : "point");
    if (mark)
        text->mark = mark;
    return STOKESLET_OK;
}

static stokeslet_status expected(stokeslet_text *text, const char *what, span rest) {
    span word = span_word(&rest);
    const char *cut = span_is_empty(rest) && !text->ending ? ": the file may be cut short" : "";
    if (span_is_empty(word))
        return STOKESLET_FAIL_AT(text, "%s is missing%s", what, cut);
    return STOKESLET_FAIL_AT(text, "expected %s, found '%.*s'%s", what, SPAN_QUOTE(word), cut);
}

stokeslet_status stokeslet_text_number(stokeslet_text *text, const char *what, double *number) {
    span *line = &text->line;
    span_skip_blanks(line);
    char mark;
    const char *after = stokeslet_number_scan(line->at, line->end, number, &mark);
    if (after && after < line->end && *after == ',')
        after++;
    if (!after || (after < line->end && !is_blank(*after)))
        return expected(text, what, *line);
    span word = {line->at, after};
    line->at = after;
    return stokeslet_text_check_mark(text, mark, word);
}

stokeslet_status stokeslet_text_count(stokeslet_text *text, const char *what, size_t *count) {
    span before = text->line;
    double number;
    STOKESLET_TRY(stokeslet_text_number(text, what, &number));
    if (!stokeslet_is_count(number))
        return expected(text, what, before);
    *count = (size_t)number;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_text_coordinate(stokeslet_text *text, double *coordinate) {
    span before = text->line;
    STOKESLET_TRY(stokeslet_text_number(text, "a coordinate", coordinate));
    return isfinite(*coordinate) ? STOKESLET_OK : expected(text, "a finite coordinate", before);
}

stokeslet_status stokeslet_text_point(stokeslet_text *text, double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        STOKESLET_TRY(stokeslet_text_coordinate(text, &point[axis]));
    return STOKESLET_OK;
}
