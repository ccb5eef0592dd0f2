/* Flat panels that stand for a true surface, where it shares a problem with facets. */
#ifndef STOKESLET_SOLVE_PANEL_PATCHES_H
#define STOKESLET_SOLVE_PANEL_PATCHES_H

#include "solve/element.h"
#include "solve/panel/set.h"

/* Whether it is cut into facets once, to a roughness, and not fitted anew after cuts. */
bool stokeslet_has_even_facets(const stokeslet_placed_body *body);

static inline bool stokeslet_follows_patch(const stokeslet_placed_body *body,
                                           const stokeslet_panel *panel) {
    return panel->curvature > 0 && body->mesh->curved;
}

/* About the centroid, in units of the radius. So are the roughness, as in mesh/coarsen.h, and the
 * problem's gap. */
stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body, double roughness,
                                        double gap, stokeslet_panel_list *list);

/* Puts the panels of curved bodies where their ranges are, after any cuts. */
void stokeslet_fit_to_patches(const stokeslet_problem *problem, stokeslet_panel_list *list);

/* Where panels of unlike size meet, their planes leave a step of about the larger one's sag. The
 * smaller one's residual shows it, and no cut of that one helps. So this passes such parts of the
 * error to the neighbor, in the direction in which it bends. */
stokeslet_status stokeslet_blame_steps(const stokeslet_problem *problem,
                                       const stokeslet_panel_set *set, const stokeslet_sparse *near,
                                       stokeslet_indicator *parts);

#endif
