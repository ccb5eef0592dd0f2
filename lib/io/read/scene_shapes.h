/* The shapes that a scene's table names. */
#ifndef STOKESLET_IO_READ_SCENE_SHAPES_H
#define STOKESLET_IO_READ_SCENE_SHAPES_H

#include "io/read/scene_table.h"

#include <stokeslet_scene.h>

/* Reads each distinct file once, from the folder of the table's path, and adds it to the scene in
 * the order of the rows. shapes gets each row's. */
stokeslet_status stokeslet_scene_add_named_shapes(stokeslet_scene *scene,
                                                  const stokeslet_scene_table *table,
                                                  const char *path, stokeslet_run *run,
                                                  size_t *shapes);

#endif
