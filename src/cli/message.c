#include "message.h"

#include "interrupt.h"
#include "text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BAR_WIDTH 20

static bool is_quiet, bar_is_wanted, bar_is_shown;

void set_quiet(bool quiet) {
    const char *terminal = getenv("TERM");
    is_quiet = quiet;
    bar_is_wanted = !quiet && isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
}

int show_progress(void *user, const char *stage, double fraction) {
    (void)user;
    if (bar_is_wanted) {
        fputs("\r[", stderr);
        for (int i = 0; i < BAR_WIDTH; i++)
            fputc(i + 0.5 < fraction * BAR_WIDTH ? '#' : '.', stderr);
        fprintf(stderr, "] %3.0f%% %.40s\033[K", 100 * fraction, stage);
        fflush(stderr);
        bar_is_shown = true;
    }
    return interrupted();
}

void clear_progress(void) {
    if (bar_is_shown)
        fputs("\r\033[K", stderr);
    fflush(stderr);
    bar_is_shown = false;
}

void say(const char *subject, const char *format, ...) {
    char text[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    clear_progress();
    if (subject && !strcmp(subject, "-"))
        subject = "standard input";
    size_t length = subject ? strlen(subject) : 0;
    fputs("stokeslet: ", stderr);
    /* The library names the file itself where it knows it. */
    if (subject && (strncmp(text, subject, length) != 0 || !strchr(":,", text[length]))) {
        put_plain(stderr, subject);
        fputs(": ", stderr);
    }
    put_plain(stderr, text);
    fputc('\n', stderr);
}

void warn(const char *subject, const char *text) {
    if (!is_quiet)
        say(subject, "warning: %s", text);
}
