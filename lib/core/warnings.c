#include "core/warnings.h"

#include "core/memory.h"

#include <string.h>

stokeslet_status stokeslet_warn(stokeslet_warnings *warnings, const char *format, ...) {
    char text[STOKESLET_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    stokeslet_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < warnings->count; i++)
        if (!strcmp(warnings->texts[i], text))
            return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_reserve(&warnings->texts, &warnings->capacity, warnings->count + 1,
                                    sizeof(char *)));
    size_t size = strlen(text) + 1;
    STOKESLET_NEW(warnings->texts[warnings->count], size);
    memcpy(warnings->texts[warnings->count++], text, size);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_warnings_append(stokeslet_warnings *to, const stokeslet_warnings *from) {
    for (size_t i = 0; i < from->count; i++)
        STOKESLET_TRY(stokeslet_warn(to, "%s", from->texts[i]));
    return STOKESLET_OK;
}

const char *stokeslet_warnings_get(const stokeslet_warnings *warnings, size_t index) {
    return index < warnings->count ? warnings->texts[index] : NULL;
}

void stokeslet_warnings_release(stokeslet_warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->texts[i]);
    free(warnings->texts);
    *warnings = (stokeslet_warnings){0};
}
