/* A stretch of UTF-8 text, not terminated. Nothing here depends on the locale. */
#ifndef STOKESLET_IO_SPAN_H
#define STOKESLET_IO_SPAN_H

#include <stdbool.h>
#include <string.h>

typedef struct span {
    const char *at, *end;
} span;

static inline bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

static inline bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static inline char to_lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static inline bool is_letter(char letter) {
    return to_lower(letter) >= 'a' && to_lower(letter) <= 'z';
}

static inline bool is_one_of(char letter, const char *letters) {
    return letter && strchr(letters, letter);
}

static inline span span_of(const char *string) {
    return (span){string, string + strlen(string)};
}

static inline size_t span_length(span text) {
    return (size_t)(text.end - text.at);
}

static inline bool span_is_empty(span text) {
    return text.at == text.end;
}

/* In any case; prefix is in lower case. */
static inline bool span_starts(span text, const char *prefix) {
    for (; *prefix; prefix++, text.at++)
        if (span_is_empty(text) || to_lower(*text.at) != *prefix)
            return false;
    return true;
}

static inline bool span_is(span text, const char *word) {
    return span_length(text) == strlen(word) && span_starts(text, word);
}

/* In any case. */
static inline bool span_same(span first, span second) {
    while (first.at < first.end && second.at < second.end &&
           to_lower(*first.at) == to_lower(*second.at))
        first.at++, second.at++;
    return span_is_empty(first) && span_is_empty(second);
}

/* Where the words, given in lower case, first occur in any case; else NULL. */
static inline const char *span_find(span text, const char *words) {
    for (; !span_is_empty(text); text.at++)
        if (span_starts(text, words))
            return text.at;
    return NULL;
}

static inline void span_skip_blanks(span *text) {
    while (text->at < text->end && is_blank(*text->at))
        text->at++;
}

static inline span span_trim(span text) {
    span_skip_blanks(&text);
    while (text.at < text.end && is_blank(text.end[-1]))
        text.end--;
    return text;
}

/* Takes the next word off the text; empty at its end. */
static inline span span_word(span *text) {
    span_skip_blanks(text);
    const char *start = text->at;
    while (text->at < text->end && !is_blank(*text->at))
        text->at++;
    return (span){start, text->at};
}

/* Whether the text is one of the words in a list, which spaces separate. */
static inline bool span_is_among(span text, const char *list) {
    for (span words = span_of(list); !span_is_empty(words);) {
        if (span_same(span_word(&words), text))
            return true;
    }
    return false;
}

/* Up to the first such letter, or all of it. */
static inline span span_before(span text, char letter) {
    const char *found = memchr(text.at, letter, span_length(text));
    return (span){text.at, found ? found : text.end};
}

static inline bool span_starts_like_a_number(span text) {
    while (text.at < text.end && is_one_of(*text.at, "+-."))
        text.at++;
    return text.at < text.end && is_digit(*text.at);
}

/* The same, or in brackets, as accountants write a negative one. */
static inline bool span_resembles_a_number(span text) {
    text.at += span_starts(text, "(");
    return span_starts_like_a_number(text);
}

/* The length of as many whole characters as fit in `most` bytes. */
static inline int span_fit(span text, size_t most) {
    size_t length = span_length(text) < most ? span_length(text) : most;
    while (length && length < span_length(text) && (text.at[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

/* Terminates the copy. */
static inline void span_copy(span text, char *string, size_t size) {
    int length = span_fit(text, size - 1);
    memcpy(string, text.at, (size_t)length);
    string[length] = 0;
}

/* The arguments of %.*s, to show the start of a text in a message. */
#define SPAN_QUOTE(text) span_fit(text, 40), (text).at

#endif
