/* A model of how a cut divides a panel's error lets one pass make several cuts in a row, which is
 * what grades the panels toward a rim in a few solves. */
#include "solve/panel/refine.h"

/* Sides with a higher power are all but flat: halving does as well as grading. */
#define SINGULAR 1.85

/* Far from where the model was checked against a solution, it is not trusted. */
#define MOST_CUTS 5
#define NARROWEST 4e-7
#define BISECTIONS 24

/* A panel, reduced to what the model needs. */
typedef struct piece {
    double errors[2], widths[2];
    float powers[2][2]; /* by direction, at its start and its end */
} piece;

typedef struct cut {
    int count;
    double at[4], kept[3]; /* the slices' bounds, and the share of the error that each keeps */
    double gain;
} cut;

/* The slice beside a singular side: thinner for a stronger singularity. */
static double edge_share(double power) {
    return 0.2 + 0.18 * (power - 1);
}

static cut plan_cut(const piece *p, int direction) {
    double start = p->powers[direction][0], end = p->powers[direction][1];
    cut c = {2, {0, 0.5, 1}, {0.125, 0.125}, 0};
    if (start < SINGULAR && end < SINGULAR) {
        double first = 0.7 * edge_share(start), last = 0.7 * edge_share(end);
        c = (cut){3,
                  {0, first, 1 - last, 1},
                  {0.5 * pow(1.5 * first, start), 0.02 + 0.04 * (start + end - 2),
                   0.5 * pow(1.5 * last, end)},
                  0};
    } else if (start < SINGULAR || end < SINGULAR) {
        int side = end < start;
        double power = side ? end : start, share = edge_share(power);
        c.at[1] = side ? 1 - share : share;
        c.kept[side] = pow(share, power), c.kept[!side] = 0.04 + 0.15 * (power - 1);
    } else {
        c.kept[0] = start < 2 ? 0.15 : 0.125, c.kept[1] = end < 2 ? 0.15 : 0.125;
    }
    double kept = 0;
    for (int k = 0; k < c.count; k++)
        kept += c.kept[k];
    if (p->widths[direction] * 0.14 > NARROWEST)
        c.gain = p->errors[direction] * (1 - kept) / (c.count - 1);
    return c;
}

typedef struct plan {
    double threshold; /* the least gain a new panel must bring */
    double error;
    size_t count;
    stokeslet_panel_list *list; /* NULL: only count */
} plan;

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
        piece child = *p;
        double share = c.at[k + 1] - c.at[k];
        child.errors[direction] *= c.kept[k], child.errors[!direction] *= share;
        child.widths[direction] *= share;
        if (k > 0)
            child.powers[direction][0] = STOKESLET_SMOOTH;
        if (k + 1 < c.count)
            child.powers[direction][1] = STOKESLET_SMOOTH;
        stokeslet_panel slice;
        if (out->list)
            slice = stokeslet_panel_slice(panel, direction, c.at[k], c.at[k + 1]);
        STOKESLET_TRY(divide(out, &child, out->list ? &slice : panel, depth + 1));
    }
    return STOKESLET_OK;
}

static stokeslet_status divide_all(const stokeslet_panel_set *set,
                                   const stokeslet_indicator *errors, plan *out) {
    for (size_t i = 0; i < set->count; i++) {
        stokeslet_panel panel = set->panels[i];
        panel.parent = (uint32_t)i;
        piece p;
        for (int d = 0; d < 2; d++) {
            p.errors[d] = errors[i][d];
            p.widths[d] = set->geometry[i].area / set->geometry[i].lengths[!d];
            for (int end = 0; end < 2; end++)
                p.powers[d][end] = panel.powers[stokeslet_panel_side(d, end)];
        }
        STOKESLET_TRY(divide(out, &p, &panel, 0));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refine(const stokeslet_panel_set *set, const stokeslet_indicator *errors,
                                  double share, size_t most, stokeslet_run *run,
                                  stokeslet_panel_list *list) {
    double high = 0;
    for (size_t i = 0; i < set->count; i++)
        high += errors[i][0] + errors[i][1];
    double goal = share * high, low = 1e-3 * goal / (double)most;
    for (int step = 0; step < BISECTIONS && high > 1.01 * low; step++) {
        STOKESLET_TRY(stokeslet_run_report(run, "refining", (double)step / BISECTIONS));
        plan trial = {.threshold = sqrt(low * high)};
        STOKESLET_TRY(divide_all(set, errors, &trial));
        if (trial.error < goal || trial.count > most)
            low = trial.threshold;
        else
            high = trial.threshold;
    }
    /* Panels alike by symmetry are cut all or none; all, if there is room. */
    plan trial = {.threshold = low};
    STOKESLET_TRY(divide_all(set, errors, &trial));
    return divide_all(set, errors,
                      &(plan){.threshold = trial.count > most ? high : low, .list = list});
}
