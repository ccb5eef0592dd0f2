/* Built-in bodies in the place of a file: NAME:KEY=VALUE,... */
#ifndef STOKESLET_MESH_SHAPE_H
#define STOKESLET_MESH_SHAPE_H

#include "mesh/mesh.h"

/* Whether the text starts with a shape's name and a colon. */
bool stokeslet_names_shape(const char *text);

/* For such a text. The body has its true surface, if the shape has one. */
stokeslet_status stokeslet_named_shape(const char *text, stokeslet_run *run, stokeslet_mesh **mesh);

#endif
