/* The readers of meshes. */
#ifndef STOKESLET_IO_READ_FORMATS_H
#define STOKESLET_IO_READ_FORMATS_H

#include "io/read/hints.h"
#include "io/read/text.h"
#include "mesh/mesh.h"

/* Bytes of a binary STL: the free text at its start, that with the count, and one facet. */
#define STOKESLET_STL_NAME 80
#define STOKESLET_STL_HEADER 84
#define STOKESLET_STL_RECORD 50

typedef struct stokeslet_reading {
    stokeslet_hints hints;
    stokeslet_soup soup;
    /* Why part of the file may be missing, or "". Refuses an open surface; else is a warning. */
    char doubt[STOKESLET_MESSAGE_SIZE / 4];
    /* A weaker sign of that, the lack of a last line end. Is a warning for an open surface. */
    bool abrupt;
} stokeslet_reading;

#define STOKESLET_DOUBT(reading, ...)                                                              \
    stokeslet_format((reading)->doubt, sizeof(reading)->doubt, __VA_ARGS__)

stokeslet_status stokeslet_read_binary_stl(stokeslet_input *input, stokeslet_reading *reading);
stokeslet_status stokeslet_read_text_stl(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_obj(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_ply(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_off(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_points(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_xyz(stokeslet_text *text, stokeslet_reading *reading);
stokeslet_status stokeslet_read_lammps_dump(stokeslet_text *text, stokeslet_reading *reading);

/* The length of the keyword, such as COFF, that starts an OFF file's first line; 0 if none does. */
size_t stokeslet_off_keyword(span line);

bool stokeslet_starts_lammps_dump(span line);

/* These look ahead in a fresh text, which would otherwise be taken for a table. */
stokeslet_status stokeslet_is_xyz(stokeslet_text *text, const stokeslet_hints *hints, bool *is);
stokeslet_status stokeslet_is_off_without_keyword(stokeslet_text *text, bool *is);

/* Reads a fresh input of any of those formats, and repairs what it holds. */
stokeslet_status stokeslet_mesh_load(stokeslet_input *input, const stokeslet_hints *hints,
                                     stokeslet_mesh **mesh);

/* Whether a name is that of a built-in body, and there is no file at the path that it stands for.
 */
bool stokeslet_names_body(const char *name, const char *path);

/* Makes the built-in body that a path names as NAME:KEY=VALUE,..., unless there is a file of that
 * name. Leaves *mesh NULL for any other path. */
stokeslet_status stokeslet_mesh_named(const char *path, stokeslet_run *run, stokeslet_mesh **mesh);

#endif
