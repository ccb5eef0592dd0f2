#include "io/read/hints.h"

static const stokeslet_read_options default_options = {.size = sizeof default_options};

stokeslet_status stokeslet_read_options_defaults(stokeslet_read_options *options, size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

static stokeslet_extension extension_of(const char *name) {
    const char *dot = name ? strrchr(name, '.') : NULL;
    span extension = span_of(dot ? dot : "");
    if (span_is(extension, ".xyz"))
        return STOKESLET_EXTENSION_XYZ;
    if (span_is(extension, ".xyzr"))
        return STOKESLET_EXTENSION_XYZR;
    return span_is(extension, ".vertex") ? STOKESLET_EXTENSION_VERTEX : STOKESLET_EXTENSION_OTHER;
}

stokeslet_status stokeslet_hints_from(const stokeslet_read_options *options, const char *path,
                                      stokeslet_hints *hints) {
    stokeslet_read_options given = default_options;
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, options, "read options"));
    *hints = (stokeslet_hints){.extension = extension_of(given.file_name ? given.file_name : path)};
    return given.columns ? stokeslet_layout_parse(given.columns, &hints->columns) : STOKESLET_OK;
}
