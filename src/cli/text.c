#include "text.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define INVALID (-1L)
#define WIDTH 80

/* The code point that text starts with, and its length: 1 for an invalid byte. */
static long decode(const char *text, size_t *length) {
    static const long least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *length = 1;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return INVALID;
    size_t count = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    long code = bytes[0] & (0x7F >> count);
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return INVALID;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[count] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return INVALID;
    *length = count;
    return code;
}

/* The C0 and C1 controls, the line separators, and those that reverse the writing direction. */
static bool is_control(long code) {
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static void put_visible(FILE *stream, const char *text, bool double_quotes) {
    for (size_t length; *text; text += length) {
        long code = decode(text, &length);
        if (code == '"' && double_quotes)
            fputc('"', stream);
        for (size_t i = 0; i < length; i++)
            fprintf(stream, code == INVALID || is_control(code) ? "\\x%02x" : "%c",
                    (unsigned char)text[i]);
    }
}

void put_plain(FILE *stream, const char *text) {
    put_visible(stream, text, false);
}

void put_json(FILE *stream, const char *text) {
    fputc('"', stream);
    for (size_t length; *text; text += length) {
        long code = decode(text, &length);
        if (code == INVALID)
            fputs("\\ufffd", stream);
        else if (is_control(code))
            fprintf(stream, "\\u%04lx", code);
        else
            fprintf(stream, "%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)length, text);
    }
    fputc('"', stream);
}

void put_csv(FILE *stream, const char *text) {
    char first = text[strspn(text, " ")];
    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", stream);
    put_visible(stream, text, true);
    fputc('"', stream);
}

void put_wrapped(FILE *stream, int column, int margin, const char *text) {
    for (int gap = column ? 2 : 0; *text; gap = 1) {
        int length = (int)strcspn(text, " ");
        if (column + gap + length > WIDTH || (gap == 2 && column + gap > margin)) {
            fputc('\n', stream);
            column = gap = 0;
        }
        column +=
            fprintf(stream, "%*s%.*s", column < margin ? margin - column : gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', stream);
}

size_t format_exact(char text[EXACT_SIZE], double number) {
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, EXACT_SIZE, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return strlen(text);
}

void put_exact(FILE *stream, double number) {
    char text[EXACT_SIZE];
    format_exact(text, number);
    fputs(text, stream);
}
