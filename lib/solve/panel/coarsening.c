#include "solve/panel/coarsening.h"

#include "core/memory.h"
#include "solve/panel/spheres.h"

/* Up to the first count, triangles are solved for as they are. Up to the second, there is little to
 * save, so little is risked. */
#define FEW_TRIANGLES 300
#define MANY_TRIANGLES 2000

/* This trades triangles for the room that is left to refine in: on the calibration's smooth bodies
 * it costs about 0.4 of the tolerance. */
#define ROUGHNESS_PER_TOLERANCE 0.055

/* A sheet's stresses crowd to its rim as it is refined, and its cost doubles or triples. */
#define SHEET_SHARE 0.4

/* A wall with ripples acts like a flat one farther out, by pi / 2 times their mean |height x slope|
 * for a flow along them and pi times for a flow across. */
#define RIPPLE_SHIFT 2.5

double stokeslet_first_roughness(const stokeslet_mesh *mesh, double tolerance) {
    const stokeslet_mesh_info *info = &mesh->info;
    if (info->triangles <= FEW_TRIANGLES)
        return 0;
    /* Thin bodies have higher stresses. Both are 1 for a sphere; the second is NaN for a sheet. */
    double area = info->wetted_area / (4 * M_PI * info->radius * info->radius);
    double thickness = 3 * info->volume / info->wetted_area / info->radius;
    double worth = fmin((double)info->triangles / MANY_TRIANGLES, 1);
    return ROUGHNESS_PER_TOLERANCE * tolerance * worth *
           (isnan(thickness) ? SHEET_SHARE * fmin(area, 1) : fmin(fmax(area, thickness), 1));
}

bool stokeslet_is_coarsened(const stokeslet_panel_set *set) {
    for (size_t i = 0; i < set->count; i++)
        if (set->panels[i].departure > 0 || set->panels[i].rim_shift > 0)
            return true;
    return false;
}

/* Hadamard: moving a wall out by d raises the resistance by d times its shear stress squared. */
stokeslet_status stokeslet_geometry_error(const stokeslet_panel_work *work,
                                          const stokeslet_panel_level *level, double *error) {
    size_t m = level->columns;
    STOKESLET_SCOPED double *moved = NULL;
    STOKESLET_SCOPED double *rippled = NULL;
    STOKESLET_SCOPED vec3 *shear = NULL;
    STOKESLET_NEW(moved, m * m);
    STOKESLET_NEW(rippled, m * m);
    STOKESLET_NEW(shear, m);
    for (size_t i = 0; i < level->set.count; i++) {
        const stokeslet_panel_geometry *g = level->set.geometry + i;
        const stokeslet_panel *panel = level->set.panels + i;
        const double *force = level->forces + 3 * m * i;
        for (size_t k = 0; k < m && panel->departure > 0; k++) {
            shear[k] = vec3_cross(g->normal, (vec3){force[k], force[m + k], force[2 * m + k]});
            for (size_t l = 0; l <= k; l++) {
                double product = vec3_dot(shear[k], shear[l]) / g->area;
                moved[k * m + l] += panel->offset * product;
                rippled[k * m + l] += panel->roughness * product;
                moved[l * m + k] = moved[k * m + l], rippled[l * m + k] = rippled[k * m + l];
            }
        }
    }
    STOKESLET_TRY(stokeslet_small_bead_error(work, error));
    *error += stokeslet_yardstick_measure(work->yardstick, moved) +
              RIPPLE_SHIFT * stokeslet_yardstick_measure(work->yardstick, rippled);
    return STOKESLET_OK;
}
