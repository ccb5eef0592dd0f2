/* The routines as the linker binds them: in the static library, and in the shared one's module. */
#include "core/lapack/routines.h"

// NOLINTBEGIN(bugprone-macro-parentheses): declarations
#define DECLARE(field, symbol, result, parameters) result symbol parameters;
#define DECLARE_WEAK(field, symbol, result, parameters)                                            \
    __attribute__((weak)) result symbol parameters;
#define BIND(field, symbol, result, parameters) routines->field = symbol;
// NOLINTEND(bugprone-macro-parentheses)

STOKESLET_LAPACK_REQUIRED(DECLARE)
STOKESLET_LAPACK_OPTIONAL(DECLARE_WEAK)

bool stokeslet_lapack_open(stokeslet_lapack_routines *routines) {
    STOKESLET_LAPACK_REQUIRED(BIND)
    STOKESLET_LAPACK_OPTIONAL(BIND)
    return true;
}

void stokeslet_lapack_close(const stokeslet_lapack_routines *routines, bool threaded) {
    (void)routines, (void)threaded;
}
