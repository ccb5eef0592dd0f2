/* What the suites of the readers assert. */
#ifndef TESTS_SUPPORT_READING_H
#define TESTS_SUPPORT_READING_H

#include "support/samples.h"
#include "support/suite.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A change to a sample's text, and words of the refusal or warning that it is to cause, or NULL. */
typedef struct edit {
    const char *old, *replacement, *words;
} edit;

sample edited(const char *text, edit change);
sample contents_of(const char *path);
stokeslet_mesh *parsed(sample file);

/* With a file name and a list of columns, either of which may be NULL. */
stokeslet_status parse_as(sample file, const char *name, const char *columns,
                          stokeslet_mesh **mesh);
stokeslet_mesh *parsed_as(sample file, const char *name, const char *columns);

stokeslet_mesh_info info_of(const stokeslet_mesh *mesh);

/* The mesh has a warning with those words; for NULL, none at all. */
void assert_warns(const stokeslet_mesh *mesh, const char *words);

/* The file gives exactly the samples' vertices, and their volume unless it has no triangles. */
void assert_reads(sample file, size_t triangles, const char *warning);

/* The mesh has the samples' vertices in their order, with their radii or with none. Frees it. */
void assert_particles(stokeslet_mesh *mesh, bool has_radii, const char *warning);

/* A file of the samples' points or beads, and words of the warning that it is to cause, or NULL. */
typedef struct particle_file {
    const char *text, *name, *columns, *warning;
} particle_file;

void assert_points(particle_file file);
void assert_beads(particle_file file);

void assert_refused(sample file, const char *words);

#endif
