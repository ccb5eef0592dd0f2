/* Points with or without radii, into a soup. A radius that cannot be used fails nothing: it leaves
 * bare points and the soup's radii_fault, since a solve with a fixed radius does not need it. */
#ifndef STOKESLET_IO_READ_PARTICLES_H
#define STOKESLET_IO_READ_PARTICLES_H

#include "io/read/hints.h"
#include "io/read/listing.h"
#include "mesh/mesh.h"

typedef struct stokeslet_particle {
    double center[3];
    double sizes[STOKESLET_MOST_SIZES];       /* as the layout lists them */
    const char *labels[STOKESLET_MOST_SIZES]; /* the text that stood for a size, or NULL */
    const char *counted;                      /* with the number, its place: "line" 3 */
    size_t number;
} stokeslet_particle;

stokeslet_status stokeslet_particle_add(stokeslet_soup *soup, const stokeslet_layout *layout,
                                        const stokeslet_particle *particle);

stokeslet_particle stokeslet_particle_of_row(const stokeslet_listing *listing,
                                             const stokeslet_layout *layout, size_t row);

/* Puts the caller's columns, if there are any, in the place of the layout. */
stokeslet_status stokeslet_particles_override(const stokeslet_listing *listing,
                                              const stokeslet_hints *hints, stokeslet_soup *soup,
                                              stokeslet_layout *layout);

/* Refuses coordinates that are no finite numbers, and warns of what is doubtful in the names. */
stokeslet_status stokeslet_particles_check(const stokeslet_listing *listing,
                                           const stokeslet_layout *layout, stokeslet_soup *soup);

/* Checks, and adds every row. */
stokeslet_status stokeslet_particles_add_rows(const stokeslet_listing *listing,
                                              const stokeslet_layout *layout, stokeslet_soup *soup);

/* Says which columns are used, where no name settled that. */
stokeslet_status stokeslet_particles_warn_of_guess(const stokeslet_listing *listing,
                                                   const stokeslet_layout *layout,
                                                   stokeslet_soup *soup);

/* For trajectories: refuses a first frame without the `count` atoms that `line` promises, and
 * warns if there are more frames. */
stokeslet_status stokeslet_particles_check_frame(const stokeslet_listing *listing, size_t count,
                                                 size_t line, stokeslet_soup *soup);

/* "bead list" or "point list". */
const char *stokeslet_particles_format(const stokeslet_soup *soup);

#endif
