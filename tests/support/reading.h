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
stokeslet_mesh_info info_of(const stokeslet_mesh *mesh);

/* The mesh has a warning with those words; for NULL, none at all. */
void assert_warns(const stokeslet_mesh *mesh, const char *words);

/* The file gives exactly the samples' vertices, and their volume unless it has no triangles. */
void assert_reads(sample file, size_t triangles, const char *warning);
void assert_refused(sample file, const char *words);

#endif
