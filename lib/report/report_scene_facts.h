/* What the page on a scene holds besides its frames and its tank. */
#ifndef STOKESLET_REPORT_SCENE_FACTS_H
#define STOKESLET_REPORT_SCENE_FACTS_H

#include "report/report_json.h"
#include "scene/scene.h"

/* Its options, boundary and warnings. missed says why its path is inexact, or is "". */
void stokeslet_json_scene(stokeslet_json *json, const stokeslet_scene *scene, const char *missed);
stokeslet_status stokeslet_json_bodies(stokeslet_json *json, const stokeslet_scene *scene);
stokeslet_status stokeslet_json_shapes(stokeslet_json *json, const stokeslet_scene *scene,
                                       stokeslet_run *run);

#endif
