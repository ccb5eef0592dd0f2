#include "core/memory.h"
#include "io/read/detect.h"
#include "io/read/formats.h"
#include "mesh/shape.h"

#include <sys/stat.h>

static stokeslet_status read_soup(stokeslet_input *input, stokeslet_reading *reading) {
    stokeslet_kind kind;
    STOKESLET_TRY(stokeslet_detect(input, &reading->hints, &kind));
    bool has_columns = kind == STOKESLET_KIND_ROWS || kind == STOKESLET_KIND_XYZ ||
                       kind == STOKESLET_KIND_LAMMPS_DUMP;
    STOKESLET_REQUIRE(has_columns || !reading->hints.columns.width,
                      "--columns is for a table of points or beads, but this is %s",
                      kind == STOKESLET_KIND_TENSOR ? "a saved tensor"
                                                    : "an STL, OBJ, PLY or OFF file");
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(input);
    switch (kind) {
    case STOKESLET_KIND_BINARY_STL:
        return stokeslet_read_binary_stl(input, reading);
    case STOKESLET_KIND_TEXT_STL:
        return stokeslet_read_text_stl(&text, reading);
    case STOKESLET_KIND_OBJ:
        return stokeslet_read_obj(&text, reading);
    case STOKESLET_KIND_PLY:
        return stokeslet_read_ply(&text, reading);
    case STOKESLET_KIND_OFF:
        return stokeslet_read_off(&text, reading);
    case STOKESLET_KIND_XYZ:
        return stokeslet_read_xyz(&text, reading);
    case STOKESLET_KIND_LAMMPS_DUMP:
        return stokeslet_read_lammps_dump(&text, reading);
    case STOKESLET_KIND_ROWS:
        return stokeslet_read_points(&text, reading);
    default:
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this is a mobility tensor, not a mesh or a point list; if its rows "
                              "are points or beads, name their columns with --columns");
    }
}

/* Part of a body is never returned as the whole. A surface that closes up is whole. */
static stokeslet_status settle_doubt(const stokeslet_reading *reading, stokeslet_mesh *mesh) {
    bool open = mesh->info.open_edges > 0;
    if (reading->doubt[0] && open)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "%s, and the surface does not close up: the file is cut short or "
                              "damaged",
                              reading->doubt);
    if (reading->doubt[0])
        return stokeslet_warn(&mesh->warnings, "%s; it is taken as whole", reading->doubt);
    if (reading->abrupt && open)
        return stokeslet_warn(&mesh->warnings, "the surface is open and the last line has no line "
                                               "end: the file may be cut short");
    return STOKESLET_OK;
}

static void release_reading(stokeslet_reading *reading) {
    stokeslet_soup_release(&reading->soup);
}

/* Points may be no body only because their radii are unusable, or their columns were guessed. */
static stokeslet_status build(stokeslet_soup *soup, stokeslet_run *run, stokeslet_mesh **mesh) {
    bool is_list = !soup->triangle_count;
    stokeslet_status status = stokeslet_mesh_build(soup, run, mesh);
    if (status != STOKESLET_ERROR_GEOMETRY || !is_list || !soup->warnings.count ||
        soup->radii_fault[0])
        return status;
    return STOKESLET_FAIL(status, "%s (%s)", stokeslet_error_message(), soup->warnings.texts[0]);
}

stokeslet_status stokeslet_mesh_load(stokeslet_input *input, const stokeslet_hints *hints,
                                     stokeslet_mesh **mesh) {
    STOKESLET_SCOPED_BY(release_reading) stokeslet_reading reading = {.hints = *hints};
    STOKESLET_TRY(read_soup(input, &reading));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *built = NULL;
    STOKESLET_TRY(build(&reading.soup, input->run, &built));
    STOKESLET_TRY(settle_doubt(&reading, built));
    *mesh = built;
    built = NULL;
    return STOKESLET_OK;
}

/* What follows the colon of a mistyped file name, such as disk:2.stl, is no list of parameters. */
bool stokeslet_names_body(const char *name, const char *path) {
    if (!name || !stokeslet_names_shape(name))
        return false;
    const char *parameters = strchr(name, ':') + 1;
    bool like_a_file = !strchr(parameters, '=') && strpbrk(parameters, "./");
    struct stat entry;
    return !like_a_file && lstat(path, &entry) != 0;
}

stokeslet_status stokeslet_mesh_named(const char *path, stokeslet_run *run, stokeslet_mesh **mesh) {
    if (!stokeslet_names_body(path, path))
        return STOKESLET_OK;
    return stokeslet_input_blame(&(stokeslet_input){.name = path},
                                 stokeslet_named_shape(path, run, mesh));
}

stokeslet_status stokeslet_mesh_read_with(const char *path, const stokeslet_read_options *options,
                                          const stokeslet_control *control, stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    stokeslet_run run;
    stokeslet_hints hints;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_hints_from(options, path, &hints));
    STOKESLET_REQUIRE(!hints.columns.width || !stokeslet_names_body(path, path),
                      "--columns is for a table of points or beads, but %s is a built-in body",
                      path);
    STOKESLET_TRY(stokeslet_mesh_named(path, &run, mesh));
    if (*mesh)
        return STOKESLET_OK;
    STOKESLET_SCOPED_BY(stokeslet_input_release) stokeslet_input input = {0};
    STOKESLET_TRY(stokeslet_input_open(&input, path, &run));
    return stokeslet_input_blame(&input, stokeslet_mesh_load(&input, &hints, mesh));
}

stokeslet_status stokeslet_mesh_parse_with(const void *bytes, size_t length,
                                           const stokeslet_read_options *options,
                                           const stokeslet_control *control,
                                           stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    stokeslet_run run;
    stokeslet_hints hints;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_hints_from(options, NULL, &hints));
    stokeslet_input input;
    STOKESLET_TRY(stokeslet_input_borrow(&input, bytes, length, &run));
    return stokeslet_mesh_load(&input, &hints, mesh);
}

stokeslet_status stokeslet_mesh_read(const char *path, const stokeslet_control *control,
                                     stokeslet_mesh **mesh) {
    return stokeslet_mesh_read_with(path, NULL, control, mesh);
}

stokeslet_status stokeslet_mesh_parse(const void *bytes, size_t length,
                                      const stokeslet_control *control, stokeslet_mesh **mesh) {
    return stokeslet_mesh_parse_with(bytes, length, NULL, control, mesh);
}
