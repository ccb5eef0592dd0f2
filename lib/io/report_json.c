#include "io/report_json.h"

#include <math.h>

static void begin_value(stokeslet_json *json, const char *key) {
    if (json->follows)
        stokeslet_output_bytes(json->output, ",", 1);
    if (key)
        stokeslet_output_print(json->output, "\n\"%s\":", key);
    json->follows = true;
}

void stokeslet_json_open(stokeslet_json *json, const char *key, char bracket) {
    begin_value(json, key);
    stokeslet_output_bytes(json->output, &bracket, 1);
    json->follows = false;
}

void stokeslet_json_close(stokeslet_json *json, char bracket) {
    stokeslet_output_bytes(json->output, &bracket, 1);
    json->follows = true;
}

void stokeslet_json_number(stokeslet_json *json, const char *key, double number) {
    begin_value(json, key);
    if (isfinite(number))
        stokeslet_output_number(json->output, number);
    else
        stokeslet_output_print(json->output, "null");
}

void stokeslet_json_numbers(stokeslet_json *json, const char *key, const double *numbers,
                            size_t count) {
    stokeslet_json_open(json, key, '[');
    for (size_t i = 0; i < count; i++)
        stokeslet_json_number(json, NULL, numbers[i]);
    stokeslet_json_close(json, ']');
}

void stokeslet_json_flag(stokeslet_json *json, const char *key, bool flag) {
    begin_value(json, key);
    stokeslet_output_print(json->output, "%s", flag ? "true" : "false");
}

/* The length of the well-formed character of two bytes or more at text, or 0. */
static size_t character_length(const unsigned char *text) {
    static const uint32_t least[5] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0xc0 || text[0] >= 0xf8)
        return 0;
    size_t length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    uint32_t code = text[0] & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fu);
    }
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

static bool needs_escape(unsigned char c) {
    return c < ' ' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' || c == 0x7f;
}

void stokeslet_json_text(stokeslet_json *json, const char *key, const char *text) {
    begin_value(json, key);
    stokeslet_output_bytes(json->output, "\"", 1);
    for (const unsigned char *at = (const unsigned char *)text; at && *at;) {
        size_t length = *at < 0x80 ? 1 : character_length(at);
        if (length && !needs_escape(*at))
            stokeslet_output_bytes(json->output, at, length);
        else
            stokeslet_output_print(json->output, "\\u%04x", length ? *at : 0xfffdu);
        at += length ? length : 1;
    }
    stokeslet_output_bytes(json->output, "\"", 1);
}
