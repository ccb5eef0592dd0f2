/* One small body as files of each format, and ways to spoil them. */
#ifndef TESTS_SUPPORT_SAMPLES_H
#define TESTS_SUPPORT_SAMPLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The tetrahedron that every sample holds: legs of 1.5, 2 and 2.5 from a corner at
 * (0.25, -0.5, 0.125), wound outward. */
extern const double sample_vertices[4][3];
extern const uint32_t sample_triangles[4][3];
#define SAMPLE_VOLUME 1.25

/* For beads on its vertices, which then overlap without nesting. */
extern const double sample_radii[4];

/* A zero follows the bytes. */
typedef struct sample {
    char bytes[4096];
    size_t length;
} sample;

extern const char sample_text_stl[], sample_obj[], sample_off[], sample_text_ply[];
extern const char sample_points[], sample_tensor[];

sample sample_of(const char *text);

/* The text with each <row> written once for each vertex, and in it $x, $y, $z, the radius $r, the
 * diameter $d and the number $i, from 1, filled in. */
sample sample_filled(const char *text);

/* The first `facets` facets, under a header that promises that many. */
sample sample_binary_stl(const char *header, uint32_t promised, size_t facets);
sample sample_binary_ply(bool big_endian, const char *line_end);

void sample_append(sample *to, const void *bytes, size_t length);

/* Replaces every occurrence. */
sample sample_replace(sample from, const char *old, const char *replacement);

/* From Latin-1 to UTF-16 (unit 2) or UTF-32 (unit 4). */
sample sample_widen(sample from, size_t unit, bool big_endian, bool marked);

#endif
