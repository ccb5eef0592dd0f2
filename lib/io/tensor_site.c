#include "io/tensor_site.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/quaternion.h"

/* Of a unit vector's length, if a spreadsheet has dropped some digits. */
#define ROUNDING 1e-6

#define REQUIRE(condition, ...)                                                                    \
    STOKESLET_TRY((condition) ? STOKESLET_OK : STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, __VA_ARGS__))

static const char *const boundary_names[] = {
    [STOKESLET_BOUNDARY_NONE] = "none",
    [STOKESLET_BOUNDARY_WALL] = "wall",
    [STOKESLET_BOUNDARY_FREE_SURFACE] = "free surface",
    [STOKESLET_BOUNDARY_TANK] = "tank",
};

/* The name is quoted and in plain ASCII, since a reader of text trims and simplifies the rest. */
void stokeslet_site_write_words(stokeslet_output *output, const stokeslet_site *site) {
    stokeslet_output_print(output, "# boundary: %s\n# tank: \"", boundary_names[site->boundary]);
    for (const char *at = site->tank; *at; at++)
        if (*at < ' ' || *at > '~' || is_one_of(*at, "\"\\"))
            stokeslet_output_print(output, "\\x%02x", (unsigned)(uint8_t)*at);
        else
            stokeslet_output_bytes(output, at, 1);
    stokeslet_output_print(output, "\"\n");
}

stokeslet_status stokeslet_site_read_boundary(stokeslet_text *text, stokeslet_site *site) {
    for (size_t i = 0; i < sizeof boundary_names / sizeof *boundary_names; i++)
        if (span_is(text->line, boundary_names[i])) {
            site->boundary = (stokeslet_boundary)i;
            return STOKESLET_OK;
        }
    return STOKESLET_FAIL_AT(text, "the boundary '%.*s' is not none, wall, free surface or tank",
                             SPAN_QUOTE(text->line));
}

static int hex_digit(char letter) {
    if (is_digit(letter))
        return letter - '0';
    return is_one_of(to_lower(letter), "abcdef") ? to_lower(letter) - 'a' + 10 : -1;
}

/* 0 for a damaged escape. */
static char take_byte(span *name) {
    if (*name->at != '\\')
        return *name->at++;
    if (span_length(*name) < 4 || name->at[1] != 'x')
        return 0;
    int high = hex_digit(name->at[2]), low = hex_digit(name->at[3]);
    name->at += 4;
    return (char)(high < 0 || low < 0 ? 0 : 16 * high + low);
}

static bool is_utf8(span text) {
    uint32_t character;
    for (size_t length = 1; length && !span_is_empty(text); text.at += length)
        length =
            (uint8_t)*text.at < 0x80 ? 1 : stokeslet_utf8_sequence(text.at, text.end, &character);
    return span_is_empty(text);
}

stokeslet_status stokeslet_site_read_tank(stokeslet_text *text, stokeslet_site *site) {
    span line = text->line;
    if (span_length(line) < 2 || *line.at != '"' || line.end[-1] != '"')
        return STOKESLET_FAIL_AT(text, "the tank's name must be in quotes");
    memset(site->tank, 0, sizeof site->tank);
    span name = {line.at + 1, line.end - 1};
    for (size_t length = 0; !span_is_empty(name); length++) {
        if (length + 1 == sizeof site->tank)
            return STOKESLET_FAIL_AT(text, "the tank's name is longer than %zu bytes", length);
        site->tank[length] = take_byte(&name);
        if (!site->tank[length])
            return STOKESLET_FAIL_AT(text, "the tank's name has a damaged escape");
    }
    if (!is_utf8(span_of(site->tank)))
        return STOKESLET_FAIL_AT(text, "the tank's name is not valid UTF-8");
    return STOKESLET_OK;
}

static bool is_unknown(const double point[3]) {
    return isnan(point[0]) && isnan(point[1]) && isnan(point[2]);
}

static bool has_tank(const stokeslet_site *site) {
    for (size_t i = 0; i < 3; i++)
        if (!isfinite(site->tank_upper[i] - site->tank_lower[i]) ||
            site->tank_upper[i] <= site->tank_lower[i])
            return false;
    return isfinite(site->tank_volume) && site->tank_volume > 0;
}

static stokeslet_status check_boundary(const stokeslet_site *site) {
    const char *name = boundary_names[site->boundary];
    bool tank = site->boundary == STOKESLET_BOUNDARY_TANK, plane = site->boundary && !tank;
    REQUIRE(site->boundary ? isfinite(site->gap) && site->gap > 0 : isnan(site->gap),
            "the gap of %g does not fit the boundary '%s'", site->gap, name);
    REQUIRE(plane ? fabs(vec3_norm(vec3_load(site->normal)) - 1) <= ROUNDING
                  : is_unknown(site->normal),
            "the normal does not fit the boundary '%s': only a plane has one, of length 1", name);
    REQUIRE(tank ? has_tank(site)
                 : is_unknown(site->tank_lower) && is_unknown(site->tank_upper) &&
                       isnan(site->tank_volume) && !*site->tank,
            "the tank's name, corners and volume do not fit the boundary '%s'", name);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_site_check(const stokeslet_site *site) {
    REQUIRE(stokeslet_all_finite(site->pose, 7) &&
                fabs(quat_squared_norm(quat_load(site->pose + 3)) - 1) <= 2 * ROUNDING,
            "the pose must be a finite position and a unit quaternion");
    STOKESLET_TRY(check_boundary(site));
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *trial = NULL;
    stokeslet_status status = stokeslet_mobility_from_matrix(site->unbounded, NAN, &trial);
    REQUIRE(status >= 0 || status == STOKESLET_ERROR_MEMORY, "in endless fluid, %s",
            stokeslet_error_message());
    return status;
}
