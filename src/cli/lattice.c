#include "lattice.h"

#include "message.h"

#include <stdlib.h>

#define MOST_POINTS 2e7
/* A point, its results, and their copy in a table. */
#define BYTES_A_POINT 200

lattice lattice_in_box(const double lower[3], const double upper[3], size_t samples) {
    lattice grid = {0};
    for (size_t i = 0; i < 3; i++) {
        grid.corner[i] = lower[i];
        grid.edges[i][i] = upper[i] - lower[i];
        grid.counts[i] = upper[i] == lower[i] ? 1 : samples;
    }
    return grid;
}

void square_or_cube(const arguments *given, const double center[3], double extent, double lower[3],
                    double upper[3]) {
    size_t normal = has(given, OPT_PLANE) ? 2 - given->values[OPT_PLANE].whole : 3;
    for (size_t i = 0; i < 3; i++) {
        lower[i] = center[i] - (i == normal ? 0 : extent);
        upper[i] = center[i] + (i == normal ? 0 : extent);
    }
}

static void place_point(const lattice *grid, size_t index, double point[3]) {
    for (size_t j = 0; j < 3; j++)
        point[j] = grid->corner[j];
    for (size_t edge = 0; edge < 3; edge++) {
        size_t count = grid->counts[edge];
        if (count < 2)
            continue;
        for (size_t j = 0; j < 3; j++)
            point[j] += (double)(index % count) / (double)(count - 1) * grid->edges[edge][j];
        index /= count;
    }
}

int lattice_points(const lattice *grid, const arguments *given, double **points, size_t *count) {
    double total = (double)grid->counts[0] * (double)grid->counts[1] * (double)grid->counts[2];
    size_t limit = given->control.memory_limit;
    double most = limit ? (double)limit / BYTES_A_POINT : MOST_POINTS;
    if (total > most)
        return FAIL(NULL,
                    "%.3g points are over the limit of %.3g: lower --samples or raise "
                    "--memory-limit",
                    total, most);
    *count = (size_t)total;
    *points = calloc(*count, 3 * sizeof **points);
    if (!*points)
        return FAIL(NULL, "out of memory");
    for (size_t i = 0; i < *count; i++)
        place_point(grid, i, *points + 3 * i);
    return EXIT_DONE;
}
