#include "io/read/particles.h"

#include "core/memory.h"

#include <math.h>

#define SAME_RADIUS 2e-5 /* relative: each may be rounded to six digits, as %g does */

static double radius_from(const stokeslet_layout *layout, const stokeslet_particle *particle,
                          size_t size) {
    return particle->sizes[size] / (layout->sizes[size].is_diameter ? 2 : 1);
}

/* Writes why the particle has no radius, and returns the length of that; 0 if it has one. */
static int find_fault(const stokeslet_layout *layout, const stokeslet_particle *particle,
                      char *fault, size_t room) {
    double first = radius_from(layout, particle, 0);
    for (size_t i = 0; i < layout->size_count; i++) {
        const char *what = layout->sizes[i].is_diameter ? "diameter" : "radius";
        double size = particle->sizes[i];
        if (particle->labels[i])
            return stokeslet_format(fault, room, "the %s '%s' is not a plain number", what,
                                    particle->labels[i]);
        if (!isfinite(size))
            return stokeslet_format(fault, room, "the %s is empty, NaN or infinite", what);
        if (size < 0)
            return stokeslet_format(fault, room, "the %s %g is negative", what, size);
        if (fabs(radius_from(layout, particle, i) - first) > SAME_RADIUS * first)
            return stokeslet_format(fault, room,
                                    "'%s' and '%s' give different radii, and --columns must "
                                    "choose between them",
                                    layout->sizes[0].name, layout->sizes[i].name);
    }
    return 0;
}

stokeslet_status stokeslet_particle_add(stokeslet_soup *soup, const stokeslet_layout *layout,
                                        const stokeslet_particle *particle) {
    if (!layout->size_count || soup->radii_fault[0])
        return stokeslet_soup_add_vertex(soup, particle->center);
    char fault[STOKESLET_NAME_SIZE];
    if (!find_fault(layout, particle, fault, sizeof fault))
        return stokeslet_soup_add_bead(soup, particle->center, radius_from(layout, particle, 0));
    free(soup->radii);
    soup->radii = NULL, soup->radius_capacity = 0;
    stokeslet_format(soup->radii_fault, sizeof soup->radii_fault, "%s %zu: %s", particle->counted,
                     particle->number, fault);
    STOKESLET_TRY(stokeslet_warn(&soup->warnings, "%s; the centers are read without radii",
                                 soup->radii_fault));
    return stokeslet_soup_add_vertex(soup, particle->center);
}

stokeslet_particle stokeslet_particle_of_row(const stokeslet_listing *listing,
                                             const stokeslet_layout *layout, size_t row) {
    const double *values = listing->values + row * listing->width;
    stokeslet_particle particle = {.counted = "line", .number = listing->lines[row]};
    for (int axis = 0; axis < 3; axis++)
        particle.center[axis] = values[layout->axes[axis]];
    for (size_t i = 0; i < layout->size_count; i++) {
        const stokeslet_column *column = &listing->columns[layout->sizes[i].column];
        particle.sizes[i] = values[layout->sizes[i].column];
        if (isnan(particle.sizes[i]) && column->label_line == particle.number)
            particle.labels[i] = column->label;
    }
    return particle;
}

stokeslet_status stokeslet_particles_override(const stokeslet_listing *listing,
                                              const stokeslet_hints *hints, stokeslet_soup *soup,
                                              stokeslet_layout *layout) {
    size_t named = hints->columns.width;
    if (!named)
        return STOKESLET_OK;
    STOKESLET_REQUIRE(named <= listing->width,
                      "--columns has %zu names, but the table has %zu columns", named,
                      listing->width);
    *layout = hints->columns;
    if (named == listing->width)
        return STOKESLET_OK;
    return stokeslet_warn(&soup->warnings,
                          "--columns names the first %zu of %zu columns; the rest are not used",
                          named, listing->width);
}

stokeslet_status stokeslet_particles_check(const stokeslet_listing *listing,
                                           const stokeslet_layout *layout, stokeslet_soup *soup) {
    for (int axis = 0; axis < 3; axis++)
        STOKESLET_TRY(stokeslet_listing_check_finite(listing, layout->axes[axis]));
    if (layout->units_differ)
        STOKESLET_TRY(stokeslet_warn(&soup->warnings,
                                     "'%s' names another unit than the coordinates do, but is not "
                                     "converted: give them all in one unit",
                                     layout->sizes[0].name));
    if (layout->size_count || !layout->near_size.name[0])
        return STOKESLET_OK;
    return stokeslet_warn(&soup->warnings,
                          "the column '%s' is not used: if it holds the size of beads, name it r "
                          "or diameter, in the file or with --columns",
                          layout->near_size.name);
}

stokeslet_status stokeslet_particles_add_rows(const stokeslet_listing *listing,
                                              const stokeslet_layout *layout,
                                              stokeslet_soup *soup) {
    STOKESLET_TRY(stokeslet_particles_check(listing, layout, soup));
    for (size_t row = 0; row < listing->rows; row++) {
        stokeslet_particle particle = stokeslet_particle_of_row(listing, layout, row);
        STOKESLET_TRY(stokeslet_particle_add(soup, layout, &particle));
    }
    soup->format = stokeslet_particles_format(soup);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_particles_warn_of_guess(const stokeslet_listing *listing,
                                                   const stokeslet_layout *layout,
                                                   stokeslet_soup *soup) {
    char size[64] = "with no radius";
    if (layout->size_count)
        stokeslet_format(size, sizeof size, "and column %zu as the %s", layout->sizes[0].column + 1,
                         layout->sizes[0].is_diameter ? "diameter" : "radius");
    return stokeslet_warn(&soup->warnings,
                          "columns %zu, %zu and %zu of %zu are taken as the coordinates, %s; "
                          "--columns can choose others, as in --columns id,x,y,z,r",
                          layout->axes[0] + 1, layout->axes[1] + 1, layout->axes[2] + 1,
                          listing->width, size);
}

stokeslet_status stokeslet_particles_check_frame(const stokeslet_listing *listing, size_t count,
                                                 size_t line, stokeslet_soup *soup) {
    if (listing->rows != count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu promises %zu atoms, but the %s holds %zu", line, count,
                              listing->end_line ? "first frame" : "file", listing->rows);
    if (!count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "line %zu: the first frame has no atoms",
                              line);
    if (!listing->end_line)
        return STOKESLET_OK;
    return stokeslet_warn(&soup->warnings,
                          "only the first frame is read; more frames follow from line %zu",
                          listing->end_line);
}

const char *stokeslet_particles_format(const stokeslet_soup *soup) {
    return soup->radii ? "bead list" : "point list";
}
