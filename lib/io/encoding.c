#include "io/encoding.h"

#define REPLACEMENT 0xfffd
#define BYTE_ORDER_MARK 0xfeff
#define END_OF_FILE_MARK 0x1a
#define SAMPLED_BYTES 1024

static bool is_mostly_ascii(const char *bytes, size_t length, stokeslet_encoding encoding) {
    size_t units = (length < SAMPLED_BYTES ? length : SAMPLED_BYTES) / encoding.unit, ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint64_t character = stokeslet_load_unit(bytes + i * encoding.unit, encoding);
        ascii += character < 0x80 && !stokeslet_is_binary(character);
    }
    return 4 * ascii > 3 * units;
}

stokeslet_encoding stokeslet_guess_encoding(const char *bytes, size_t length) {
    static const stokeslet_encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (length >= wide[i].unit && stokeslet_load_unit(bytes, wide[i]) == BYTE_ORDER_MARK)
            return wide[i];
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (is_mostly_ascii(bytes, length, wide[i]))
            return wide[i];
    return (stokeslet_encoding){1, false};
}

bool stokeslet_is_binary(uint64_t character) {
    return character < ' ' && (character < '\t' || character > '\r') &&
           character != END_OF_FILE_MARK;
}

static bool is_character(uint32_t code) {
    return code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff);
}

size_t stokeslet_utf8_sequence(const char *at, const char *end, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)*at;
    size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead >= 0xf8 || (size_t)(end - at) < length)
        return 0;
    uint32_t code = lead & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3f);
    }
    if (code < least[length] || !is_character(code))
        return 0;
    *character = code;
    return length;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t upper[32] = {
        0x20ac, 0x81,   0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x8d,   0x017d, 0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x9d,   0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? upper[byte - 0x80] : byte;
}

static uint32_t next_character(const char **at, const char *end, stokeslet_encoding encoding) {
    uint32_t code = (uint32_t)stokeslet_load_unit(*at, encoding);
    if (encoding.unit == 1) {
        size_t length = stokeslet_utf8_sequence(*at, end, &code);
        *at += length ? length : 1;
        return length ? code : from_windows_1252((uint8_t)code);
    }
    *at += encoding.unit;
    if (encoding.unit == 2 && code >> 10 == 0xd800 >> 10 && end - *at >= 2) {
        uint32_t low = (uint32_t)stokeslet_load_unit(*at, encoding);
        if (low >> 10 == 0xdc00 >> 10) {
            *at += 2;
            return 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        }
    }
    return is_character(code) ? code : REPLACEMENT;
}

/* 0 for a character that vanishes. */
static uint32_t simplify(uint32_t code) {
    if (code == BYTE_ORDER_MARK || (code >= 0x200b && code <= 0x200f))
        return 0;
    if (stokeslet_is_binary(code) || (code >= 0x7f && code < 0xa0))
        return REPLACEMENT;
    if ((code < ' ' && code != '\t') || code == 0xa0 || (code >= 0x2000 && code <= 0x200a) ||
        code == 0x202f || code == 0x3000)
        return ' ';
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2014))
        return '-';
    if (code >= 0xff0b && code <= 0xff19) /* full-width signs and digits */
        return code - 0xff0b + '+';
    if (code == 0x201c || code == 0x201d)
        return '"';
    return code == 0xd7 ? '*' : code;
}

static char *put_utf8(char *at, uint32_t code) {
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *at++ = (char)(leads[following] | code >> 6 * following);
    while (following--)
        *at++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    return at;
}

size_t stokeslet_decode(const char *at, const char *end, stokeslet_encoding encoding, char *text) {
    end -= (size_t)(end - at) % encoding.unit;
    while (at < end && !stokeslet_load_unit(end - encoding.unit, encoding))
        end -= encoding.unit;
    char *to = text;
    while (at < end) {
        uint32_t code = simplify(next_character(&at, end, encoding));
        if (code)
            to = put_utf8(to, code);
    }
    return (size_t)(to - text);
}
