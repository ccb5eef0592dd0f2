#include "io/read/ply_header.h"

#include "core/memory.h"
#include "io/read/faces.h"

#define SHORTEST_TEXT_VALUE 2 /* a digit and a separator */

static stokeslet_status parse_type(stokeslet_text *text, span word, stokeslet_ply_type *type) {
    static const struct {
        const char *names;
        stokeslet_ply_type type;
    } types[] = {
        {"char int8", {1, true, false}},    {"uchar uint8", {1, false, false}},
        {"short int16", {2, true, false}},  {"ushort uint16", {2, false, false}},
        {"int int32", {4, true, false}},    {"uint uint32", {4, false, false}},
        {"int64", {8, true, false}},        {"uint64", {8, false, false}},
        {"float float32", {4, true, true}}, {"double float64", {8, true, true}},
    };
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (span_is_among(word, types[i].names)) {
            *type = types[i].type;
            return STOKESLET_OK;
        }
    return STOKESLET_FAIL_AT(text, "'%.*s' is not a PLY type", SPAN_QUOTE(word));
}

static stokeslet_ply_role find_role(span element, span property, bool list) {
    if (!list && span_is(element, "vertex") && span_is_among(property, "x y z"))
        return (stokeslet_ply_role)(STOKESLET_PLY_X + to_lower(*property.at) - 'x');
    if (!list || !span_is_among(property, "vertex_indices vertex_index"))
        return STOKESLET_PLY_IGNORED;
    if (span_is(element, "tristrips"))
        return STOKESLET_PLY_STRIPS;
    return span_is(element, "face") ? STOKESLET_PLY_CORNERS : STOKESLET_PLY_IGNORED;
}

static stokeslet_status read_property(stokeslet_text *text, stokeslet_ply_header *header) {
    if (!header->element_count)
        return STOKESLET_FAIL_AT(text, "a property comes before any element");
    stokeslet_ply_element *element = &header->elements[header->element_count - 1];
    stokeslet_ply_property property = {0};
    span word = span_word(&text->line);
    bool list = span_is(word, "list");
    if (list) {
        STOKESLET_TRY(parse_type(text, span_word(&text->line), &property.length_type));
        word = span_word(&text->line);
    }
    STOKESLET_TRY(parse_type(text, word, &property.type));
    span name = span_word(&text->line);
    span_copy(name, property.name, sizeof property.name);
    property.role = find_role(span_of(element->name), name, list);
    STOKESLET_TRY(stokeslet_reserve(&header->properties, &header->property_capacity,
                                    header->property_count + 1, sizeof property));
    header->properties[header->property_count++] = property;
    header->single_precision |=
        property.role <= STOKESLET_PLY_Z && property.type.is_real && property.type.bytes == 4;
    element->property_count++;
    element->roles |= 1u << property.role;
    return STOKESLET_OK;
}

static stokeslet_status read_element(stokeslet_text *text, stokeslet_ply_header *header) {
    stokeslet_ply_element element = {.first_property = header->property_count};
    span_copy(span_word(&text->line), element.name, sizeof element.name);
    STOKESLET_TRY(stokeslet_text_count(text, "the number of elements", &element.count));
    STOKESLET_TRY(stokeslet_reserve(&header->elements, &header->element_capacity,
                                    header->element_count + 1, sizeof element));
    header->elements[header->element_count++] = element;
    return STOKESLET_OK;
}

static stokeslet_status read_format(stokeslet_text *text, stokeslet_ply_header *header) {
    span word = span_word(&text->line);
    header->big_endian = span_is(word, "binary_big_endian");
    header->binary = header->big_endian || span_is(word, "binary_little_endian");
    if (!header->binary && !span_is(word, "ascii"))
        return STOKESLET_FAIL_AT(text, "'%.*s' is not a PLY format", SPAN_QUOTE(word));
    return STOKESLET_OK;
}

/* Any line that starts with another word is a comment. */
static stokeslet_status read_declarations(stokeslet_text *text, stokeslet_ply_header *header) {
    for (;;) {
        STOKESLET_TRY(stokeslet_text_next(text));
        span word = span_word(&text->line);
        if (span_is(word, "end_header"))
            return STOKESLET_OK;
        if (text->done || span_starts_like_a_number(word))
            return STOKESLET_FAIL_AT(text, "the PLY header has no 'end_header'");
        if (span_is(word, "format"))
            STOKESLET_TRY(read_format(text, header));
        else if (span_is(word, "element"))
            STOKESLET_TRY(read_element(text, header));
        else if (span_is(word, "property"))
            STOKESLET_TRY(read_property(text, header));
    }
}

static stokeslet_status check_roles(const stokeslet_ply_element *element) {
    const unsigned position = 1u << STOKESLET_PLY_X | 1u << STOKESLET_PLY_Y | 1u << STOKESLET_PLY_Z;
    const unsigned indices = 1u << STOKESLET_PLY_CORNERS | 1u << STOKESLET_PLY_STRIPS;
    span name = span_of(element->name);
    if (span_is(name, "vertex") && (element->roles & position) != position)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the vertices lack one of x, y and z");
    if (span_is_among(name, "face tristrips") && element->count && !(element->roles & indices))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the faces have no list 'vertex_indices'");
    return STOKESLET_OK;
}

static double least_bytes(const stokeslet_ply_header *header, stokeslet_ply_property property) {
    size_t list = property.length_type.bytes;
    size_t values = !list ? 1 : property.role == STOKESLET_PLY_CORNERS ? 3 : 0;
    if (header->binary)
        return (double)(list + values * property.type.bytes);
    return (double)(SHORTEST_TEXT_VALUE * (values + (list > 0)));
}

static stokeslet_status check_elements(const stokeslet_ply_header *header, double bytes) {
    double least = 0;
    for (size_t i = 0; i < header->element_count; i++) {
        const stokeslet_ply_element *element = &header->elements[i];
        STOKESLET_TRY(check_roles(element));
        for (size_t k = 0; k < element->property_count; k++)
            least += (double)element->count *
                     least_bytes(header, header->properties[element->first_property + k]);
        char what[sizeof element->name + 16];
        stokeslet_format(what, sizeof what, "'%s' elements", element->name);
        STOKESLET_TRY(stokeslet_check_promise(element->count, what, least, bytes));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_ply_header_read(stokeslet_text *text, stokeslet_ply_header *header) {
    STOKESLET_TRY(stokeslet_text_next(text));
    bool ends_in_return = text->ending == 1 && text->input->at[-1] == '\r';
    STOKESLET_TRY(read_declarations(text, header));
    if (header->binary && ends_in_return && text->ending == 2)
        text->input->at--; /* that line feed was the first byte of the data */
    header->single_precision &= header->binary;
    return check_elements(header, stokeslet_input_remaining(text->input) + !header->binary);
}

void stokeslet_ply_header_release(stokeslet_ply_header *header) {
    free(header->elements);
    free(header->properties);
    *header = (stokeslet_ply_header){0};
}
