/* Times reading, repairing, remeshing and coarsening a scan, for each size given in millions of
 * facets. Each size runs in a process of its own, so that its peak memory is its own. */
#include "mesh/coarsen.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define NODES 10000
#define ROUGHNESS 1e-4

typedef struct figures {
    double read, remesh, megabytes, coarsen; /* seconds, but for megabytes */
} figures;

/* A ring with bumps, whose facets are all about the same size. */
static void place_corner(size_t i, size_t j, size_t rows, float *corner) {
    double u = 2 * M_PI * (i % (2 * rows)) / (2 * rows), v = 2 * M_PI * (j % rows) / rows;
    double tube = 0.45 + 0.03 * sin(7 * u) * cos(5 * v);
    corner[0] = (float)((1 + tube * cos(v)) * cos(u));
    corner[1] = (float)((1 + tube * cos(v)) * sin(u));
    corner[2] = (float)(tube * sin(v));
}

/* Binary STL, on a little-endian machine. */
static bool write_scan(FILE *file, size_t rows) {
    static const size_t steps[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
    uint32_t header[21] = {[20] = 4 * rows * rows};
    bool written = fwrite(header, sizeof header, 1, file);
    for (size_t t = 0; written && t < header[20]; t++) {
        float record[13] = {0};
        for (size_t k = 0; k < 3; k++)
            place_corner(t / 2 / rows + steps[t % 2][k][0], t / 2 % rows + steps[t % 2][k][1], rows,
                         record + 3 + 3 * k);
        written = fwrite(record, 50, 1, file);
    }
    return written && !fflush(file);
}

static stokeslet_status measure(const char *path, figures *taken) {
    stokeslet_run run;
    stokeslet_mesh *mesh, *remeshed;
    stokeslet_surface surface;
    struct rusage usage;
    STOKESLET_TRY(stokeslet_run_start(&run, NULL));
    STOKESLET_TRY(stokeslet_mesh_read(path, NULL, &mesh));
    taken->read = stokeslet_run_seconds(&run);
    STOKESLET_TRY(stokeslet_mesh_remesh(mesh, NODES, NULL, &remeshed));
    taken->remesh = stokeslet_run_seconds(&run) - taken->read;
    getrusage(RUSAGE_SELF, &usage);
    taken->megabytes = usage.ru_maxrss * 1024e-6;
    STOKESLET_TRY(stokeslet_coarsen(mesh, ROUGHNESS, &run, &surface));
    taken->coarsen = stokeslet_run_seconds(&run) - taken->read - taken->remesh;
    return STOKESLET_OK;
}

static bool measure_in_child(const char *path, figures *taken) {
    int ends[2], status = 1;
    if (pipe(ends))
        return false;
    pid_t child = fork();
    if (child == 0) {
        if (measure(path, taken) >= 0)
            _exit(write(ends[1], taken, sizeof *taken) != sizeof *taken);
        fprintf(stderr, "%s\n", stokeslet_error_message());
        _exit(1);
    }
    close(ends[1]);
    bool received = read(ends[0], taken, sizeof *taken) == sizeof *taken;
    close(ends[0]);
    return child > 0 && waitpid(child, &status, 0) == child && received;
}

static bool measure_size(const char *path, double millions, figures *per_million) {
    FILE *file = millions >= 0.001 && millions <= 100 ? fopen(path, "wb") : NULL;
    if (!file)
        return false;
    size_t rows = (size_t)sqrt(millions * 1e6 / 4);
    figures taken;
    bool done = write_scan(file, rows) && measure_in_child(path, &taken);
    fclose(file);
    remove(path);
    if (done)
        *per_million = (figures){taken.read / millions, taken.remesh / millions,
                                 taken.megabytes / millions, taken.coarsen / millions};
    return done;
}

int main(int count, char **arguments) {
    if (count < 3) {
        fprintf(stderr, "usage: %s SCRATCH_FILE MILLIONS...\n", arguments[0]);
        return 2;
    }
    printf("For each million facets (remeshing to %d nodes):\n", NODES);
    printf("%9s %14s %9s %8s %8s %10s\n", "millions", "read+repair s", "remesh s", "both s",
           "peak MB", "coarsen s");
    figures first = {0}, last = {0};
    for (int i = 2; i < count; i++) {
        if (!measure_size(arguments[1], strtod(arguments[i], NULL), &last)) {
            fprintf(stderr, "could not measure %s million facets\n", arguments[i]);
            return 1;
        }
        first = i == 2 ? last : first;
        printf("%9s %14.2f %9.2f %8.2f %8.0f %10.2f\n", arguments[i], last.read, last.remesh,
               last.read + last.remesh, last.megabytes, last.coarsen);
        fflush(stdout);
    }
    printf("Last size over first, 1 if in proportion: time %.2f, memory %.2f\n",
           (last.read + last.remesh) / (first.read + first.remesh),
           last.megabytes / first.megabytes);
    return 0;
}
