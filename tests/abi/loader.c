/* Loads the shared library with dlopen, solves on threads, unloads it, and does so again. */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <stokeslet.h>

#define LOAD(name)                                                                                 \
    __typeof__(stokeslet_##name) *(name);                                                          \
    *(void **)&(name) = dlsym(library, "stokeslet_" #name)

static double sphere_drag(void *library) {
    LOAD(mesh_from_shape);
    LOAD(mesh_free);
    LOAD(mobility_compute);
    LOAD(mobility_get_info);
    LOAD(mobility_free);
    stokeslet_mesh *mesh = NULL;
    stokeslet_mobility *mobility = NULL;
    stokeslet_mobility_info info = {.size = sizeof info};
    if (!mesh_from_shape("sphere", "facets=900", &mesh) &&
        !mobility_compute(mesh, NULL, NULL, &mobility))
        mobility_get_info(mobility, &info);
    mobility_free(mobility);
    mesh_free(mesh);
    return info.resistance[0];
}

int main(int count, char **arguments) {
    for (int round = 0; round < 2; round++) {
        void *library = dlopen(arguments[count - 1], RTLD_NOW | RTLD_LOCAL);
        if (!library || fabs(sphere_drag(library) / (6 * M_PI) - 1) > 1e-3 || dlclose(library)) {
            fprintf(stderr, "no Stokes drag through dlopen%s%s\n", library ? "" : ": ",
                    library ? "" : dlerror());
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
