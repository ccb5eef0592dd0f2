#include "interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

/* Atomic, since a handler may run on one of the BLAS's threads. */
static atomic_int caught;
static atomic_bool library_is_writing;

static void end_now(void) {
    signal(caught, SIG_DFL);
    raise(caught);
}

static void on_alarm(int number) {
    (void)number;
    if (library_is_writing)
        alarm(1);
    else
        end_now();
}

static void on_stop(int number) {
    if (atomic_exchange(&caught, number) && !library_is_writing) {
        end_now();
        return;
    }
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    alarm(1);
}

void catch_signals(void) {
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof stops / sizeof *stops; i++) {
        struct sigaction inherited;
        if (!sigaction(stops[i], NULL, &inherited) && inherited.sa_handler != SIG_IGN)
            sigaction(stops[i], &(struct sigaction){.sa_handler = on_stop}, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool interrupted(void) {
    return caught != 0;
}

void wait_for_library(bool waiting) {
    library_is_writing = waiting;
}

void end_if_interrupted(void) {
    if (caught)
        end_now();
}
