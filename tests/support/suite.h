/* Each test_*.c is a program of its own: it defines add_tests, and suite.c runs them. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <stokeslet.h>
#include <string.h>

void add_tests(TCase *tests);

/* A path in a folder that is removed when the program ends. The last eight stay valid. */
const char *scratch_path(const char *name);

/* Writes a scratch file and returns its path. */
const char *scratch_file(const char *name, const void *bytes, size_t length);

#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        stokeslet_status returned = (call);                                                        \
        ck_assert_msg(returned == STOKESLET_OK, "%s gave %d: %s", #call, returned,                 \
                      stokeslet_error_message());                                                  \
    } while (0)

/* The call fails with that status, and its message holds those words. */
#define ASSERT_FAILS(call, status, words)                                                          \
    do {                                                                                           \
        stokeslet_status returned = (call);                                                        \
        ck_assert_msg(returned == (status) && strstr(stokeslet_error_message(), words),            \
                      "%s gave %d: %s", #call, returned, stokeslet_error_message());               \
    } while (0)

#endif
