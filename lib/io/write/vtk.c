/* A VTK file in the format that its path names. */
#include "io/write/vtk.h"

#include "io/span.h"

#include <string.h>

bool stokeslet_vtk_is_named(const char *path, const char *extensions) {
    const char *dot = strrchr(path, '.');
    return dot && span_is_among(span_of(dot + 1), extensions);
}

bool stokeslet_vtk_is_legacy(const char *path) {
    return !stokeslet_vtk_is_named(path,
                                   "vti vtp vtu vtr vts vtm pvd pvti pvtp pvtu pvtr pvts vtkhdf");
}

stokeslet_status stokeslet_vtk_commit(stokeslet_output *output, const char *path,
                                      const stokeslet_vtk_dataset *data) {
    if (stokeslet_vtk_is_legacy(path))
        stokeslet_vtk_put_legacy(output, data);
    else
        stokeslet_vtk_put_xml(output, data);
    return stokeslet_output_commit(output);
}
