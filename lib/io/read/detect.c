#include "io/read/detect.h"

#include "core/memory.h"
#include "io/read/foreign.h"
#include "io/read/formats.h"
#include "io/read/listing.h"

#define SAMPLED_BYTES 2048
#define LONGEST_TYPED_TENSOR 16384
#define MOST_STRAY_BYTES 2

static bool has_length_of_binary_stl(const stokeslet_input *input) {
    if (stokeslet_input_available(input) < STOKESLET_STL_HEADER)
        return false;
    uint64_t count =
        stokeslet_load_unit(input->at + STOKESLET_STL_NAME, (stokeslet_encoding){.unit = 4});
    return input->length == STOKESLET_STL_HEADER + STOKESLET_STL_RECORD * count;
}

/* A text may have a stray control character or a name padded with zeros, and may itself be padded
 * with them. The count of a binary STL alone has more signs than that, or else its facets do. */
static bool is_binary(const stokeslet_input *input, stokeslet_encoding encoding) {
    size_t length = stokeslet_input_available(input), unit = encoding.unit, signs = 0;
    size_t start = length < STOKESLET_STL_HEADER ? 0 : STOKESLET_STL_NAME;
    size_t end = (length < SAMPLED_BYTES ? length : SAMPLED_BYTES) / unit * unit;
    while (end && !stokeslet_load_unit(input->at + end - unit, encoding))
        end -= unit;
    if (!end)
        return true;
    if (start && end > start && end < STOKESLET_STL_HEADER) /* zeros of a count are no padding */
        end = STOKESLET_STL_HEADER;
    for (size_t i = start; i < end; i += unit) {
        uint64_t character = stokeslet_load_unit(input->at + i, encoding);
        signs += stokeslet_is_binary(character) || character == 0xff;
    }
    return signs * unit > MOST_STRAY_BYTES;
}

/* Returns whether the line settles the kind; otherwise it may still make one the likeliest. */
static bool weigh_line(span line, stokeslet_kind *kind) {
    span rest = line, word = span_word(&rest), second = span_word(&rest);
    if (span_starts(line, STOKESLET_TENSOR_MARK))
        *kind = STOKESLET_KIND_TENSOR;
    else if (stokeslet_starts_lammps_dump(line))
        *kind = STOKESLET_KIND_LAMMPS_DUMP;
    else if (stokeslet_off_keyword(line))
        *kind = STOKESLET_KIND_OFF;
    else if (span_is(word, "endsolid") || (span_is(word, "outer") && span_is(second, "loop")) ||
             (span_is(word, "facet") && span_is(second, "normal")))
        *kind = STOKESLET_KIND_TEXT_STL;
    else if (span_is_among(word, "v f") && (span_starts_like_a_number(second) || *word.at == 'v'))
        *kind = STOKESLET_KIND_OBJ;
    else if (span_starts_like_a_number(word))
        *kind = STOKESLET_KIND_ROWS;
    else {
        if (span_is(word, "solid"))
            *kind = STOKESLET_KIND_TEXT_STL;
        return false;
    }
    return true;
}

static stokeslet_status detect_text(stokeslet_input head, stokeslet_kind *kind) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(&head);
    bool binary = is_binary(&head, text.encoding);
    STOKESLET_TRY(stokeslet_text_next(&text));
    *kind = binary ? STOKESLET_KIND_BINARY_STL : STOKESLET_KIND_ROWS;
    if (span_is(text.line, "ply"))
        *kind = STOKESLET_KIND_PLY;
    else if (binary && stokeslet_off_keyword(text.line))
        *kind = STOKESLET_KIND_OFF;
    if (*kind != STOKESLET_KIND_ROWS)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_refuse_foreign_line(text.line));
    while (!text.done && !weigh_line(text.line, kind))
        STOKESLET_TRY(stokeslet_text_next(&text));
    return STOKESLET_OK;
}

/* A row or a column too many or too few is a mistake in a tensor, which must not pass for a
 * few points with normals. */
static stokeslet_status detect_typed_tensor(stokeslet_input head, stokeslet_kind *kind) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(&head);
    STOKESLET_SCOPED_BY(stokeslet_listing_release) stokeslet_listing listing = {0};
    stokeslet_status status = stokeslet_listing_read(&text, &listing);
    if (status < 0) /* the reader of points will meet the same fault, or take a count line */
        return status == STOKESLET_ERROR_FORMAT ? STOKESLET_OK : status;
    size_t columns = stokeslet_listing_numeric(&listing, 6, NULL, 0);
    stokeslet_layout layout = stokeslet_listing_layout(&listing);
    bool named = layout.size_count ||
                 (layout.has_axes && span_is(span_of(listing.columns[layout.axes[0]].name), "x"));
    if (columns >= 5 && columns <= 7 && listing.rows <= 7 && (columns == 6 || listing.rows >= 5) &&
        !named)
        *kind = STOKESLET_KIND_TENSOR;
    return STOKESLET_OK;
}

static stokeslet_status refuse_foreign_records(stokeslet_input head, const stokeslet_hints *hints) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(&head);
    return stokeslet_refuse_foreign_records(&text, hints);
}

/* XYZ comes first, since its comment may look like the record of any other format. */
static stokeslet_status detect_rows(stokeslet_input *input, const stokeslet_hints *hints,
                                    stokeslet_kind *kind) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(input);
    bool is_xyz, is_off;
    STOKESLET_TRY(stokeslet_is_xyz(&text, hints, &is_xyz));
    if (is_xyz) {
        *kind = STOKESLET_KIND_XYZ;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(refuse_foreign_records(stokeslet_input_window(input), hints));
    STOKESLET_TRY(stokeslet_is_off_without_keyword(&text, &is_off));
    if (is_off)
        *kind = STOKESLET_KIND_OFF;
    else if (input->length <= LONGEST_TYPED_TENSOR && !hints->columns.width &&
             !stokeslet_hints_promise_radii(hints))
        return detect_typed_tensor(stokeslet_input_window(input), kind);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_detect(stokeslet_input *input, const stokeslet_hints *hints,
                                  stokeslet_kind *kind) {
    *kind = STOKESLET_KIND_BINARY_STL;
    if (!stokeslet_input_available(input))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the file is empty");
    if (has_length_of_binary_stl(input))
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_refuse_foreign_bytes(input));
    STOKESLET_TRY(detect_text(stokeslet_input_window(input), kind));
    if (*kind == STOKESLET_KIND_OBJ) /* F and V are also elements */
        return refuse_foreign_records(stokeslet_input_window(input), hints);
    return *kind == STOKESLET_KIND_ROWS ? detect_rows(input, hints, kind) : STOKESLET_OK;
}
