#include "io/number.h"

#include "io/span.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORD_DIGITS 19 /* that 64 bits always hold */
#define ROUND_TRIP_DIGITS 17
#define DECIDING_DIGITS 770 /* past these, only whether any is nonzero can affect the rounding */
#define LARGEST_FIVE 27     /* the last power of five below 2^63 */
#define LARGEST_EXPONENT 100000000

__extension__ typedef unsigned __int128 uint128;

static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static uint64_t power_of_five(int64_t exponent) {
    uint64_t power = 1, square = 5;
    for (; exponent; exponent >>= 1, square *= square)
        power *= exponent & 1 ? square : 1;
    return power;
}

/* digits x 10^exponent. No locale changes how strtod reads a number without a decimal mark. */
static double from_decimal(uint64_t digits, int64_t exponent) {
    int64_t size = exponent < 0 ? -exponent : exponent;
    if (!digits)
        return 0;
    if (digits <= UINT64_C(1) << 53 && size <= 22) /* both factors are exact */
        return exponent < 0 ? (double)digits / tens[size] : (double)digits * tens[size];
    if (size > LARGEST_FIVE) {
        char text[48];
        snprintf(text, sizeof text, "%llue%lld", (unsigned long long)digits, (long long)exponent);
        return strtod(text, NULL);
    }
    uint64_t five = power_of_five(size);
    if (exponent >= 0)
        return ldexp((double)((uint128)digits * five), (int)exponent);
    /* A quotient of 62 or 63 bits, whose last one records a remainder, rounds as the true one. */
    int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(five);
    uint128 scaled = (uint128)digits << shift;
    uint64_t quotient = (uint64_t)(scaled / five);
    quotient |= (uint128)quotient * five != scaled;
    return ldexp((double)(int64_t)quotient, (int)exponent - shift);
}

/* The same for any number of digits, which may have a mark among them. */
static double from_long_decimal(const char *digits, const char *end, int64_t exponent) {
    char text[DECIDING_DIGITS + 32];
    size_t length = 0;
    bool inexact = false;
    for (; digits < end; digits++) {
        if (!is_digit(*digits) || (!length && *digits == '0'))
            continue;
        if (length < DECIDING_DIGITS)
            text[length++] = *digits;
        else
            exponent++, inexact |= *digits != '0';
    }
    snprintf(text + length, sizeof text - length, "%de%lld", inexact, (long long)exponent - 1);
    return strtod(text, NULL);
}

static const char *after_word(const char *at, const char *end, const char *word) {
    return span_starts((span){at, end}, word) ? at + strlen(word) : NULL;
}

/* As C, Java and Microsoft's libraries spell them: nan(ind), Infinity, 1.#QNAN0. */
static const char *scan_nonfinite(const char *at, const char *end, double *number) {
    static const char *const words[] = {"infinity", "inf",     "1.#inf",  "nan(ind)", "nan(snan)",
                                        "nan",      "1.#qnan", "1.#snan", "1.#ind"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const char *after = after_word(at, end, words[i]);
        if (!after)
            continue;
        while (*at == '1' && after < end && *after == '0')
            after++;
        *number = i < 3 ? INFINITY : NAN;
        return after;
    }
    return NULL;
}

static const char *after_exponent_sign(const char *at, const char *end) {
    if (at == end)
        return NULL;
    if (to_lower(*at) == 'e' || to_lower(*at) == 'd')
        return at + 1;
    if (*at != '*')
        return NULL;
    const char *after = after_word(at, end, "*^");
    return after ? after : after_word(at, end, "*10^");
}

static const char *scan_exponent(const char *text, const char *end, int64_t *exponent) {
    const char *at = after_exponent_sign(text, end);
    if (!at || at == end)
        return text;
    bool negative = *at == '-';
    at += negative || *at == '+';
    if (at == end || !is_digit(*at))
        return text;
    int64_t size = 0;
    for (; at < end && is_digit(*at); at++)
        size = size < LARGEST_EXPONENT ? 10 * size + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at;
}

static const char *scan_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t sum = *digits;
    for (; at < end && is_digit(*at); at++)
        sum = 10 * sum + (uint64_t)(*at - '0');
    *digits = sum;
    return at;
}

static bool fits_a_word(const char *at, const char *end, ptrdiff_t count) {
    for (; count > WORD_DIGITS && at < end && (*at == '0' || !is_digit(*at)); at++)
        count -= *at == '0';
    return count <= WORD_DIGITS;
}

static const char *scan_unsigned(const char *text, const char *end, double *number, char *mark) {
    uint64_t digits = 0;
    const char *at = scan_digits(text, end, &digits);
    ptrdiff_t count = at - text;
    int64_t exponent = 0;
    if (at < end && (*at == '.' || (*at == ',' && at + 1 < end && is_digit(at[1])))) {
        *mark = *at;
        const char *fraction = at + 1;
        at = scan_digits(fraction, end, &digits);
        count += at - fraction;
        exponent = fraction - at;
    }
    if (!count || (at < end && *at == '#')) {
        *mark = 0;
        return scan_nonfinite(text, end, number);
    }
    const char *after = scan_exponent(at, end, &exponent);
    *number = fits_a_word(text, at, count) ? from_decimal(digits, exponent)
                                           : from_long_decimal(text, at, exponent);
    return after;
}

const char *stokeslet_number_scan(const char *text, const char *end, double *number, char *mark) {
    *mark = 0;
    if (text == end)
        return NULL;
    bool negative = *text == '-';
    const char *after = scan_unsigned(text + (negative || *text == '+'), end, number, mark);
    if (after && negative)
        *number = -*number;
    return after;
}

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* A positive number rounded to 17 or 18 digits. */
static decimal to_decimal(double number) {
    int binary;
    uint64_t mantissa = (uint64_t)(frexp(number, &binary) * 0x1p53);
    int places = ROUND_TRIP_DIGITS - 1 - (int)floor((binary - 1) * (M_LN2 / M_LN10));
    int shift = 53 - binary - places;
    if (places >= 0 && places <= LARGEST_FIVE && shift > 0) {
        uint128 scaled = (uint128)mantissa * power_of_five(places);
        return (decimal){(uint64_t)((scaled >> (shift - 1)) + 1) >> 1, -places};
    }
    char text[64];
    snprintf(text, sizeof text, "%.*e", ROUND_TRIP_DIGITS - 1, number);
    const char *letter = strrchr(text, 'e');
    decimal result = {0, (int)strtol(letter + 1, NULL, 10) - (ROUND_TRIP_DIGITS - 1)};
    for (const char *at = text; at < letter; at++) /* passes over the locale's mark */
        result.digits = is_digit(*at) ? 10 * result.digits + (uint64_t)(*at - '0') : result.digits;
    return result;
}

/* The first of 15, 16 and 17 digits that gives the number back. */
static decimal shorten(double number) {
    decimal full = to_decimal(number), best = full;
    int dropped = full.digits < (uint64_t)tens[ROUND_TRIP_DIGITS] ? 2 : 3;
    for (; dropped > 0; dropped--) {
        uint64_t unit = (uint64_t)tens[dropped];
        decimal rounded = {(full.digits + unit / 2) / unit, full.exponent + dropped};
        if (from_decimal(rounded.digits, rounded.exponent) == number) {
            best = rounded;
            break;
        }
    }
    while (best.digits % 10 == 0)
        best.digits /= 10, best.exponent++;
    return best;
}

/* Writes at least `width` digits, with a point before the last `places` of them. */
static char *put_digits(char *at, uint64_t digits, int width, int places) {
    char reversed[STOKESLET_NUMBER_SIZE];
    int count = 0;
    do
        reversed[count++] = (char)('0' + digits % 10);
    while ((digits /= 10) || count < width);
    while (count--) {
        *at++ = reversed[count];
        if (count == places && places)
            *at++ = '.';
    }
    return at;
}

static char *put_decimal(char *at, decimal number) {
    int leading = number.exponent; /* the power of ten of the first digit */
    for (uint64_t rest = number.digits; rest >= 10; rest /= 10)
        leading++;
    if (leading < -4 || leading > 15) {
        at = put_digits(at, number.digits, 1, leading - number.exponent);
        *at++ = 'e';
        *at++ = leading < 0 ? '-' : '+';
        return put_digits(at, (uint64_t)abs(leading), 2, 0);
    }
    if (number.exponent >= 0)
        return put_digits(at, number.digits * (uint64_t)tens[number.exponent], 1, 0);
    return put_digits(at, number.digits, 1 - number.exponent, -number.exponent);
}

size_t stokeslet_number_print(double number, char text[STOKESLET_NUMBER_SIZE]) {
    char *at = text;
    if (signbit(number) && !isnan(number))
        *at++ = '-';
    if (!isfinite(number))
        at = stpcpy(at, isnan(number) ? "nan" : "inf");
    else if (number == 0)
        *at++ = '0';
    else
        at = put_decimal(at, shorten(fabs(number)));
    *at = 0;
    return (size_t)(at - text);
}
