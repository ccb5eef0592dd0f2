/* The data of a PLY file: a line an element as text, or packed in either byte order. */
#include "core/matrix.h"
#include "core/memory.h"
#include "io/read/faces.h"
#include "io/read/formats.h"
#include "io/read/particles.h"
#include "io/read/ply_header.h"

#define STRAY_BYTES 2 /* a line end after binary data */

typedef struct reader {
    stokeslet_text *text;
    const stokeslet_ply_header *header;
    stokeslet_faces *faces;
    const stokeslet_ply_element *element;
    size_t index;            /* within the element */
    stokeslet_layout layout; /* of its properties: which hold the size of beads */
} reader;

static stokeslet_status refuse_as_cut(const reader *from) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "the header promises %zu '%s' elements, but the file holds %zu: it is "
                          "cut short",
                          from->element->count, from->element->name, from->index);
}

static stokeslet_status refuse_value(const reader *from, double value, const char *what) {
    stokeslet_set_message("%s %zu has %g for %s", from->element->name, from->index + 1, value,
                          what);
    if (from->header->binary)
        return STOKESLET_ERROR_FORMAT;
    return STOKESLET_FAIL_AT(from->text, "%s", stokeslet_error_message());
}

static double from_bits(uint64_t bits, stokeslet_ply_type type) {
    if (!type.is_real) {
        uint64_t sign = (uint64_t)type.is_signed << (8 * type.bytes - 1) % 64;
        return (double)(bits & ~sign) - (double)(bits & sign);
    }
    uint32_t half = (uint32_t)bits;
    float narrow;
    double wide;
    memcpy(&narrow, &half, sizeof narrow);
    memcpy(&wide, &bits, sizeof wide);
    return type.bytes == sizeof narrow ? narrow : wide;
}

static stokeslet_status read_value(reader *from, stokeslet_ply_type type, double *value) {
    if (!from->header->binary)
        return stokeslet_text_number(from->text, "a number", value);
    stokeslet_input *input = from->text->input;
    STOKESLET_TRY(stokeslet_input_need(input, type.bytes));
    if (stokeslet_input_available(input) < type.bytes)
        return refuse_as_cut(from);
    stokeslet_encoding order = {type.bytes, from->header->big_endian};
    *value = from_bits(stokeslet_load_unit(input->at, order), type);
    input->at += type.bytes;
    return STOKESLET_OK;
}

static stokeslet_status add_corner(reader *from, double vertex) {
    if (!stokeslet_is_count(vertex))
        return refuse_value(from, vertex, "a vertex index");
    return stokeslet_faces_add_corner(from->faces, (size_t)vertex);
}

/* Each index makes a triangle with the two before it, wound by turns; -1 starts a new strip. */
static stokeslet_status read_strips(reader *from, stokeslet_ply_type type, size_t length) {
    double a = 0, b = 0, c;
    for (size_t i = 0, run = 0; i < length; i++, a = b, b = c) {
        STOKESLET_TRY(read_value(from, type, &c));
        run = c == -1 ? 0 : run + 1;
        if (run < 3 || a == b || b == c || c == a)
            continue;
        STOKESLET_TRY(add_corner(from, run % 2 ? a : b));
        STOKESLET_TRY(add_corner(from, run % 2 ? b : a));
        STOKESLET_TRY(add_corner(from, c));
        STOKESLET_TRY(stokeslet_faces_close(from->faces));
    }
    return STOKESLET_OK;
}

static stokeslet_status read_list(reader *from, const stokeslet_ply_property *property) {
    double length, value;
    STOKESLET_TRY(read_value(from, property->length_type, &length));
    if (!stokeslet_is_count(length))
        return refuse_value(from, length, "the length of a list");
    if (property->role == STOKESLET_PLY_STRIPS)
        return read_strips(from, property->type, (size_t)length);
    bool corners = property->role == STOKESLET_PLY_CORNERS;
    for (size_t i = 0; i < (size_t)length; i++) {
        STOKESLET_TRY(read_value(from, property->type, &value));
        if (corners)
            STOKESLET_TRY(add_corner(from, value));
    }
    return corners ? stokeslet_faces_close(from->faces) : STOKESLET_OK;
}

static stokeslet_status read_item(reader *from) {
    const stokeslet_ply_element *element = from->element;
    if (!from->header->binary) {
        STOKESLET_TRY(stokeslet_text_next(from->text));
        if (from->text->done)
            return refuse_as_cut(from);
    }
    double values[STOKESLET_PLY_IGNORED + 1] = {0};
    stokeslet_particle vertex = {.counted = "vertex", .number = from->index + 1};
    if (!from->header->binary)
        vertex.counted = "line", vertex.number = from->text->number;
    for (size_t i = 0; i < element->property_count; i++) {
        const stokeslet_ply_property *property =
            &from->header->properties[element->first_property + i];
        if (property->length_type.bytes)
            STOKESLET_TRY(read_list(from, property));
        else
            STOKESLET_TRY(read_value(from, property->type, &values[property->role]));
        for (size_t k = 0; k < from->layout.size_count; k++)
            if (from->layout.sizes[k].column == i)
                vertex.sizes[k] = values[property->role];
    }
    if (!(element->roles & 1u << STOKESLET_PLY_X))
        return STOKESLET_OK;
    if (!stokeslet_all_finite(values, 3))
        return refuse_value(from, values[0] + values[1] + values[2], "a coordinate");
    memcpy(vertex.center, values, sizeof vertex.center);
    return stokeslet_particle_add(from->faces->soup, &from->layout, &vertex);
}

static span scalar_name(const void *properties, size_t index) {
    const stokeslet_ply_property *property = (const stokeslet_ply_property *)properties + index;
    return span_of(property->length_type.bytes ? "" : property->name);
}

/* Vertices with radii are beads if they are all that the file has of a body. */
static stokeslet_status find_sizes(reader *from) {
    const stokeslet_ply_header *header = from->header;
    const stokeslet_ply_element *element = from->element;
    const unsigned shape =
        1u << STOKESLET_PLY_X | 1u << STOKESLET_PLY_CORNERS | 1u << STOKESLET_PLY_STRIPS;
    from->layout = (stokeslet_layout){0};
    if (!(element->roles & 1u << STOKESLET_PLY_X))
        return STOKESLET_OK;
    for (size_t i = 0; i < header->element_count; i++)
        if (&header->elements[i] != element && header->elements[i].count &&
            header->elements[i].roles & shape)
            return STOKESLET_OK;
    from->layout = stokeslet_layout_of((stokeslet_names){
        header->properties + element->first_property, element->property_count, scalar_name});
    if (from->layout.size_count || !from->layout.near_size.name[0])
        return STOKESLET_OK;
    return stokeslet_warn(
        &from->faces->soup->warnings,
        "the property '%s' is not used: if it holds the size of beads, name it radius or diameter",
        from->layout.near_size.name);
}

static stokeslet_status check_end(const reader *from, stokeslet_reading *reading) {
    stokeslet_text *text = from->text;
    if (from->header->binary) {
        STOKESLET_TRY(stokeslet_input_need(text->input, STRAY_BYTES + 1));
        if (stokeslet_input_available(text->input) > STRAY_BYTES)
            STOKESLET_DOUBT(reading, "the file holds more data than its header promises");
        return STOKESLET_OK;
    }
    reading->abrupt = !text->ending;
    STOKESLET_TRY(stokeslet_text_next(text));
    if (span_starts_like_a_number(text->line))
        return STOKESLET_FAIL_AT(text, "there are more elements than the header promises");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_read_ply(stokeslet_text *text, stokeslet_reading *reading) {
    STOKESLET_SCOPED_BY(stokeslet_ply_header_release) stokeslet_ply_header header = {0};
    STOKESLET_TRY(stokeslet_ply_header_read(text, &header));
    reading->soup.format = header.binary ? "binary PLY" : "text PLY";
    reading->soup.single_precision = header.single_precision;
    STOKESLET_SCOPED_BY(stokeslet_faces_release) stokeslet_faces faces = {.soup = &reading->soup};
    reader from = {.text = text, .header = &header, .faces = &faces};
    for (size_t i = 0; i < header.element_count; i++) {
        from.element = &header.elements[i];
        size_t count = from.element->property_count ? from.element->count : 0;
        if (count)
            STOKESLET_TRY(find_sizes(&from));
        for (from.index = 0; from.index < count; from.index++)
            STOKESLET_TRY(read_item(&from));
    }
    STOKESLET_TRY(check_end(&from, reading));
    return stokeslet_faces_finish(&faces, 0, text->input->run);
}
