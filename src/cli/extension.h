/* What the name of an output file says of its format. */
#ifndef CLI_EXTENSION_H
#define CLI_EXTENSION_H

#include <stdbool.h>

/* Whether the path ends in one of the extensions, listed like ".vtk .vti", in any case. */
bool has_extension(const char *path, const char *extensions);

/* Refuses a path whose extension stands for a well-known format, unless it is one of `fitting`.
 * `written` tells the user what is written. Gives the exit status. */
int check_extension(const char *path, const char *fitting, const char *written);

/* The files of VTK and ParaView. */
#define VTK_EXTENSIONS                                                                             \
    ".vtk .vti .vtp .vtu .vtr .vts .vtm .pvd .pvti .pvtp .pvtu .pvtr .pvts .vtkhdf"

#endif
