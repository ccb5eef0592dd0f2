/* The boundary of a basin is made of the orbits that end in a saddle, so its area is a line
 * integral along them, followed back in time to the two sources. Where they wind into a source for
 * thousands of turns, they bound a strip that takes the same share of every turn, and the rest of
 * its area follows from that share. */
#include "motion/basin.h"

#define CROSSINGS 14
/* As shares of the distance between fixed points: the start off a saddle, and arrival. */
#define DEPARTURE 1e-6
#define ARRIVAL 1e-3
#define SLACK 1e-3

typedef struct separatrix {
    size_t source, crossings;
    double places[CROSSINGS]; /* on the source's section */
    double areas[CROSSINGS];  /* swept up to each crossing and then straight to the source */
    double area;              /* the same, to where it was followed */
    double sign;              /* in the boundary, run with the basin on its left; 0: not in it */
} separatrix;

typedef struct landscape {
    double backward[9];
    stokeslet_well sources[2];
    vec3 apex; /* opposite a point outside the basin, where swept areas are singular */
} landscape;

static double clearance(const stokeslet_well *well) {
    return fmin(well->section.length, M_PI - well->section.length);
}

static void note_crossing(const landscape *land, size_t source, const stokeslet_piece *whole,
                          double swept, separatrix *line) {
    const stokeslet_section *section = &land->sources[source].section;
    stokeslet_piece piece = *whole;
    double place;
    if (!stokeslet_piece_cut(&piece, section, -1, &place))
        return;
    if (line->source != source)
        line->crossings = 0;
    line->source = source;
    line->area = swept + stokeslet_piece_area(&piece, land->apex) +
                 stokeslet_spherical_area(land->apex, piece.end, section->start);
    line->places[line->crossings] = place;
    line->areas[line->crossings++] = line->area;
}

static bool follow(const landscape *land, vec3 start, separatrix *line) {
    stokeslet_piece piece = {.end = start};
    double swept = 0;
    *line = (separatrix){0};
    for (int i = 0; i < STOKESLET_MOST_PIECES; i++) {
        stokeslet_piece_from(land->backward, piece.end, &piece);
        double after = swept + stokeslet_piece_area(&piece, land->apex);
        for (size_t source = 0; source < 2; source++) {
            const stokeslet_well *well = &land->sources[source];
            note_crossing(land, source, &piece, swept, line);
            if (line->crossings == CROSSINGS)
                return true;
            vec3 center = well->section.start;
            if (!well->cycles && vec3_distance(piece.end, center) < ARRIVAL * clearance(well)) {
                after += stokeslet_spherical_area(land->apex, piece.end, center);
                *line = (separatrix){.source = source, .area = after};
                return true;
            }
        }
        swept = after;
    }
    return false;
}

/* Where x lies in a sequence that has it between values[1] and values[2], as a share of that step:
 * inverse quadratic interpolation. */
static double phase_of(double x, const double values[3]) {
    double before = values[0] - values[1], after = values[2] - values[1], u = x - values[1];
    double phase = u * (u - before) / (after * (after - before)) -
                   u * (u - after) / (before * (before - after));
    return fmin(1, fmax(0, phase));
}

/* What two lines that wind into one source add to the boundary integral. The basin lies just
 * inside `outer`. */
static double strip_area(const separatrix *outer, const separatrix *inner, double core) {
    size_t i = 0, j = 0;
    while (j < CROSSINGS / 2 && inner->places[j] >= outer->places[0])
        j++;
    while (j == 0 && i < CROSSINGS / 2 && outer->places[i + 1] > inner->places[0])
        i++;
    size_t onward = CROSSINGS - 2 - (i > j ? i : j);
    i += onward, j += onward;
    double share = phase_of(inner->places[j], outer->places + i - 1);
    double earlier = fabs(remainder(outer->areas[i] - outer->areas[i - 1], 4 * M_PI));
    double later = fabs(remainder(outer->areas[i + 1] - outer->areas[i], 4 * M_PI));
    /* By Euler-Maclaurin, the strip's remaining turns add up to its share of this area. */
    double enclosed = later + (earlier - later) * (1 - share) / 2;
    return outer->sign * outer->areas[i] + inner->sign * inner->areas[j] +
           share * (enclosed - core);
}

/* What the lines that go back to one source add. `drains` is whether it feeds the basin, for the
 * case that it feeds one alone. */
static double source_area(const stokeslet_well *well, size_t source, const separatrix lines[4],
                          bool drains) {
    const separatrix *arriving = NULL, *leaving = NULL;
    for (size_t k = 0; k < 4; k++)
        if (lines[k].source == source && lines[k].sign != 0) {
            const separatrix **slot = lines[k].sign > 0 ? &arriving : &leaving;
            if (*slot)
                return NAN;
            *slot = &lines[k];
        }
    if (!arriving && !leaving)
        return drains ? -stokeslet_well_area(well) : 0;
    if (!arriving || !leaving)
        return NAN;
    if (arriving->crossings < CROSSINGS || leaving->crossings < CROSSINGS)
        return arriving->area - leaving->area;
    const stokeslet_section *section = &well->section;
    bool counterclockwise =
        vec3_dot(vec3_cross(section->start, section->toward), section->normal) < 0;
    return counterclockwise ? strip_area(arriving, leaving, stokeslet_well_area(well))
                            : strip_area(leaving, arriving, stokeslet_well_area(well));
}

double stokeslet_basin_area(const double p[9], const stokeslet_well sinks[2], vec3 saddle) {
    landscape land = {
        .sources = {stokeslet_well_antipode(sinks), stokeslet_well_antipode(sinks + 1)}};
    land.apex = land.sources[1].section.start;
    for (size_t i = 0; i < 9; i++)
        land.backward[i] = -p[i];
    vec3 saddles[2] = {saddle, vec3_scale(saddle, -1)}, inflows[2];
    separatrix lines[4]; /* for each saddle, from along its inflow and from against it */
    double departure = DEPARTURE * fmin(clearance(sinks), clearance(sinks + 1));
    for (size_t k = 0; k < 4; k++) {
        stokeslet_tangent_map map = stokeslet_linearize(p, saddles[k / 2]);
        inflows[k / 2] = stokeslet_stable_direction(&map);
        vec3 start =
            vec3_add_scaled(saddles[k / 2], k % 2 ? -departure : departure, inflows[k / 2]);
        if (!follow(&land, vec3_unit(start), &lines[k]))
            return NAN;
    }
    /* What leaves one saddle is the antipode of what arrives at the other. */
    bool drains = false;
    for (size_t i = 0; i < 2; i++) {
        bool ahead = lines[2 * (1 - i) + 1].source == 0, behind = lines[2 * (1 - i)].source == 0;
        double left = vec3_dot(vec3_cross(saddles[i], inflows[i]), inflows[1 - i]);
        lines[2 * i].sign = copysign(1, left) * (ahead - behind);
        lines[2 * i + 1].sign = -lines[2 * i].sign;
        drains |= ahead && behind;
    }
    double share = 0;
    for (size_t source = 0; source < 2; source++)
        share += source_area(&land.sources[source], source, lines, drains) / (4 * M_PI);
    /* A chord that passes the singular point on the wrong side adds a whole sphere. */
    if (share < -SLACK || share > 1 + SLACK)
        share -= floor(share);
    return isnan(share) ? NAN : 4 * M_PI * fmin(1, fmax(0, share));
}
