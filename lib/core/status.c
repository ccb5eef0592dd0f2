#include "core/status.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

/* No struct of the interface comes near this; a larger size was never set. */
#define LARGEST_STRUCT 65536

/* Fixed storage, so that running out of memory can be reported too. */
static _Thread_local char message[STOKESLET_MESSAGE_SIZE];

const char *stokeslet_version(void) {
    return STOKESLET_VERSION;
}

const char *stokeslet_error_message(void) {
    return message;
}

int stokeslet_vformat(char *text, size_t size, const char *format, va_list arguments) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t host = uselocale(plain);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the caller started the list
    int length = vsnprintf(text, size, format, arguments);
    uselocale(host);
    if (plain)
        freelocale(plain);
    return length;
}

int stokeslet_format(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = stokeslet_vformat(text, size, format, arguments);
    va_end(arguments);
    return length;
}

void stokeslet_set_message(const char *format, ...) {
    char text[sizeof message] = "";
    va_list arguments;
    va_start(arguments, format);
    stokeslet_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, sizeof message);
}

void stokeslet_guard_enter(fenv_t *host) {
    fegetenv(host);
    fesetenv(FE_DFL_ENV);
}

void stokeslet_guard_leave(fenv_t *host) {
    fesetenv(host);
}

static stokeslet_status check_size(size_t size, const char *name) {
    STOKESLET_REQUIRE(size >= sizeof size && size <= LARGEST_STRUCT,
                      "the size of %s is %zu: set it to sizeof the struct", name, size);
    return STOKESLET_OK;
}

static void copy_fields(void *to, size_t to_size, const void *from, size_t from_size) {
    size_t shared = to_size < from_size ? to_size : from_size;
    memcpy((char *)to + sizeof(size_t), (const char *)from + sizeof(size_t),
           shared - sizeof(size_t));
}

stokeslet_status stokeslet_struct_in(void *ours, size_t our_size, const void *theirs,
                                     const char *name) {
    if (!theirs)
        return STOKESLET_OK;
    size_t size = *(const size_t *)theirs;
    STOKESLET_TRY(check_size(size, name));
    for (size_t i = our_size; i < size; i++)
        STOKESLET_REQUIRE(!((const char *)theirs)[i],
                          "%s sets a field that libstokeslet %s does not have", name,
                          STOKESLET_VERSION);
    copy_fields(ours, our_size, theirs, size);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_struct_defaults(void *theirs, size_t their_size, const void *ours,
                                           size_t our_size) {
    STOKESLET_REQUIRE(theirs, "the struct to fill is null");
    STOKESLET_TRY(check_size(their_size, "the struct"));
    memset(theirs, 0, their_size);
    memcpy(theirs, &their_size, sizeof their_size);
    copy_fields(theirs, their_size, ours, our_size);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_struct_out(void *theirs, const void *ours, size_t our_size,
                                      const char *name) {
    STOKESLET_REQUIRE(theirs, "%s is null", name);
    size_t size = *(const size_t *)theirs;
    STOKESLET_TRY(check_size(size, name));
    return stokeslet_struct_defaults(theirs, size, ours, our_size);
}
