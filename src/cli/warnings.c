#include "warnings.h"

#include "message.h"

#include <stdio.h>
#include <string.h>

static bool start_alike(const char *text, const char *other) {
    size_t words = strcspn(text, "0123456789");
    return !strncmp(text, other, words) && strcspn(other, "0123456789") == words;
}

void keep_warning(void *list, const char *text) {
    warning_list *kept = list;
    for (size_t i = 0; i < kept->count; i++)
        if (start_alike(kept->texts[i], text))
            return;
    if (kept->count < MOST_WARNINGS)
        snprintf(kept->texts[kept->count++], sizeof *kept->texts, "%s", text);
}

void print_warnings(const char *subject, const warning_list *list) {
    for (size_t i = 0; i < list->count; i++)
        warn(subject, list->texts[i]);
}
