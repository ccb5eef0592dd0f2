#include "suggest.h"

#include <ctype.h>
#include <string.h>

#define LONGEST 32

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbors. known is in lower case. */
static size_t edits(const char *typed, size_t m, const char *known, size_t n) {
    size_t d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (!i || !j) {
                d[i][j] = i + j;
                continue;
            }
            size_t replaced = tolower((unsigned char)typed[i - 1]) != known[j - 1];
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + replaced);
            if (i > 1 && j > 1 && typed[i - 1] == known[j - 2] && typed[i - 2] == known[j - 1])
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void suggest(suggestion *found, const char *known) {
    size_t m = strlen(found->typed), n = strlen(known);
    if (m > LONGEST || n > LONGEST)
        return;
    size_t distance = edits(found->typed, m, known, n), near = 1 + m / 4;
    if (m >= 3 && (strstr(known, found->typed) || !strncmp(found->typed, known, n)))
        distance = smaller(distance, near);
    if (distance <= near && (!found->best || distance < found->distance)) {
        found->best = known;
        found->distance = distance;
    }
}
