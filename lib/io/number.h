/* Numbers to and from text, exactly and under any locale. */
#ifndef STOKESLET_IO_NUMBER_H
#define STOKESLET_IO_NUMBER_H

#include <stddef.h>

#define STOKESLET_NUMBER_SIZE 32

/* Reads the correctly rounded number at the start of text. Takes a point or a comma as its decimal
 * mark, which goes to *mark (0: none); an exponent after E, D, *^ or *10^; and the spellings of
 * NaN and infinity. Returns where the number ends, or NULL if there is none. */
const char *stokeslet_number_scan(const char *text, const char *end, double *number, char *mark);

/* Writes few digits that read back as the same bits, and a terminator. Returns the length. */
size_t stokeslet_number_print(double number, char text[STOKESLET_NUMBER_SIZE]);

#endif
