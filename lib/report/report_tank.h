/* A tank as a page draws it: few enough triangles to turn smoothly. */
#ifndef STOKESLET_REPORT_TANK_H
#define STOKESLET_REPORT_TANK_H

#include "io/write/display.h"
#include "report/report_frames.h"
#include "report/report_json.h"

typedef struct stokeslet_tank_picture {
    vec3 center;   /* in the lab, in the tensor's lengths */
    double radius; /* the same lengths */
    stokeslet_display surface;
    /* Where its triangles lie visibly off a true surface: all of it again, as quadrilaterals that
     * are finer toward the path. quad_count x 4 x 3, measured like its nodes. */
    double *quads;
    size_t quad_count;
} stokeslet_tank_picture;

/* scale is the tensor's lengths over the tank's. Release the picture even after a failure. */
stokeslet_status stokeslet_tank_picture_make(const stokeslet_mesh *tank, double scale,
                                             const stokeslet_frames *path, double body_radius,
                                             stokeslet_run *run, stokeslet_tank_picture *picture);
void stokeslet_tank_picture_release(stokeslet_tank_picture *picture);

void stokeslet_json_tank(stokeslet_json *json, const stokeslet_tank_picture *picture);

#endif
