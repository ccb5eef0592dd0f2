/* A model of how a cut divides a panel's error lets one pass make several cuts in a row, which is
 * what grades the panels toward a rim in a few solves. */
#include "solve/panel/refine.h"

#include "core/memory.h"

/* Sides with a higher power are all but flat: halving does as well as grading. */
#define SINGULAR 1.85

/* Far from where the model was checked against a solution, it is not trusted. */
#define MOST_CUTS 5
#define NARROWEST 4e-7
#define BISECTIONS 24

/* Beside a right angle or a sharper edge, the first panels of the calibration's bodies err by two
 * to ten times this, times their length and their width to that power. Too high a guess costs a
 * level. */
#define LEAST_EDGE_ERROR 5e-3
#define RIGHT_ANGLE 1.4

/* A panel, reduced to what the model needs. */
typedef struct piece {
    double errors[2], widths[2];
    float powers[2][2]; /* by direction, at its start and its end */
    bool triangle;
} piece;

typedef struct cut {
    int count;
    double at[4], kept[3]; /* the slices' bounds, and the share of the error that each keeps */
    double gain;
} cut;

/* The slice beside a singular side: thinner for a stronger singularity. A thinner one would leave
 * more error in the next slice than it takes from its own. */
static double edge_share(double power) {
    return 0.2 + 0.18 * (power - 1);
}

/* The shares that slices keep are fitted to the estimates of successive levels on the calibration's
 * bodies. They only steer: a poor one costs a level or some panels, and no accuracy. */
static cut plan_cut(const piece *p, int direction) {
    double start = p->powers[direction][0], end = p->powers[direction][1];
    double smooth = p->triangle                                        ? 0.13
                    : p->widths[direction] > 3 * p->widths[!direction] ? 0.08
                                                                       : 0.055;
    cut c = {2, {0, 0.5, 1}, {smooth, smooth}, 0};
    if (start < SINGULAR && end < SINGULAR) {
        double first = 0.7 * edge_share(start), last = 0.7 * edge_share(end);
        c = (cut){3,
                  {0, first, 1 - last, 1},
                  {0.55 * powf(1.5f * first, start), 0.012 + 0.02 * (start + end - 2),
                   0.55 * powf(1.5f * last, end)},
                  0};
    } else if (start < SINGULAR || end < SINGULAR) {
        int side = end < start;
        double power = side ? end : start, share = edge_share(power);
        c.at[1] = side ? 1 - share : share;
        c.kept[side] = 1.1 * powf(share, power), c.kept[!side] = 0.025 + 0.08 * (power - 1);
    } else {
        c.kept[0] += start < 2 ? 0.03 : 0, c.kept[1] += end < 2 ? 0.03 : 0;
    }
    double kept = 0;
    for (int k = 0; k < c.count; k++)
        kept += c.kept[k];
    if (p->widths[direction] * 0.14 > NARROWEST)
        c.gain = p->errors[direction] * (1 - kept) / (c.count - 1);
    return c;
}

/* Slice k of a cut. */
static piece slice_of(const piece *p, const cut *c, int direction, int k) {
    piece slice = *p;
    double share = c->at[k + 1] - c->at[k], across = share;
    if (p->triangle && direction == 1) {
        /* The error across a triangle lies toward its base, and weighs more on a quadrilateral. */
        double from = 1 - c->at[k], to = 1 - c->at[k + 1];
        slice.triangle = k + 1 == c->count;
        across = (from * from * from - to * to * to) * (slice.triangle ? 1 : 1.7);
        slice.errors[1] *= slice.triangle ? 1 : 1.3;
        slice.widths[0] *= from + to;
    }
    if (fminf(p->powers[!direction][0], p->powers[!direction][1]) < SINGULAR)
        across *= 1.08;
    slice.errors[direction] *= c->kept[k], slice.errors[!direction] *= across;
    slice.widths[direction] *= share;
    if (k > 0)
        slice.powers[direction][0] = STOKESLET_SMOOTH;
    if (k + 1 < c->count)
        slice.powers[direction][1] = STOKESLET_SMOOTH;
    return slice;
}

typedef struct plan {
    double threshold; /* the least gain a new panel must bring */
    double error;
    size_t count;
    stokeslet_panel_list *list; /* NULL: only count */
} plan;

/* The mean of x^(power / 2 - 1) over a slice, with x from a singular side: how the traction goes.
 */
static double stress_between(double power, double from, double to) {
    return power < 2 ? (pow(to, power / 2) - pow(from, power / 2)) / (to - from) : 1;
}

static stokeslet_status divide(plan *out, const piece *p, const stokeslet_panel *panel, int depth) {
    int direction = 0;
    cut c = {0};
    for (int d = 0; d < 2 && depth < MOST_CUTS; d++) {
        if (p->errors[d] <= out->threshold)
            continue;
        cut candidate = plan_cut(p, d);
        if (candidate.gain > c.gain)
            c = candidate, direction = d;
    }
    if (c.gain <= out->threshold) {
        out->error += p->errors[0] + p->errors[1], out->count++;
        return out->list ? stokeslet_panel_list_add(out->list, panel) : STOKESLET_OK;
    }
    for (int k = 0; k < c.count; k++) {
        piece child = slice_of(p, &c, direction, k);
        stokeslet_panel slice;
        if (out->list) {
            slice = stokeslet_panel_slice(panel, direction, c.at[k], c.at[k + 1]);
            slice.stress *=
                (float)(stress_between(p->powers[direction][0], c.at[k], c.at[k + 1]) *
                        stress_between(p->powers[direction][1], 1 - c.at[k + 1], 1 - c.at[k]));
        }
        STOKESLET_TRY(divide(out, &child, out->list ? &slice : panel, depth + 1));
    }
    return STOKESLET_OK;
}

static piece piece_of(const stokeslet_panel *panel, const stokeslet_indicator errors) {
    const vec3 *c = panel->corners;
    double area = vec3_norm(vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1]))) / 2;
    double crests[2];
    crests[0] = fmax(vec3_distance(c[0], c[3]), vec3_distance(c[1], c[2]));
    crests[1] = fmax(vec3_distance(c[0], c[1]), vec3_distance(c[3], c[2]));
    piece p = {.errors = {errors[0], errors[1]},
               .widths = {area / crests[0], area / crests[1]},
               .triangle = vec3_distance(c[2], c[3]) == 0};
    for (int k = 0; k < 4; k++)
        p.powers[k / 2][k % 2] = panel->powers[stokeslet_panel_side(k / 2, k % 2)];
    return p;
}

static stokeslet_status divide_all(const stokeslet_panel *panels, const piece *pieces, size_t count,
                                   plan *out) {
    for (size_t i = 0; i < count; i++) {
        stokeslet_panel panel;
        if (out->list)
            panel = panels[i], panel.parent = (uint32_t)i, panel.stress = 1;
        STOKESLET_TRY(divide(out, pieces + i, &panel, 0));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refine(const stokeslet_panel *panels, size_t count,
                                  const stokeslet_indicator *errors, double share, size_t most,
                                  stokeslet_run *run, stokeslet_panel_list *list) {
    STOKESLET_SCOPED piece *pieces = NULL;
    STOKESLET_NEW(pieces, count);
    double high = 0;
    for (size_t i = 0; i < count; i++) {
        pieces[i] = piece_of(panels + i, errors[i]);
        high += errors[i][0] + errors[i][1];
    }
    double goal = share * high, low = 1e-2 * goal / (double)most;
    for (int step = 0; step < BISECTIONS && high > 1.03 * low; step++) {
        STOKESLET_TRY(stokeslet_run_report(run, "refining", (double)step / BISECTIONS));
        plan trial = {.threshold = sqrt(low * high)};
        STOKESLET_TRY(divide_all(panels, pieces, count, &trial));
        if (trial.error < goal || trial.count > most)
            low = trial.threshold;
        else
            high = trial.threshold;
    }
    /* Panels alike by symmetry are cut all or none; all, if there is room. */
    plan trial = {.threshold = low};
    STOKESLET_TRY(divide_all(panels, pieces, count, &trial));
    return divide_all(panels, pieces, count,
                      &(plan){.threshold = trial.count > most ? high : low, .list = list});
}

double stokeslet_least_edge_error(const stokeslet_panel_list *list) {
    double total = 0;
    for (const stokeslet_panel *panel = list->panels; panel < list->panels + list->count; panel++)
        for (int side = 0; side < 4; side++) {
            double power = panel->powers[side];
            if (power > RIGHT_ANGLE)
                continue;
            double length = vec3_distance(panel->corners[side], panel->corners[(side + 1) % 4]);
            double width = piece_of(panel, (stokeslet_indicator){0}).widths[side % 2 == 0];
            total += LEAST_EDGE_ERROR * length * pow(width, power);
        }
    return total;
}
