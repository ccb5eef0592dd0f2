#include "site.h"

#include "poses.h"

static const char *const boundary_names[] = {"none", "wall", "free_surface", "tank"};

static const char *boundary_name(const record *out, stokeslet_boundary boundary) {
    bool spaced = out->style == STYLE_PERSON && boundary == STOKESLET_BOUNDARY_FREE_SURFACE;
    return spaced ? "free surface" : boundary_names[boundary];
}

void describe_boundary(record *out, const arguments *given, const stokeslet_placement *site) {
    const lab *around = given->lab;
    const char *tank = text_of(given, OPT_TANK);
    if (!tank && site->boundary == STOKESLET_BOUNDARY_TANK)
        tank = site->tank;
    record_heading(out, "Surroundings");
    record_text(out, "boundary",
                boundary_name(out, site->placed ? site->boundary : around->boundary));
    record_vector(out, "normal", site->placed ? site->normal : around->normal, 3, NULL);
    record_text(out, "tank", tank);
}

static void describe_pose(record *out, const stokeslet_placement *site) {
    record_vector(out, "tank_lower", site->tank_lower, 3, "m");
    record_vector(out, "tank_upper", site->tank_upper, 3, "m");
    record_number(out, "tank_volume", site->tank_volume, "m^3");
    record_heading(out, "Pose of the origin in the lab");
    record_vector(out, "position", site->pose, 3, "m");
    record_vector(out, "orientation", site->pose + 3, 4, NULL);
    record_number(out, "height", height_above(site->normal, site->pose), "m");
    record_number(out, "gap", site->gap, "m");
}

void describe_site(record *out, const body *loaded) {
    if (loaded->placement.placed || loaded->surroundings)
        describe_boundary(out, loaded->given, &loaded->placement);
    if (loaded->placement.placed)
        describe_pose(out, &loaded->placement);
}
