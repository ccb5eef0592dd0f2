/* What a placed tensor tells of its site, and what it may not be used for. */
#include "mobility/mobility.h"

#include <string.h>

static const char *const boundary_names[] = {"in endless fluid", "beside a wall",
                                             "beside a free surface", "in a tank"};

stokeslet_status stokeslet_require_unplaced(const stokeslet_mobility *mobility, const char *use) {
    const stokeslet_site *site = &mobility->record.site;
    STOKESLET_REQUIRE(!site->placed,
                      "this tensor holds at one pose %s alone, so it cannot be used for %s: start "
                      "from the body itself",
                      boundary_names[site->boundary], use);
    return STOKESLET_OK;
}

static void describe_hindrance(const double matrix[36], stokeslet_placement *placement) {
    double a[9];
    stokeslet_block_of(matrix, STOKESLET_BLOCK_A, a);
    for (size_t k = 0; k < 3; k++)
        placement->speed_ratios[k] = matrix[7 * k] / placement->unbounded[7 * k];
    vec3 normal = vec3_load(placement->normal);
    placement->normal_mobility = vec3_dot(normal, mat3_apply(a, normal));
    placement->parallel_mobility = (a[0] + a[4] + a[8] - placement->normal_mobility) / 2;
}

stokeslet_status stokeslet_mobility_get_placement(const stokeslet_mobility *mobility,
                                                  stokeslet_placement *placement) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    const stokeslet_site *site =
        mobility->record.site.placed ? &mobility->record.site : &stokeslet_blank_record.site;
    stokeslet_placement ours = {.placed = site->placed,
                                .boundary = site->boundary,
                                .gap = site->gap,
                                .tank = site->tank,
                                .tank_volume = site->tank_volume};
    memcpy(ours.pose, site->pose, sizeof ours.pose);
    memcpy(ours.normal, site->normal, sizeof ours.normal);
    memcpy(ours.tank_lower, site->tank_lower, sizeof ours.tank_lower);
    memcpy(ours.tank_upper, site->tank_upper, sizeof ours.tank_upper);
    for (size_t k = 0; k < 36; k++)
        ours.unbounded[k] = site->placed ? site->unbounded[k] : NAN;
    describe_hindrance(mobility->record.tensor.matrix, &ours);
    return stokeslet_struct_out(placement, &ours, sizeof ours, "placement");
}
