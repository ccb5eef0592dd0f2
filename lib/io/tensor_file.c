#include "io/tensor_file.h"

#include "core/memory.h"
#include "io/read/detect.h"
#include "io/read/listing.h"
#include "io/tensor_site.h"

/* A new format is only for what an older release would misread: it ignores keys that are new. */
#define PLAIN_FORMAT 1
#define PLACED_FORMAT 2
#define MOST_WARNINGS 100
#define UNKNOWN "unknown"

static const char *const method_names[] = {
    [STOKESLET_METHOD_AUTO] = UNKNOWN,
    [STOKESLET_METHOD_PANEL] = "panel",
    [STOKESLET_METHOD_OSEEN] = "oseen",
    [STOKESLET_METHOD_RPY] = "rpy",
    [STOKESLET_METHOD_REGULARIZED] = "regularized",
};

/* A key whose value is a run of doubles in the record. */
typedef struct field {
    const char *key;
    size_t offset, count;
} field;

#define FIELD(key, member)                                                                         \
    { key, offsetof(stokeslet_record, member), sizeof stokeslet_blank_record.member / 8 }

static const field fields[] = {
    FIELD("origin", origin),
    FIELD("scale", scale),
    FIELD("viscosity", viscosity),
    FIELD("unit", unit),
    FIELD("volume", volume),
    FIELD("area", area),
    FIELD("radius", radius),
    FIELD("centroid", centroid),
    FIELD("error estimate", error_estimate),
    FIELD("strain coupling", tensor.coupling),
    FIELD("strain stresslet", tensor.stresslet),
    FIELD("pose", site.pose),
    FIELD("gap", site.gap),
    FIELD("normal", site.normal),
    FIELD("tank lower", site.tank_lower),
    FIELD("tank upper", site.tank_upper),
    FIELD("tank volume", site.tank_volume),
    FIELD("unbounded", site.unbounded),
};

/* The site's fields come last, after the two of strain. */
enum { FIELDS = sizeof fields / sizeof *fields, SITE = FIELDS - 7, STRAIN = SITE - 2 };

static void write_numbers(stokeslet_output *output, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (isnan(numbers[i]))
            stokeslet_output_print(output, UNKNOWN);
        else
            stokeslet_output_number(output, numbers[i]);
        stokeslet_output_bytes(output, i + 1 < count ? " " : "\n", 1);
    }
}

static void write_fields(stokeslet_output *output, const stokeslet_record *record, size_t first,
                         size_t end) {
    for (size_t i = first; i < end; i++) {
        stokeslet_output_print(output, "# %s: ", fields[i].key);
        write_numbers(output, (const double *)((const char *)record + fields[i].offset),
                      fields[i].count);
    }
}

static void write_warning(stokeslet_output *output, const char *warning) {
    stokeslet_output_print(output, "# warning: ");
    for (; *warning; warning++)
        stokeslet_output_bytes(output, (uint8_t)*warning < ' ' ? " " : warning, 1);
    stokeslet_output_bytes(output, "\n", 1);
}

stokeslet_status stokeslet_mobility_write(const stokeslet_mobility *mobility, const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    const stokeslet_record *record = stokeslet_mobility_record(mobility);
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    stokeslet_output_print(output, STOKESLET_TENSOR_MARK " %d\n# method: %s\n# points: %zu\n",
                           record->site.placed ? PLACED_FORMAT : PLAIN_FORMAT,
                           method_names[record->method], record->points);
    write_fields(output, record, 0, record->has_strain ? SITE : STRAIN);
    if (record->site.placed) {
        stokeslet_site_write_words(output, &record->site);
        write_fields(output, record, SITE, FIELDS);
    }
    for (size_t i = 0; i < mobility->warnings.count; i++)
        write_warning(output, mobility->warnings.texts[i]);
    stokeslet_output_print(output, "# rows: Vx Vy Vz Wx Wy Wz, per unit of Fx Fy Fz Tx Ty Tz\n");
    for (size_t row = 0; row < 6; row++)
        write_numbers(output, record->tensor.matrix + 6 * row, 6);
    return stokeslet_output_commit(output);
}

typedef struct reader {
    stokeslet_text text;
    stokeslet_record record;
    stokeslet_warnings warnings;
    bool saved; /* the mark was seen, so comments are keys */
    bool seen[FIELDS], seen_boundary, seen_tank;
} reader;

static void release_reader(reader *from) {
    stokeslet_text_release(&from->text);
    stokeslet_warnings_release(&from->warnings);
}

static stokeslet_status read_version(reader *from) {
    size_t version;
    from->text.line.at += strlen(STOKESLET_TENSOR_MARK);
    STOKESLET_TRY(stokeslet_text_count(&from->text, "the format's version", &version));
    if (version > PLACED_FORMAT)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this tensor is in format %zu, and libstokeslet %s reads formats up "
                              "to %d: it needs a newer release",
                              version, stokeslet_version(), PLACED_FORMAT);
    if (!version)
        return STOKESLET_FAIL_AT(&from->text, "there is no format 0");
    from->saved = true;
    from->record.site.placed |= version == PLACED_FORMAT;
    return STOKESLET_OK;
}

static stokeslet_status read_field(reader *from, size_t index) {
    stokeslet_text *text = &from->text;
    double *numbers = (double *)((char *)&from->record + fields[index].offset);
    for (size_t i = 0; i < fields[index].count; i++) {
        span rest = text->line;
        if (span_is(span_word(&rest), UNKNOWN))
            text->line = rest, numbers[i] = NAN;
        else
            STOKESLET_TRY(stokeslet_text_number(text, "a number", &numbers[i]));
    }
    span rest = span_trim(text->line);
    if (!span_is_empty(rest))
        return STOKESLET_FAIL_AT(text, "unexpected '%.*s' after the %s", SPAN_QUOTE(rest),
                                 fields[index].key);
    from->seen[index] = true;
    return STOKESLET_OK;
}

/* A method that a later release adds is merely not known. */
static stokeslet_method find_method(span name) {
    for (size_t i = 0; i < sizeof method_names / sizeof *method_names; i++)
        if (span_is(name, method_names[i]))
            return (stokeslet_method)i;
    return STOKESLET_METHOD_AUTO;
}

static stokeslet_status read_site_word(reader *from, span key) {
    if (span_is(key, "boundary")) {
        from->seen_boundary = true;
        return stokeslet_site_read_boundary(&from->text, &from->record.site);
    }
    from->seen_tank = true;
    return stokeslet_site_read_tank(&from->text, &from->record.site);
}

static stokeslet_status read_key(reader *from) {
    span *line = &from->text.line, key = span_before((span){line->at + 1, line->end}, ':');
    if (key.end == line->end)
        return STOKESLET_OK;
    *line = span_trim((span){key.end + 1, line->end});
    key = span_trim(key);
    bool placed = from->record.site.placed;
    for (size_t i = 0; i < (placed ? FIELDS : SITE); i++)
        if (span_is(key, fields[i].key))
            return read_field(from, i);
    if (placed && span_is_among(key, "boundary tank"))
        return read_site_word(from, key);
    if (span_is(key, "points"))
        return stokeslet_text_count(&from->text, "the number of points", &from->record.points);
    if (span_is(key, "warning") && from->warnings.count < MOST_WARNINGS)
        return stokeslet_warn(&from->warnings, "%.*s", span_fit(*line, STOKESLET_MESSAGE_SIZE - 1),
                              line->at);
    if (span_is(key, "method"))
        from->record.method = find_method(*line);
    return STOKESLET_OK;
}

static stokeslet_status check_strain(reader *from) {
    from->record.has_strain = from->seen[STRAIN + 1];
    if (from->seen[STRAIN] == from->record.has_strain)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "the strain coupling and the strain stresslet must be given together");
}

static stokeslet_status check_site(const reader *from) {
    if (!from->record.site.placed)
        return STOKESLET_OK;
    const char *missing = !from->seen_boundary ? "boundary" : !from->seen_tank ? "tank" : NULL;
    for (size_t i = SITE; i < FIELDS && !missing; i++)
        missing = from->seen[i] ? NULL : fields[i].key;
    if (missing)
        return STOKESLET_FAIL(
            STOKESLET_ERROR_FORMAT,
            "a tensor in format %d holds at one pose, but this one lacks the line "
            "'# %s:'",
            PLACED_FORMAT, missing);
    return stokeslet_site_check(&from->record.site);
}

/* Stops on the first line that is no comment. */
static stokeslet_status read_header(reader *from) {
    stokeslet_text *text = &from->text;
    for (;;) {
        STOKESLET_TRY(stokeslet_text_next(text));
        if (text->done || *text->line.at != '#')
            return check_strain(from);
        if (span_starts(text->line, STOKESLET_TENSOR_MARK))
            STOKESLET_TRY(read_version(from));
        else if (from->saved)
            STOKESLET_TRY(read_key(from));
    }
}

static stokeslet_status read_matrix(reader *from) {
    STOKESLET_SCOPED_BY(stokeslet_listing_release) stokeslet_listing listing = {0};
    STOKESLET_TRY(stokeslet_listing_read(&from->text, &listing));
    size_t columns[6], count = stokeslet_listing_numeric(&listing, 6, columns, 6);
    if (listing.rows != 6 || count != 6)
        return STOKESLET_FAIL(
            STOKESLET_ERROR_FORMAT, "a tensor has 6 rows of 6 numbers, but this has %zu of %zu%s",
            listing.rows, count,
            from->saved ? ""
                        : "; if its rows are points or beads, name their columns with --columns");
    for (size_t k = 0; k < 6; k++) {
        STOKESLET_TRY(stokeslet_listing_check_finite(&listing, columns[k]));
        for (size_t row = 0; row < 6; row++)
            from->record.tensor.matrix[6 * row + k] =
                listing.values[row * listing.width + columns[k]];
    }
    if (!from->saved || from->text.ending)
        return STOKESLET_OK;
    return stokeslet_warn(&from->warnings, "the tensor's file had no last line end: its last "
                                           "number may have been cut short");
}

/* A value out of range is here the file's fault, not the caller's. */
static stokeslet_status check_record(const stokeslet_record *record) {
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *trial = NULL;
    stokeslet_status status = stokeslet_mobility_from_record(record, NULL, &trial);
    return status == STOKESLET_ERROR_ARGUMENT ? STOKESLET_ERROR_FORMAT : status;
}

stokeslet_status stokeslet_tensor_load(stokeslet_input *input,
                                       const stokeslet_mobility_options *options,
                                       stokeslet_mobility **mobility) {
    STOKESLET_SCOPED_BY(release_reader)
    reader from = {.text = stokeslet_text_start(input), .record = stokeslet_blank_record};
    STOKESLET_TRY(read_header(&from));
    STOKESLET_TRY(check_site(&from));
    STOKESLET_TRY(read_matrix(&from));
    STOKESLET_TRY(check_record(&from.record));
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *made = NULL;
    STOKESLET_TRY(stokeslet_mobility_from_record(&from.record, options, &made));
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &from.warnings));
    *mobility = made;
    made = NULL;
    return STOKESLET_OK;
}
