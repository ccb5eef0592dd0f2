#include "report/report_json.h"

#include "io/encoding.h"

#include <math.h>
#include <string.h>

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

void stokeslet_json_rounded(stokeslet_json *json, const char *key, const double *values,
                            size_t count, double levels) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    stokeslet_json_open(json, key, '{');
    stokeslet_json_number(json, "step", largest / levels);
    stokeslet_json_open(json, "levels", '[');
    for (size_t i = 0; i < count; i++)
        stokeslet_json_number(json, NULL, largest > 0 ? round(values[i] / largest * levels) : 0);
    stokeslet_json_close(json, ']');
    stokeslet_json_close(json, '}');
}

void stokeslet_json_indices(stokeslet_json *json, const char *key, const uint32_t *indices,
                            size_t count) {
    stokeslet_json_open(json, key, '[');
    for (size_t i = 0; i < count; i++)
        stokeslet_json_number(json, NULL, indices[i]);
    stokeslet_json_close(json, ']');
}

void stokeslet_json_flag(stokeslet_json *json, const char *key, bool flag) {
    begin_value(json, key);
    stokeslet_output_print(json->output, "%s", flag ? "true" : "false");
}

static bool needs_escape(uint32_t c) {
    return c < ' ' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' || c == 0x7f;
}

void stokeslet_json_text(stokeslet_json *json, const char *key, const char *text) {
    begin_value(json, key);
    stokeslet_output_bytes(json->output, "\"", 1);
    const char *at = text ? text : "", *end = at + strlen(at);
    while (at < end) {
        uint32_t code = (unsigned char)*at;
        size_t length = code < 0x80 ? 1 : stokeslet_utf8_sequence(at, end, &code);
        if (length && !needs_escape(code))
            stokeslet_output_bytes(json->output, at, length);
        else
            stokeslet_output_print(json->output, "\\u%04x", length ? (unsigned)code : 0xfffdu);
        at += length ? length : 1;
    }
    stokeslet_output_bytes(json->output, "\"", 1);
}
