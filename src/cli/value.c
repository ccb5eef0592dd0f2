#include "value.h"

#include "message.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_COUNT 1e9

static bool read_choice(const char *choices, option_value *value) {
    for (value->whole = 0; *choices; value->whole++) {
        size_t length = strcspn(choices, "|");
        if (strlen(value->text) == length && !strncmp(choices, value->text, length))
            return true;
        choices += length + (choices[length] == '|');
    }
    return false;
}

static bool read_numbers(const char *names, option_value *value) {
    const char *text = value->text;
    for (;; names++, text++) {
        char *end;
        double number = strtod(text, &end);
        if (end == text || !isfinite(number))
            return false;
        value->numbers[value->count++] = number;
        names += strcspn(names, ",");
        text = end + strspn(end, " ");
        if (*text != *names)
            return false;
        if (!*text)
            return true;
    }
}

static bool read_nonzero(const char *names, option_value *value) {
    if (!read_numbers(names, value))
        return false;
    for (size_t i = 0; i < value->count; i++)
        if (value->numbers[i] != 0)
            return true;
    return false;
}

static bool read_count(option_value *value) {
    if (!read_numbers("N", value))
        return false;
    double number = value->numbers[0];
    value->whole = (uint64_t)fmin(fmax(number, 1), MOST_COUNT);
    return (double)value->whole == number;
}

static bool read_seed(option_value *value) {
    errno = 0;
    value->whole = strtoull(value->text, NULL, 10);
    return !errno && !value->text[strspn(value->text, "0123456789")];
}

/* K, M, G and T, with or without B, are powers of 1000; KiB and so on are powers of 1024. */
static bool read_bytes(option_value *value) {
    static const char prefixes[] = "KMGT";
    char *suffix;
    double bytes = strtod(value->text, &suffix);
    for (int i = 0; prefixes[i]; i++)
        if (!strncasecmp(suffix, prefixes + i, 1)) {
            bool binary = *++suffix == 'i';
            bytes *= pow(binary ? 1024 : 1000, i + 1);
            suffix += binary;
            break;
        }
    if (!(bytes >= 1 && bytes < (double)SIZE_MAX) || (*suffix && strcasecmp(suffix, "B") != 0))
        return false;
    value->whole = (uint64_t)bytes;
    return true;
}

/* NULL if the text is right, else what it should have been. */
static const char *read_value(const option *row, option_value *value) {
    const char *names = row->placeholder;
    switch (row->kind) {
    case VALUE_CHOICE:
        return read_choice(names, value) ? NULL : "one of these words";
    case VALUE_NUMBERS:
        if (read_numbers(names, value))
            return NULL;
        return strchr(names, ',') ? "that many numbers" : "a number";
    case VALUE_NONZERO:
        return read_nonzero(names, value) ? NULL : "that many numbers, not all zero";
    case VALUE_POSITIVE:
        return read_numbers(names, value) && value->numbers[0] > 0 ? NULL : "a positive number";
    case VALUE_NOT_NEGATIVE:
        return read_numbers(names, value) && value->numbers[0] >= 0 ? NULL : "a number, 0 or more";
    case VALUE_COUNT:
        return read_count(value) ? NULL : "a whole number from 1 to 1e9";
    case VALUE_SEED:
        return read_seed(value) ? NULL : "a whole number from 0 to 2^64 - 1";
    case VALUE_BYTES:
        return read_bytes(value) ? NULL : "a size such as 500M or 2GiB";
    case VALUE_ORIGIN:
        return read_choice("centroid|file", value) || read_numbers("X,Y,Z", value)
                   ? NULL
                   : "one of these words or a point";
    default:
        return NULL;
    }
}

int value_parse(const option *row, const char *text, option_value *value) {
    *value = (option_value){.text = text};
    if (row->kind == VALUE_NONE)
        return EXIT_DONE;
    if (!*text)
        return MISUSE("--%s needs a value: %s", row->name, row->placeholder);
    if (row->kind == VALUE_UNIT && stokeslet_length_unit(text, &value->numbers[value->count++]) < 0)
        return MISUSE("%s", stokeslet_error_message());
    const char *wanted = read_value(row, value);
    if (wanted)
        return MISUSE("--%s %s takes %s, not \"%s\"", row->name, row->placeholder, wanted, text);
    if (row->most > 0 && (value->numbers[0] < row->least || value->numbers[0] > row->most))
        return MISUSE("--%s is %s: it must be from %g to %g", row->name, text, row->least,
                      row->most);
    return EXIT_DONE;
}
