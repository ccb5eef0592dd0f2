/* Binary STL: 80 bytes of header, a count, and records of a normal, three corners and two bytes.
 * Nothing marks the format, so a file whose length disagrees with its count must prove itself. */
#include "core/matrix.h"
#include "io/read/facets.h"
#include "io/read/formats.h"

#include <math.h>

#define CORNERS_START 12
#define CORNERS_END 48
#define STRAY_BYTES 4 /* a line end or an end-of-file mark, as opposed to the start of a facet */
#define SAMPLED_RECORDS 1000

#define RESAVED "this binary STL was damaged by being saved or sent as text"

typedef struct line_ends {
    uint64_t lone, after_return;
    char previous;
} line_ends;

typedef struct reader {
    stokeslet_input *input;
    stokeslet_facets facets;
    uint64_t promised;
    bool exact; /* the length is known to agree with the count */
    double largest;
    line_ends ends;
} reader;

static void load_corners(const char *record, double corners[9]) {
    for (int i = 0; i < 9; i++) {
        const uint8_t *at = (const uint8_t *)record + CORNERS_START + 4 * i;
        uint32_t bits = at[0] | at[1] << 8 | at[2] << 16 | (uint32_t)at[3] << 24;
        float value;
        memcpy(&value, &bits, sizeof value);
        corners[i] = value;
    }
}

static uint64_t full_length(uint64_t records) {
    return STOKESLET_STL_HEADER + STOKESLET_STL_RECORD * records;
}

/* The last record counts even if it lacks its two unused bytes. */
static uint64_t records_within(uint64_t length) {
    return (length - STOKESLET_STL_HEADER + STOKESLET_STL_RECORD - CORNERS_END) /
           STOKESLET_STL_RECORD;
}

static void count_line_ends(line_ends *ends, const char *at, size_t length) {
    for (size_t i = 0; i < length; ends->previous = at[i++])
        if (at[i] == '\n')
            ++*(ends->previous == '\r' ? &ends->after_return : &ends->lone);
}

static void advance(reader *from, size_t length) {
    if (!from->exact && !from->ends.lone)
        count_line_ends(&from->ends, from->input->at, length);
    from->input->at += length;
}

/* An editor makes every high byte part of a UTF-8 sequence, which floats hardly ever are. */
static bool was_recoded(const stokeslet_input *input) {
    size_t sequences = 0;
    uint32_t character;
    for (const char *at = input->at + STOKESLET_STL_NAME; at < input->end - STRAY_BYTES;) {
        size_t length = *at & 0x80 ? stokeslet_utf8_sequence(at, input->end, &character) : 1;
        if (!length)
            return false;
        sequences += length > 1;
        at += length;
    }
    return sequences > 2;
}

/* Other data, taken as floats, have exponents from the whole range. */
static bool starts_with_facets(const reader *from) {
    uint64_t records = records_within(stokeslet_input_available(from->input));
    records = from->promised && from->promised < records ? from->promised : records;
    records = records < SAMPLED_RECORDS ? records : SAMPLED_RECORDS;
    size_t likely = 0, wild = 0;
    for (size_t i = 0; i < records; i++) {
        double corners[9];
        load_corners(from->input->at + full_length(i), corners);
        for (int k = 0; k < 9; k++)
            if (corners[k] != 0)
                ++*(fabs(corners[k]) > 1e-25 && fabs(corners[k]) < 1e12 ? &likely : &wild);
    }
    return !records || likely > 4 * wild;
}

static stokeslet_status refuse_as_cut(const reader *from, uint64_t records) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "the header promises %llu facets, but the file ends inside facet %llu: "
                          "it is cut short, or lost bytes by being sent as text",
                          (unsigned long long)from->promised, (unsigned long long)records + 1);
}

static stokeslet_status check_length(const reader *from, uint64_t length) {
    uint64_t records = records_within(length);
    if (records < from->promised && length > full_length(records) + STRAY_BYTES)
        return refuse_as_cut(from, records);
    if (records > STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "the file holds %llu facets, over the limit of %d",
                              (unsigned long long)records, STOKESLET_MOST_TRIANGLES);
    if (!records && from->promised)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the header promises %llu facets, but the file holds 0",
                              (unsigned long long)from->promised);
    return STOKESLET_OK;
}

/* What can be told from the first window and the length. */
static stokeslet_status check_start(const reader *from) {
    const stokeslet_input *input = from->input;
    if (!from->exact) {
        line_ends ends = {0};
        count_line_ends(&ends, input->at, stokeslet_input_available(input));
        bool facets = starts_with_facets(from);
        if (was_recoded(input))
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, RESAVED ": its bytes were recoded");
        if (!facets && ends.after_return && !ends.lone)
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, RESAVED ": its line ends were changed");
        if (!facets)
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                                  "this is binary data but no STL or PLY mesh, or else an STL that "
                                  "was damaged by being saved or sent as text");
    }
    if (input->length == STOKESLET_UNKNOWN_LENGTH)
        return STOKESLET_OK;
    return check_length(from, input->length);
}

/* Past the count there may be more facets, or else padding or a line of text. */
static bool is_trailer(const reader *from, const double corners[9]) {
    const char *record = from->input->at;
    bool text = true, uniform = true, wild = false;
    for (int i = CORNERS_START; i < CORNERS_END; i++) {
        text &= !(record[i] & 0x80) && !stokeslet_is_binary((uint8_t)record[i]);
        uniform &= record[i] == record[CORNERS_START];
    }
    for (int i = 0; i < 9 && from->promised; i++)
        wild |= !(fabs(corners[i]) <= 1e6 * from->largest);
    return text || uniform || wild;
}

/* *spoiled is the first facet, from 1, that has a corner that is not finite. */
static stokeslet_status read_records(reader *from, uint64_t *spoiled) {
    stokeslet_input *input = from->input;
    for (uint64_t index = 0; index < 2 * (uint64_t)STOKESLET_MOST_TRIANGLES; index++) {
        STOKESLET_TRY(stokeslet_input_need(input, STOKESLET_STL_RECORD));
        size_t left = stokeslet_input_available(input);
        if (left < CORNERS_END) {
            advance(from, left);
            return STOKESLET_OK;
        }
        double corners[9];
        load_corners(input->at, corners);
        bool wanted = !*spoiled && (index < from->promised || !is_trailer(from, corners));
        if (wanted && stokeslet_all_finite(corners, 9))
            STOKESLET_TRY(stokeslet_facets_add(&from->facets, corners));
        else if (wanted)
            *spoiled = index + 1;
        for (int i = 0; i < 9 && wanted && !from->exact; i++)
            from->largest = fabs(corners[i]) > from->largest ? fabs(corners[i]) : from->largest;
        advance(from, left < STOKESLET_STL_RECORD ? left : STOKESLET_STL_RECORD);
    }
    return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "the file is longer than the limit of %d facets",
                          STOKESLET_MOST_TRIANGLES);
}

/* Every line feed has gained a carriage return, and without those the records are whole. */
static bool gained_returns(const reader *from) {
    uint64_t length = from->input->length, gained = from->ends.after_return;
    return gained && !from->ends.lone && length - gained == full_length(from->promised);
}

static stokeslet_status compare_counts(const reader *from, stokeslet_reading *reading) {
    unsigned long long promised = from->promised, held = reading->soup.triangle_count;
    uint64_t length = from->input->length;
    bool ends_inside = length > full_length(records_within(length)) + STRAY_BYTES;
    if (held < promised || (held > promised && ends_inside))
        STOKESLET_DOUBT(reading, "the header promises %llu facets, but the file holds %llu",
                        promised, held);
    else if (held > promised)
        return stokeslet_warn(&reading->soup.warnings,
                              "the header promises %llu facets, but the file holds %llu; all "
                              "were read",
                              promised, held);
    return STOKESLET_OK;
}

/* Only a header that starts like a text STL holds a name. */
static void read_name(const char *header, char name[STOKESLET_NAME_SIZE]) {
    const char *end = header;
    while (end < header + STOKESLET_STL_NAME && (uint8_t)*end >= ' ')
        end++;
    char decoded[STOKESLET_STL_NAME * STOKESLET_DECODED_GROWTH];
    span rest = {decoded,
                 decoded + stokeslet_decode(header, end, (stokeslet_encoding){.unit = 1}, decoded)};
    if (span_is(span_word(&rest), "solid"))
        span_copy(span_trim(rest), name, STOKESLET_NAME_SIZE);
}

static stokeslet_status read_all(reader *from, stokeslet_reading *reading) {
    stokeslet_input *input = from->input;
    from->promised =
        stokeslet_load_unit(input->at + STOKESLET_STL_NAME, (stokeslet_encoding){.unit = 4});
    from->exact = input->length == full_length(from->promised);
    STOKESLET_TRY(check_start(from));
    read_name(input->at, reading->soup.name);
    advance(from, STOKESLET_STL_HEADER);
    uint64_t spoiled = 0;
    STOKESLET_TRY(read_records(from, &spoiled));
    if (gained_returns(from))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, RESAVED ": its line ends were changed");
    STOKESLET_TRY(check_length(from, input->length));
    if (spoiled)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "facet %llu has a corner that is NaN or infinite",
                              (unsigned long long)spoiled);
    if (!reading->soup.triangle_count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this STL file has no facets");
    return compare_counts(from, reading);
}

stokeslet_status stokeslet_read_binary_stl(stokeslet_input *input, stokeslet_reading *reading) {
    if (stokeslet_input_available(input) < STOKESLET_STL_HEADER)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the file is not text, and at %zu bytes too short for a binary STL",
                              stokeslet_input_available(input));
    reading->soup.format = "binary STL";
    reading->soup.single_precision = true;
    reader from = {.input = input, .facets = {.soup = &reading->soup}};
    stokeslet_status status = read_all(&from, reading);
    stokeslet_facets_release(&from.facets);
    return status;
}
