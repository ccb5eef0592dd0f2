/* From a name and a line of parameters to a built-in body. */
#include "core/memory.h"
#include "mesh/curved.h"
#include "mesh/shape.h"
#include "mesh/shape/exact.h"
#include "mesh/shape/patches.h"

#include <locale.h>
#include <string.h>

#define SEPARATORS ", ;\t\r\n"
#define BLANKS " \t"

enum { MOST_QUOTED = 40 };

typedef enum kind { POSITIVE, SIGNED, ANGLE, WHOLE } kind;

typedef struct parameter {
    const char *name;
    size_t offset;
    kind kind;
    double least, most; /* of the magnitude */
} parameter;

#define PARAMETER(name, kind, least, most)                                                         \
    { #name, offsetof(stokeslet_dimensions, name), kind, least, most }
#define LENGTH(name) PARAMETER(name, POSITIVE, 1e-30, 1e30)

static const parameter PARAMETERS[] = {
    PARAMETER(facets, WHOLE, 1, STOKESLET_MOST_SHAPE_FACETS),
    LENGTH(radius),
    LENGTH(height),
    LENGTH(length),
    LENGTH(width),
    LENGTH(span),
    LENGTH(x),
    LENGTH(y),
    LENGTH(z),
    LENGTH(tube),
    LENGTH(wire),
    LENGTH(rod),
    LENGTH(bend),
    PARAMETER(pitch, SIGNED, 1e-30, 1e30),
    PARAMETER(angle, ANGLE, 0, 2 * M_PI),
    PARAMETER(tilt, ANGLE, 0, 2 * M_PI),
    PARAMETER(twist, ANGLE, 0, 1e4),
    PARAMETER(turns, POSITIVE, 1e-3, 1e3),
    PARAMETER(rungs, WHOLE, 0, 1e3),
    PARAMETER(roughness, POSITIVE, 1e-30, 1),
    PARAMETER(seed, WHOLE, 0, 1e15),
};

static bool is_named(const char *name, const char *text, size_t length) {
    return strlen(name) == length && !memcmp(name, text, length);
}

static const parameter *find_parameter(const stokeslet_shape *shape, const char *text,
                                       size_t length) {
    bool taken = false;
    for (const char *at = shape->defaults; *at; at += strcspn(at, ","), at += *at == ',')
        taken = taken || (strcspn(at, "=") == length && !memcmp(at, text, length));
    for (size_t i = 0; taken && i < sizeof PARAMETERS / sizeof *PARAMETERS; i++)
        if (is_named(PARAMETERS[i].name, text, length))
            return PARAMETERS + i;
    return NULL;
}

static int quoted(size_t length) {
    return length < MOST_QUOTED ? (int)length : MOST_QUOTED;
}

static stokeslet_status parse_value(const parameter *p, const char *text, size_t length,
                                    double *value) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "out of memory");
    locale_t host = uselocale(plain);
    char *end;
    *value = strtod(text, &end);
    uselocale(host);
    freelocale(plain);
    bool read = end > text;
    if (p->kind == ANGLE && !strncmp(end, "deg", 3))
        *value = *value / 180 * M_PI, end += 3;
    STOKESLET_REQUIRE(read && end == text + length && isfinite(*value),
                      "%s must be a finite number%s, not \"%.*s\"", p->name,
                      p->kind == ANGLE ? " of radians, or of degrees as in 90deg" : "",
                      quoted(length), text);
    return STOKESLET_OK;
}

static stokeslet_status check_range(const parameter *p, bool may_be_zero, double value) {
    bool within = fabs(value) >= p->least && fabs(value) <= p->most;
    if (p->kind == WHOLE)
        STOKESLET_REQUIRE(within && value >= 0 && value == floor(value),
                          "%s must be a whole number from %.0f to %.0f, not %g", p->name, p->least,
                          p->most, value);
    else if (p->kind == POSITIVE)
        STOKESLET_REQUIRE((within && value > 0) || (may_be_zero && value == 0),
                          "%s must be %spositive (%g to %g), not %g", p->name,
                          may_be_zero ? "zero or " : "", p->least, p->most, value);
    else
        STOKESLET_REQUIRE(within, "%s must be %g to %g%s in magnitude, not %g", p->name, p->least,
                          p->most, p->kind == ANGLE ? " radians" : "", value);
    return STOKESLET_OK;
}

static stokeslet_status parse_parameters(const stokeslet_shape *shape, const char *text,
                                         stokeslet_dimensions *dimensions) {
    while (*(text += strspn(text, SEPARATORS))) {
        size_t length = strcspn(text, "=" SEPARATORS);
        const parameter *p = find_parameter(shape, text, length);
        STOKESLET_REQUIRE(p, "unknown parameter \"%.*s\"", quoted(length), text);
        text += length + strspn(text + length, BLANKS);
        STOKESLET_REQUIRE(*text == '=', "%s needs \"=\" and a value", p->name);
        text += 1 + strspn(text + 1, BLANKS);
        length = strcspn(text, SEPARATORS);
        double value;
        STOKESLET_TRY(parse_value(p, text, length, &value));
        STOKESLET_TRY(check_range(p, !strcmp(p->name, shape->may_be_zero), value));
        memcpy((char *)dimensions + p->offset, &value, sizeof value);
        text += length;
    }
    return STOKESLET_OK;
}

static stokeslet_status make_soup(const stokeslet_shape *shape, const char *parameters,
                                  stokeslet_run *run, stokeslet_dimensions *dimensions,
                                  stokeslet_soup *soup) {
    STOKESLET_TRY(parse_parameters(shape, shape->defaults, dimensions));
    STOKESLET_TRY(parse_parameters(shape, parameters ? parameters : "", dimensions));
    return shape->make(dimensions, run, soup);
}

static stokeslet_status make_facets(const stokeslet_shape *shape, const char *parameters,
                                    stokeslet_run *run, stokeslet_dimensions *dimensions,
                                    stokeslet_mesh **mesh) {
    STOKESLET_SCOPED_BY(stokeslet_soup_release) stokeslet_soup soup = {0};
    stokeslet_status status = make_soup(shape, parameters, run, dimensions, &soup);
    if (status == STOKESLET_ERROR_ARGUMENT)
        return STOKESLET_FAIL(status, "%s (%s takes %s)", stokeslet_error_message(), shape->name,
                              shape->defaults);
    STOKESLET_TRY(status);
    return stokeslet_finish_shape(&soup, shape->name, run, mesh);
}

static stokeslet_status find_shape(const char *name, const stokeslet_shape **shape) {
    char names[STOKESLET_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; (*shape = stokeslet_shape_at(i)); i++) {
        if (!strcmp((*shape)->name, name))
            return STOKESLET_OK;
        size_t used = strlen(names);
        stokeslet_format(names + used, sizeof names - used, "%s%s", i ? ", " : "", (*shape)->name);
    }
    return STOKESLET_FAIL(STOKESLET_ERROR_ARGUMENT, "unknown shape \"%.*s\"; the shapes are %s",
                          MOST_QUOTED, name, names);
}

stokeslet_status stokeslet_mesh_from_shape(const char *name, const char *parameters,
                                           stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    STOKESLET_REQUIRE_POINTER(name);
    const stokeslet_shape *shape;
    STOKESLET_TRY(find_shape(name, &shape));
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, NULL));
    return make_facets(shape, parameters, &run, &(stokeslet_dimensions){0}, mesh);
}

static const stokeslet_shape *shape_before_colon(const char *text) {
    size_t length = strcspn(text, ":");
    const stokeslet_shape *shape = NULL;
    for (size_t i = 0; text[length] && (shape = stokeslet_shape_at(i)); i++)
        if (is_named(shape->name, text, length))
            break;
    return shape;
}

bool stokeslet_names_shape(const char *text) {
    return shape_before_colon(text);
}

stokeslet_status stokeslet_named_shape(const char *text, stokeslet_run *run,
                                       stokeslet_mesh **mesh) {
    const stokeslet_shape *shape = shape_before_colon(text);
    STOKESLET_REQUIRE(shape, "no shape is named");
    stokeslet_dimensions dimensions = {0};
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *made = NULL;
    STOKESLET_TRY(make_facets(shape, text + strlen(shape->name) + 1, run, &dimensions, &made));
    STOKESLET_TRY(stokeslet_exact_surface(shape->name, &dimensions, &made->curved));
    if (made->curved) {
        made->info.format = "exact body";
        STOKESLET_TRY(stokeslet_measure_curved(made, (vec3){0, 0, 0}, run));
    }
    *mesh = made;
    made = NULL;
    return STOKESLET_OK;
}

const char *stokeslet_shape_name(size_t index) {
    const stokeslet_shape *shape = stokeslet_shape_at(index);
    return shape ? shape->name : NULL;
}

const char *stokeslet_shape_description(size_t index) {
    const stokeslet_shape *shape = stokeslet_shape_at(index);
    return shape ? shape->description : NULL;
}
