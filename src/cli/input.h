/* Input files. Every function gives an exit status. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "arguments.h"

/* file_name, if not NULL, stands in for the path where the extension matters. */
int read_mesh(const arguments *given, const char *path, const char *file_name,
              stokeslet_mesh **mesh);

/* Reads a mesh or else a saved tensor, and sets only that one's handle. */
int read_mesh_or_tensor(const arguments *given, const char *path,
                        const stokeslet_mobility_options *options, stokeslet_mesh **mesh,
                        stokeslet_mobility **tensor);

/* Replaces the mesh if --smooth is given. The caller frees *mesh even after a failure. */
int smooth_on_request(const arguments *given, const char *path, stokeslet_mesh **mesh);

/* Reads the columns of a table by their names (which end at NULL), or in order if it has just that
 * many. The caller frees *values. */
int read_columns(const char *path, const char *const *names, double **values, size_t *rows);

/* Runs one on each operand in turn, whatever became of the last, and gives the gravest status. */
int for_each_input(const arguments *given, int (*one)(const arguments *given, const char *path));

#endif
