/* The routines for the shared library, which is not linked to LAPACK: merely loading OpenBLAS
 * starts a spinning thread and maps a buffer for each core. They are the host's if it has them all,
 * and else come from a module that lies beside the library and is linked to LAPACK. */
#include "core/lapack/routines.h"
#include "core/machine.h"

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The code of an OpenBLAS for all processors, with the Fortran runtime, takes about 40 MiB. */
#define CODE_BYTES (64 * 0x1p20)

static char module_path[PATH_MAX + sizeof STOKESLET_LAPACK_MODULE];
static void *module;
static bool has_openmp_threads;

/* At load, since the library's path may be relative to a folder that the host then leaves. */
__attribute__((constructor)) static void locate_module(void) {
    Dl_info library;
    char *slash = dladdr(module_path, &library) && realpath(library.dli_fname, module_path)
                      ? strrchr(module_path, '/')
                      : NULL;
    memcpy(slash ? slash + 1 : module_path, STOKESLET_LAPACK_MODULE,
           sizeof STOKESLET_LAPACK_MODULE);
}

#define QUOTED(symbol) #symbol
#define LOOK_UP(field, symbol, result, parameters)                                                 \
    *(void **)&routines->field = dlsym(RTLD_DEFAULT, QUOTED(symbol));
#define NOTE(field, symbol, result, parameters) *(routines->field ? &some : &lacking) = true;

typedef enum coverage { NONE, SOME, ALL } coverage;

static coverage find_in_host(stokeslet_lapack_routines *routines) {
    bool some = false, lacking = false;
    STOKESLET_LAPACK_REQUIRED(LOOK_UP)
    STOKESLET_LAPACK_OPTIONAL(LOOK_UP)
    STOKESLET_LAPACK_REQUIRED(NOTE)
    return !lacking ? ALL : some ? SOME : NONE;
}

/* Keeps the module's LAPACK from calling the host's BLAS, whose integers may have another width. 0
 * if that cannot be done: a sanitizer ends a process that tries. */
static int isolating_flag(void) {
#ifdef RTLD_DEEPBIND
    return dlsym(RTLD_DEFAULT, "__sanitizer_get_allocated_size") ? 0 : RTLD_DEEPBIND;
#else
    return 0;
#endif
}

/* An OpenBLAS that is built for OpenMP maps a buffer for each of the machine's cores as it loads,
 * whatever the mask. Which build this is cannot be known before. */
static double most_bytes_to_load(void) {
    const char *asked = getenv("OMP_NUM_THREADS");
    double threads =
        fmax((double)sysconf(_SC_NPROCESSORS_CONF), asked ? (double)strtol(asked, NULL, 10) : 1);
    return CODE_BYTES + threads * (STOKESLET_BLAS_BUFFER_BYTES + stokeslet_machine_thread_bytes());
}

static void open_module(void *flags) {
    module = dlopen(module_path, *(const int *)flags);
}

static void load(bool isolated) {
    int isolation = isolated ? isolating_flag() : 0, flags = RTLD_NOW | RTLD_LOCAL | isolation;
    /* OpenBLAS counts the cores in the loading thread's mask, and for one it starts no thread. */
    if ((isolation || !isolated) && stokeslet_machine_can_map(most_bytes_to_load()))
        stokeslet_machine_on_one_core(open_module, &flags);
}

bool stokeslet_lapack_open(stokeslet_lapack_routines *routines) {
    coverage host = module ? NONE : find_in_host(routines);
    if (!module && host != ALL)
        load(host == SOME);
    __typeof__(stokeslet_lapack_open) *open_linked = NULL;
    if (module)
        *(void **)&open_linked = dlsym(module, "stokeslet_lapack_open");
    (void)dlerror(); /* not the host's to find */
    return open_linked ? open_linked(routines) : host == ALL;
}

/* OpenBLAS is unloaded, which frees its buffers and lets a host that loads it later have every
 * core. OpenMP's threads would outlive their code, and other libraries are not known to unload
 * safely. */
void stokeslet_lapack_close(const stokeslet_lapack_routines *routines, bool threaded) {
    if (!module || !routines->openblas_parallel)
        return;
    has_openmp_threads |= threaded && routines->openblas_parallel() == OPENBLAS_OPENMP;
    if (has_openmp_threads)
        return;
    dlclose(module);
    module = NULL;
}
