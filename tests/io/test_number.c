#include "core/random.h"
#include "io/number.h"
#include "support/reading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double scan(const char *text) {
    double number = 0;
    char mark;
    const char *end = text + strlen(text);
    if (stokeslet_number_scan(text, end, &number, &mark) != end)
        ck_abort_msg("'%s' is not read whole", text);
    return number;
}

static void agrees_with_strtod(const char *text) {
    if (scan(text) != strtod(text, NULL))
        ck_abort_msg("'%s' gives %a", text, scan(text));
}

START_TEST(random_digits_are_rounded_correctly) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 200000; trial++) {
        char text[64], *at = text;
        int digits = 1 + trial % 24, point = (int)(digits * stokeslet_random(&seed));
        for (int i = 0; i < digits; i++) {
            if (i == point)
                *at++ = '.';
            *at++ = (char)('0' + (int)(10 * stokeslet_random(&seed)));
        }
        sprintf(at, "e%d", (int)((trial % 5 ? 60 : 700) * (stokeslet_random(&seed) - 0.5)));
        agrees_with_strtod(text);
    }
}

START_TEST(ties_and_extremes_are_rounded_correctly) {
    const char *texts[] = {"9007199254740993",
                           "9007199254740995",
                           "4503599627370496.5",
                           "4503599627370497.5",
                           "900719925474099.3e1",
                           "1e23",
                           "2.2250738585072011e-308",
                           "2.4703282292062327e-324",
                           "2.4703282292062328e-324",
                           "1.7976931348623158e308",
                           "1e309",
                           "1e-99999999999999999999",
                           "0.000000000000000000000000000012",
                           "18446744073709551616",
                           "00000000000000000000000.000"};
    for (int i = 0; i < COUNT(texts); i++)
        agrees_with_strtod(texts[i]);
    char long_tie[1024];
    snprintf(long_tie, sizeof long_tie, "9007199254740993.%0900d", 1);
    ck_assert_double_eq(scan(long_tie), 9007199254740994.0);
}

START_TEST(dialects_are_read) {
    const char *texts[] = {"0,125",    "+.125",      "1.25D-01", "125d-3",
                           "1.25*^-1", "1.25*10^-1", "125.e-3"};
    for (int i = 0; i < COUNT(texts); i++)
        ck_assert_double_eq(scan(texts[i]), 0.125);
    ck_assert_double_nan(scan("-nan(ind)"));
    ck_assert_double_nan(scan("1.#QNAN0"));
    ck_assert_double_eq(scan("-1.#INF00"), -INFINITY);
    ck_assert_double_eq(scan("Infinity"), INFINITY);
}

START_TEST(what_is_no_number_is_left) {
    const char *texts[] = {"", "-", ".", "e5", "1e", "1e+", "1,", "1.2.3", "0x10", "--1", "info"};
    for (int i = 0; i < COUNT(texts); i++) {
        const char *end = texts[i] + strlen(texts[i]);
        ck_assert_ptr_ne(stokeslet_number_scan(texts[i], end, &(double){0}, &(char){0}), end);
    }
}

START_TEST(printed_numbers_come_back) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 200000; trial++) {
        double mantissa = 2 * stokeslet_random(&seed) - 1;
        int span = trial % 4 ? 140 : 2040;
        double number = ldexp(mantissa, (int)(span * (stokeslet_random(&seed) - 0.5)) - 30);
        char text[STOKESLET_NUMBER_SIZE];
        if (stokeslet_number_print(number, text) != strlen(text) || strtod(text, NULL) != number)
            ck_abort_msg("%a is printed as %s", number, text);
    }
}

START_TEST(printed_numbers_are_short) {
    const char *texts[] = {"0",
                           "-0",
                           "1",
                           "0.1",
                           "-12.5",
                           "1200",
                           "0.0001",
                           "1e-05",
                           "2.5e-300",
                           "1e+16",
                           "0.30000000000000004",
                           "1.7976931348623157e+308",
                           "nan",
                           "-inf"};
    for (int i = 0; i < COUNT(texts); i++) {
        char text[STOKESLET_NUMBER_SIZE];
        stokeslet_number_print(strtod(texts[i], NULL), text);
        ck_assert_str_eq(text, texts[i]);
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, random_digits_are_rounded_correctly);
    tcase_add_test(tests, ties_and_extremes_are_rounded_correctly);
    tcase_add_test(tests, dialects_are_read);
    tcase_add_test(tests, what_is_no_number_is_left);
    tcase_add_test(tests, printed_numbers_come_back);
    tcase_add_test(tests, printed_numbers_are_short);
}
