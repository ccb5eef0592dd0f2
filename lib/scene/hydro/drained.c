#include "scene/hydro/drained.h"

#include "core/memory.h"

#define NONE SIZE_MAX

/* Of a constraint's own mobility. Contacts may contradict each other a little, and get more. */
#define RIGID_COMPLIANCE 1e-11
#define CONTACT_COMPLIANCE 1e-7

/* The acting constraints of each body: 2 k + end stands for that end of constraint k. */
typedef struct incidence {
    size_t *first, *next; /* of a body, and after an end */
    size_t *places;       /* of each constraint in the order */
} incidence;

static void incidence_release(incidence *lists) {
    free(lists->first);
    free(lists->next);
    free(lists->places);
}

static stokeslet_status list_ends(size_t bodies, const stokeslet_constraint *constraints,
                                  const bool *acting, size_t count, incidence *lists) {
    STOKESLET_NEW(lists->first, bodies);
    STOKESLET_NEW(lists->next, 2 * count);
    STOKESLET_NEW(lists->places, count);
    for (size_t b = 0; b < bodies; b++)
        lists->first[b] = NONE;
    for (size_t k = count; k-- > 0;) {
        lists->places[k] = NONE;
        for (int end = 0; acting[k] && end < stokeslet_constraint_ends(constraints + k); end++) {
            size_t *first = lists->first + constraints[k].bodies[end];
            lists->next[2 * k + end] = *first, *first = 2 * k + end;
        }
    }
    return STOKESLET_OK;
}

/* Breadth first, as in Cuthill and McKee's method, which keeps the outline narrow. */
static stokeslet_status order_constraints(size_t bodies, const stokeslet_constraint *constraints,
                                          incidence *lists, stokeslet_drained *drained) {
    STOKESLET_SCOPED size_t *queue = NULL;
    STOKESLET_SCOPED bool *seen = NULL;
    STOKESLET_NEW(queue, bodies);
    STOKESLET_NEW(seen, bodies);
    for (size_t root = 0, head = 0, tail = 0; root < bodies; root++) {
        if (!seen[root])
            seen[queue[tail++] = root] = true;
        for (; head < tail; head++)
            for (size_t at = lists->first[queue[head]]; at != NONE; at = lists->next[at]) {
                uint32_t other = constraints[at / 2].bodies[!(at % 2)];
                if (lists->places[at / 2] == NONE)
                    drained->order[lists->places[at / 2] = drained->count++] = at / 2;
                if (other != STOKESLET_NO_BODY && !seen[other])
                    seen[queue[tail++] = other] = true;
            }
    }
    return STOKESLET_OK;
}

static double mobility_between(const double *block, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < 36; k++)
        sum += a[k / 6] * block[k] * b[k % 6];
    return sum;
}

/* With no factor yet, it only finds how far back the row reaches. */
static size_t fill_row(const stokeslet_response *response, const stokeslet_constraint *constraints,
                       const incidence *lists, size_t row, stokeslet_drained *drained) {
    const stokeslet_constraint *own = constraints + drained->order[row];
    size_t first = row;
    for (int end = 0; end < stokeslet_constraint_ends(own); end++)
        for (size_t at = lists->first[own->bodies[end]]; at != NONE; at = lists->next[at]) {
            size_t column = lists->places[at / 2];
            first = column < first ? column : first;
            if (column <= row && drained->factor.entries)
                *stokeslet_skyline_entry(&drained->factor, row, column) += mobility_between(
                    response->blocks + 36 * (size_t)own->bodies[end], own->coefficients[end],
                    constraints[at / 2].coefficients[at % 2]);
        }
    return row - first;
}

stokeslet_status stokeslet_drained_factorize(const stokeslet_response *response,
                                             const stokeslet_constraint *constraints,
                                             const bool *acting, size_t count, stokeslet_run *run,
                                             stokeslet_drained *drained) {
    STOKESLET_SCOPED_BY(incidence_release) incidence lists = {0};
    STOKESLET_SCOPED size_t *lengths = NULL;
    STOKESLET_NEW(lengths, count);
    STOKESLET_NEW(drained->order, count);
    STOKESLET_NEW(drained->compliances, count);
    STOKESLET_TRY(list_ends(response->bodies, constraints, acting, count, &lists));
    STOKESLET_TRY(order_constraints(response->bodies, constraints, &lists, drained));
    for (size_t row = 0; row < drained->count; row++)
        lengths[row] = fill_row(response, constraints, &lists, row, drained);
    STOKESLET_TRY(stokeslet_skyline_allocate(&drained->factor, drained->count, lengths, run));
    for (size_t row = 0; row < drained->count; row++) {
        const stokeslet_constraint *own = constraints + drained->order[row];
        double *diagonal = stokeslet_skyline_entry(&drained->factor, row, row);
        fill_row(response, constraints, &lists, row, drained);
        drained->compliances[row] =
            own->compliance + (own->one_sided ? CONTACT_COMPLIANCE : RIGID_COMPLIANCE) * *diagonal;
        *diagonal += drained->compliances[row];
    }
    return stokeslet_skyline_factorize(&drained->factor, run);
}

void stokeslet_drained_release(stokeslet_drained *drained) {
    free(drained->order);
    free(drained->compliances);
    stokeslet_skyline_release(&drained->factor);
    *drained = (stokeslet_drained){0};
}
