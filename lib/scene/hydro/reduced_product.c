/* With T a model's forces and G the coupling, the operator is 1 + T^T G T on the amplitudes. A body
 * of radius r has forces and velocities of root r times its model's, which keeps the 1. */
#include "scene/hydro/members.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES, STRAINS = STOKESLET_STRAINS };

/* One product with the operator. */
typedef struct product {
    const stokeslet_reduced *reduced;
    stokeslet_isa isa;
    const double *in;
    bool driven;
    double *out;
} product;

static size_t first_row(const stokeslet_reduced *r, size_t index) {
    return 6 * r->response.bodies + r->members[index].first_mode;
}

static void gather_amplitudes(const product *p, size_t index, double *amplitudes) {
    const stokeslet_reduced *r = p->reduced;
    const stokeslet_placed_model *own = r->members + index;
    size_t m = r->response.columns, loaded = stokeslet_is_tank(r, index) ? 0 : RIGID;
    if (loaded)
        stokeslet_matrix_multiply(RIGID, RIGID, m, own->whitening, p->in + 6 * index * m,
                                  amplitudes);
    memcpy(amplitudes + loaded * m, p->in + first_row(r, index) * m,
           (own->width - loaded) * m * sizeof *amplitudes);
}

/* Of vectors at the nodes: to the lab, or back. */
static void turn(const stokeslet_placed_model *own, bool back, size_t m, const double *from,
                 double *to) {
    double matrix[9];
    for (size_t k = 0; k < 9; k++)
        matrix[k] = sqrt(own->radius) * own->rotation[back ? k % 3 * 3 + k / 3 : k];
    memset(to, 0, 3 * own->model->count * m * sizeof *to);
    for (size_t i = 0; i < own->model->count; i++)
        stokeslet_general_block_add(matrix, m, from + 3 * i * m, to + 3 * i * m);
}

static stokeslet_status spread(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    size_t m = r->response.columns;
    STOKESLET_SCOPED double *amplitudes = NULL;
    STOKESLET_NEW_UNSET(amplitudes, 2 * r->widest * m);
    double *forces = amplitudes + r->widest * m;
    for (size_t index = begin; index < end; index++) {
        const stokeslet_placed_model *own = r->members + index;
        const stokeslet_reduced_model *model = own->model;
        size_t n = 3 * model->count;
        gather_amplitudes(p, index, amplitudes);
        for (size_t k = RIGID; p->driven && own->emitted && k < STOKESLET_DRIVEN_MODES; k++)
            amplitudes[k] += own->sources[k];
        memset(forces, 0, n * m * sizeof *forces);
        stokeslet_add_product(
            p->isa, stokeslet_times(n, model->width, m, model->forces, amplitudes, forces));
        if (p->driven)
            stokeslet_add_product(
                p->isa,
                stokeslet_times(n, model->sources, 1, model->source_forces, own->sources, forces));
        turn(own, false, m, forces, r->forces + 3 * r->first_node[index] * m);
        if (own->emitted)
            stokeslet_sort_sphere_modes(
                m, true, memcpy(own->emitted, amplitudes, own->width * m * sizeof *amplitudes));
    }
    return STOKESLET_OK;
}

static void add_neighbors(const product *p, size_t index, double *spare, double *work) {
    const stokeslet_reduced *r = p->reduced;
    const stokeslet_sphere_neighbors *near = &r->neighbors;
    size_t m = r->response.columns;
    stokeslet_sort_sphere_modes(m, true, work);
    for (size_t k = near->first[index]; k < near->first[index + 1]; k++) {
        const stokeslet_sphere_pair *pair = near->pairs + near->pair_of[k];
        stokeslet_sphere_pair_apply(pair, pair->bodies[0] != index, m, p->isa,
                                    r->members[near->others[k]].emitted, spare, work);
    }
    stokeslet_sort_sphere_modes(m, false, work);
    for (size_t k = 0; p->driven && k < RIGID; k++)
        work[k] -= r->members[index].sources[k];
}

static stokeslet_status collect(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    size_t m = r->response.columns;
    STOKESLET_SCOPED double *work = NULL;
    STOKESLET_NEW_UNSET(work, 4 * r->widest * m);
    double *spare = work + r->widest * m, back[36];
    for (size_t index = begin; index < end; index++) {
        const stokeslet_placed_model *own = r->members + index;
        const stokeslet_reduced_model *model = own->model;
        size_t loaded = stokeslet_is_tank(r, index) ? 0 : RIGID;
        gather_amplitudes(p, index, work);
        turn(own, true, m, r->velocities + 3 * r->first_node[index] * m, spare);
        stokeslet_add_product(p->isa, stokeslet_transposed_times(model->width, 3 * model->count, m,
                                                                 model->forces, spare, work));
        if (p->driven)
            stokeslet_add_product(p->isa, stokeslet_times(RIGID, model->sources, 1, model->drifts,
                                                          own->sources, work));
        if (own->emitted)
            add_neighbors(p, index, spare, work);
        memcpy(p->out + first_row(r, index) * m, work + loaded * m,
               (own->width - loaded) * m * sizeof *work);
        stokeslet_matrix_transpose(RIGID, RIGID, own->whitening, back);
        if (loaded)
            stokeslet_matrix_multiply(RIGID, RIGID, m, back, work, p->out + 6 * index * m);
    }
    return STOKESLET_OK;
}

static size_t grain_of(const stokeslet_reduced *r) {
    return 1 + r->count / 64;
}

static stokeslet_status find_flow(stokeslet_reduced *r, product *p, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_parallel_for(run, r->count, grain_of(r), spread, p));
    return stokeslet_coupling_apply(r->coupling, run, r->forces, r->velocities);
}

stokeslet_status stokeslet_reduced_apply(void *context, stokeslet_run *run, const double *in,
                                         bool driven, double *out) {
    product p = {context, run->isa, in, driven, out};
    STOKESLET_TRY(find_flow(context, &p, run));
    return stokeslet_parallel_for(run, p.reduced->count, grain_of(p.reduced), collect, &p);
}

static stokeslet_status find_energies(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    STOKESLET_SCOPED double *flow = NULL;
    STOKESLET_NEW(flow, 2 * r->widest);
    double *weighted = flow + r->widest;
    for (size_t index = begin; index < end; index++) {
        const stokeslet_placed_model *own = r->members + index;
        size_t order = STRAINS + 3 * own->model->count;
        double loaded = 0, free = 0;
        p->out[index] = 0;
        if (!own->model->doubt)
            continue;
        gather_amplitudes(p, index, flow);
        for (size_t k = 0; k < RIGID; k++)
            loaded += own->model->rigid_error * flow[k] * flow[k];
        memcpy(flow, own->sources, STRAINS * sizeof *flow);
        turn(own, true, 1, r->velocities + 3 * r->first_node[index], flow + STRAINS);
        memset(weighted, 0, order * sizeof *weighted);
        stokeslet_add_product(p->isa,
                              stokeslet_times(order, order, 1, own->model->doubt, flow, weighted));
        for (size_t k = 0; k < order; k++)
            free += flow[k] * weighted[k];
        p->out[index] = loaded + fmax(free, 0) + 1 * sqrt(loaded * fmax(free, 0));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_reduced_energies(stokeslet_reduced *reduced, const double *state,
                                            stokeslet_run *run, double *energies) {
    product p = {reduced, run->isa, state, true, energies};
    bool doubted = false;
    for (size_t index = 0; index < reduced->count; index++)
        doubted |= reduced->members[index].model->doubt != NULL;
    if (doubted)
        STOKESLET_TRY(find_flow(reduced, &p, run));
    return stokeslet_parallel_for(run, reduced->count, grain_of(reduced), find_energies, &p);
}
