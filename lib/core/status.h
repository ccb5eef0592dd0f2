/* Failing with a message, and what every public call does on its way in. */
#ifndef STOKESLET_CORE_STATUS_H
#define STOKESLET_CORE_STATUS_H

#include <fenv.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stokeslet.h>

#define STOKESLET_MESSAGE_SIZE 1024
#define STOKESLET_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

/* snprintf with a decimal point under any locale. */
int stokeslet_format(char *text, size_t size, const char *format, ...) STOKESLET_PRINTF(3);
int stokeslet_vformat(char *text, size_t size, const char *format, va_list arguments);

/* Sets this thread's message. The arguments may include the current one. */
void stokeslet_set_message(const char *format, ...) STOKESLET_PRINTF(1);

/* A macro, so that static analysis sees which status comes back. */
#define STOKESLET_FAIL(status, ...) (stokeslet_set_message(__VA_ARGS__), (status))

#define STOKESLET_TRY(call)                                                                        \
    do {                                                                                           \
        stokeslet_status tried = (call);                                                           \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
    } while (0)

#define STOKESLET_REQUIRE(condition, ...)                                                          \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return STOKESLET_FAIL(STOKESLET_ERROR_ARGUMENT, __VA_ARGS__);                          \
    } while (0)

#define STOKESLET_REQUIRE_POINTER(pointer) STOKESLET_REQUIRE(pointer, "%s is null", #pointer)

/* The first line of a public call that does arithmetic: masks the host's floating-point traps and
 * rounds to nearest until the scope ends, then restores the host's mode and flags. */
#define STOKESLET_GUARD                                                                            \
    __attribute__((cleanup(stokeslet_guard_leave), unused)) fenv_t host_environment;               \
    stokeslet_guard_enter(&host_environment)

void stokeslet_guard_enter(fenv_t *host);
void stokeslet_guard_leave(fenv_t *host);

/* Lays a caller's sized struct (may be NULL) over `ours`, which holds the defaults. A longer one is
 * accepted only if all that this release does not know is zero. */
stokeslet_status stokeslet_struct_in(void *ours, size_t our_size, const void *theirs,
                                     const char *name);

/* Fills a caller's result struct as far as its size field says, with zeros past what we know. */
stokeslet_status stokeslet_struct_out(void *theirs, const void *ours, size_t our_size,
                                      const char *name);

/* The body of a _defaults function. */
stokeslet_status stokeslet_struct_defaults(void *theirs, size_t their_size, const void *ours,
                                           size_t our_size);

#endif
