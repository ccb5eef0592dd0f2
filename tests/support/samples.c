#include "support/samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const double sample_vertices[4][3] = {
    {0.25, -0.5, 0.125}, {1.75, -0.5, 0.125}, {0.25, 1.5, 0.125}, {0.25, -0.5, 2.625}};
const uint32_t sample_triangles[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
const double sample_radii[4] = {1, 0.75, 1.25, 1.625};

#define A "0.25 -0.5 0.125\n"
#define B "1.75 -0.5 0.125\n"
#define C "0.25 1.5 0.125\n"
#define D "0.25 -0.5 2.625\n"
#define FACES "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
#define FACET(a, b, c)                                                                             \
    "facet normal 0 0 0\nouter loop\nvertex " a "vertex " b "vertex " c "endloop\nendfacet\n"

const char sample_text_stl[] =
    "solid grain\n" FACET(A, C, B) FACET(A, B, D) FACET(A, D, C) FACET(B, C, D) "endsolid grain\n";
const char sample_obj[] =
    "o grain\nv " A "v " B "v " C "v " D "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
const char sample_off[] = "OFF\n4 4 6\n" A B C D FACES;
const char sample_text_ply[] =
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
    "property float z\nelement face 4\nproperty list uchar int vertex_indices\n"
    "end_header\n" A B C D FACES;
const char sample_points[] = A B C D;
const char sample_tensor[] = "3 0 0 0.5 0 0\n0 3.5 0 0 -0.25 0\n0 0 4.5 0 0 1e-2\n"
                             "0.5 0 0 6 0 0\n0 -0.25 0 0 2 0\n0 0 1e-2 0 0 2.5\n";

void sample_append(sample *to, const void *bytes, size_t length) {
    if (to->length + length >= sizeof to->bytes)
        abort();
    memcpy(to->bytes + to->length, bytes, length);
    to->length += length;
    to->bytes[to->length] = 0;
}

sample sample_of(const char *text) {
    sample made = {0};
    sample_append(&made, text, strlen(text));
    return made;
}

static void append_row(sample *to, const char *row, int vertex) {
    static const char keys[] = "xyzrdi";
    const double *at = sample_vertices[vertex], radius = sample_radii[vertex];
    const double values[] = {at[0], at[1], at[2], radius, 2 * radius, vertex + 1};
    for (char number[32]; *row != '>'; row++)
        if (*row == '$')
            sample_append(
                to, number,
                snprintf(number, sizeof number, "%g", values[strchr(keys, *++row) - keys]));
        else
            sample_append(to, row, 1);
    sample_append(to, "\n", 1);
}

sample sample_filled(const char *text) {
    sample made = {0};
    for (; *text; text++) {
        if (*text != '<') {
            sample_append(&made, text, 1);
            continue;
        }
        for (int vertex = 0; vertex < 4; vertex++)
            append_row(&made, text + 1, vertex);
        text = strchr(text, '>');
    }
    return made;
}

static void append_integer(sample *to, uint64_t value, size_t length, bool big_endian) {
    for (size_t i = 0; i < length; i++)
        sample_append(to, &(uint8_t){value >> 8 * (big_endian ? length - 1 - i : i)}, 1);
}

static void append_float(sample *to, float value, bool big_endian) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    append_integer(to, bits, sizeof bits, big_endian);
}

sample sample_binary_stl(const char *header, uint32_t promised, size_t facets) {
    sample made = sample_of(header);
    while (made.length < 80)
        sample_append(&made, " ", 1);
    append_integer(&made, promised, 4, false);
    for (size_t i = 0; i < facets; i++) {
        for (int k = 0; k < 3; k++)
            append_float(&made, 0, false);
        for (int k = 0; k < 9; k++)
            append_float(&made, (float)sample_vertices[sample_triangles[i][k / 3]][k % 3], false);
        append_integer(&made, 0, 2, false);
    }
    return made;
}

/* The first byte of the data is a line feed, and there are properties of no use around the rest. */
sample sample_binary_ply(bool big_endian, const char *line_end) {
    sample made = sample_of("ply\nformat binary_little_endian 1.0\ncomment end_header is below\n"
                            "element vertex 4\nproperty uchar red\nproperty float x\n"
                            "property float y\nproperty float z\nelement face 4\n"
                            "property list uchar short vertex_index\n"
                            "property list int float texcoord\nend_header\n");
    made = sample_replace(made, "little", big_endian ? "big" : "little");
    made = sample_replace(made, "\n", line_end);
    for (int i = 0; i < 4; i++) {
        sample_append(&made, "\n", 1);
        for (int k = 0; k < 3; k++)
            append_float(&made, (float)sample_vertices[i][k], big_endian);
    }
    for (int i = 0; i < 4; i++) {
        append_integer(&made, 3, 1, big_endian);
        for (int k = 0; k < 3; k++)
            append_integer(&made, sample_triangles[i][k], 2, big_endian);
        append_integer(&made, 1, 4, big_endian);
        append_float(&made, 0.5f, big_endian);
    }
    return made;
}

sample sample_replace(sample from, const char *old, const char *replacement) {
    sample made = {0};
    size_t length = strlen(old), found = 0;
    for (size_t i = 0; i < from.length;) {
        if (i + length <= from.length && !memcmp(from.bytes + i, old, length)) {
            sample_append(&made, replacement, strlen(replacement));
            i += length, found++;
        } else {
            sample_append(&made, from.bytes + i++, 1);
        }
    }
    if (!found) /* the test would pass without testing anything */
        abort();
    return made;
}

sample sample_widen(sample from, size_t unit, bool big_endian, bool marked) {
    sample made = {0};
    if (marked)
        append_integer(&made, 0xfeff, unit, big_endian);
    for (size_t i = 0; i < from.length; i++)
        append_integer(&made, (uint8_t)from.bytes[i], unit, big_endian);
    return made;
}
