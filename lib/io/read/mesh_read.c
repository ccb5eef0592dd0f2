#include "core/memory.h"
#include "io/read/detect.h"
#include "io/read/formats.h"

static stokeslet_status read_soup(stokeslet_input *input, stokeslet_reading *reading) {
    stokeslet_kind kind;
    STOKESLET_TRY(stokeslet_detect(input, &kind));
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
    case STOKESLET_KIND_ROWS:
        return stokeslet_read_points(&text, reading);
    default:
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this is a mobility tensor, not a mesh or a point list");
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

stokeslet_status stokeslet_mesh_load(stokeslet_input *input, stokeslet_mesh **mesh) {
    STOKESLET_SCOPED_BY(release_reading) stokeslet_reading reading = {0};
    STOKESLET_TRY(read_soup(input, &reading));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *built = NULL;
    STOKESLET_TRY(stokeslet_mesh_build(&reading.soup, input->run, &built));
    STOKESLET_TRY(settle_doubt(&reading, built));
    *mesh = built;
    built = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_read(const char *path, const stokeslet_control *control,
                                     stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_input_release) stokeslet_input input = {0};
    STOKESLET_TRY(stokeslet_input_open(&input, path, &run));
    return stokeslet_input_blame(&input, stokeslet_mesh_load(&input, mesh));
}

stokeslet_status stokeslet_mesh_parse(const void *bytes, size_t length,
                                      const stokeslet_control *control, stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    stokeslet_input input;
    STOKESLET_TRY(stokeslet_input_borrow(&input, bytes, length, &run));
    return stokeslet_mesh_load(&input, mesh);
}
