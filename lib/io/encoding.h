/* Text as any system saves it, turned into plain UTF-8. */
#ifndef STOKESLET_IO_ENCODING_H
#define STOKESLET_IO_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most that one byte grows to. */
#define STOKESLET_DECODED_GROWTH 3

typedef struct stokeslet_encoding {
    size_t unit; /* bytes: 1 for UTF-8 and code pages, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
} stokeslet_encoding;

/* The unsigned integer in the next encoding.unit bytes, at most 8. */
static inline uint64_t stokeslet_load_unit(const char *at, stokeslet_encoding encoding) {
    uint64_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        value = value << 8 | (uint8_t)at[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

/* From the byte-order mark, or else from where the zero bytes are. */
stokeslet_encoding stokeslet_guess_encoding(const char *bytes, size_t length);

/* Whether a character is one that no text holds. */
bool stokeslet_is_binary(uint64_t character);

/* The length of the valid UTF-8 sequence of several bytes that starts there, or 0. */
size_t stokeslet_utf8_sequence(const char *at, const char *end, uint32_t *character);

/* Returns the length of the result. Bytes that are not UTF-8 are taken as Windows-1252. Byte-order
 * marks and final zeros vanish, typographic spaces and signs become ASCII, and control characters
 * become U+FFFD. */
size_t stokeslet_decode(const char *at, const char *end, stokeslet_encoding encoding, char *text);

#endif
