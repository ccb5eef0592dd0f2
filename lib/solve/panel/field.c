#include "solve/panel/field.h"

#include "core/memory.h"

#define CHUNK 16

#define WIDEST_VECTOR 64 /* bytes */

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_field *field;
    stokeslet_isa isa;
    size_t group; /* targets that share their near panels */
} job;

/* The panels near a group, by their sampling. */
typedef struct near_panels {
    uint32_t *indices[3];
    size_t counts[3], capacities[3];
    stokeslet_near_list found;
} near_panels;

static void near_panels_release(near_panels *near) {
    for (int k = 0; k < 3; k++)
        free(near->indices[k]);
    stokeslet_near_list_release(&near->found);
}

static stokeslet_status make_room(near_panels *near, size_t count) {
    for (int k = 0; k < 3; k++) {
        near->counts[k] = 0;
        STOKESLET_TRY(stokeslet_reserve(near->indices + k, near->capacities + k, count + 1,
                                        sizeof(uint32_t)));
    }
    return STOKESLET_OK;
}

static void add_near(near_panels *near, int sampling, size_t panel) {
    near->indices[sampling][near->counts[sampling]++] = (uint32_t)panel;
}

static stokeslet_status find_near_point(const job *j, size_t target, near_panels *near) {
    near->found.count = 0;
    STOKESLET_TRY(stokeslet_panels_near_point(
        &j->set->search, vec3_load(j->field->targets + 3 * target), j->isa, &near->found));
    STOKESLET_TRY(make_room(near, near->found.count));
    for (size_t k = 0; k < near->found.count; k++)
        add_near(near, STOKESLET_IN_DOUBLE_PRECISION, near->found.panels[k].index);
    return STOKESLET_OK;
}

static stokeslet_status find_near_panel(const job *j, size_t i, near_panels *near) {
    const stokeslet_sparse *pairs = &j->field->near->blocks;
    const stokeslet_sampling *samplings = j->field->near->samplings;
    STOKESLET_TRY(make_room(near, stokeslet_sparse_degree(pairs, i)));
    add_near(near, STOKESLET_IN_SINGLE_PRECISION + stokeslet_is_too_thin(j->set, i, i), i);
    for (size_t k = pairs->row_start[i]; k < pairs->row_start[i + 1]; k++)
        add_near(near, samplings[k].of_column, pairs->columns[k]);
    for (size_t k = pairs->column_start[i]; k < pairs->column_start[i + 1]; k++)
        add_near(near, samplings[pairs->links[k].entry].of_row, pairs->links[k].row);
    return STOKESLET_OK;
}

static stokeslet_status correct_groups(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    const stokeslet_field *field = j->field;
    size_t width = field->width;
    STOKESLET_SCOPED_BY(near_panels_release) near_panels near = {0};
    STOKESLET_SCOPED double *scratch = NULL;
    STOKESLET_NEW(scratch, 4 * width * WIDEST_VECTOR / sizeof *scratch);
    for (size_t group = begin; group < end; group++) {
        size_t first = group * j->group;
        STOKESLET_TRY(field->near ? find_near_panel(j, group, &near)
                                  : find_near_point(j, group, &near));
        stokeslet_correction c = {.set = j->set,
                                  .targets = field->targets + 3 * first,
                                  .target_count = j->group,
                                  .width = width,
                                  .forces = field->forces,
                                  .velocities = field->velocities + 3 * width * first,
                                  .pressures =
                                      field->pressures ? field->pressures + width * first : NULL,
                                  .scratch = scratch};
        c.sources = near.indices[STOKESLET_IN_SINGLE_PRECISION],
        c.source_count = near.counts[STOKESLET_IN_SINGLE_PRECISION];
        if (c.source_count)
            STOKESLET_PICK_VARIANT(stokeslet_single_integrals, j->isa)->correct(&c);
        c.sources = near.indices[STOKESLET_IN_DOUBLE_PRECISION],
        c.source_count = near.counts[STOKESLET_IN_DOUBLE_PRECISION];
        if (c.source_count)
            STOKESLET_PICK_VARIANT(stokeslet_double_integrals, j->isa)->correct(&c);
    }
    return STOKESLET_OK;
}

static stokeslet_status add_images(const stokeslet_panel_set *set, const stokeslet_field *field,
                                   stokeslet_run *run) {
    size_t count = set->image_rule.first[set->count];
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW_UNSET(forces, 3 * field->width * count);
    STOKESLET_TRY(stokeslet_spread_forces(set->image_rule, set->count, field->width, field->forces,
                                          run, forces));
    stokeslet_point_flow flow = {field->width,
                                 set->image_rule.points,
                                 forces,
                                 count,
                                 field->targets,
                                 field->target_count,
                                 field->sum_tolerance,
                                 field->velocities,
                                 field->pressures};
    return stokeslet_add_image_flow(field->green, &flow, NULL, run);
}

static stokeslet_status sum_points(const stokeslet_panel_set *set, const stokeslet_field *field,
                                   stokeslet_run *run) {
    stokeslet_operator op = stokeslet_panel_set_operator(set);
    stokeslet_sum_problem problem = stokeslet_operator_sum(&op, field->width, field->sum_tolerance);
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW_UNSET(targets, 3 * field->target_count);
    STOKESLET_NEW_UNSET(forces, 3 * field->width * problem.source_count);
    for (size_t t = 0; t < field->target_count; t++)
        vec3_store(targets + 3 * t, stokeslet_snap(vec3_load(field->targets + 3 * t)));
    STOKESLET_TRY(stokeslet_spread_forces(stokeslet_kernel_rule(&op), op.count, field->width,
                                          field->forces, run, forces));
    problem.targets = targets, problem.target_count = field->target_count;
    return stokeslet_sum_once(problem, run, forces, field->velocities, field->pressures);
}

stokeslet_status stokeslet_panel_field(const stokeslet_panel_set *set, const stokeslet_field *field,
                                       stokeslet_run *run) {
    STOKESLET_TRY(sum_points(set, field, run));
    if (field->green)
        STOKESLET_TRY(add_images(set, field, run));
    job j = {set, field, run->isa, field->near ? STOKESLET_SAMPLES : 1};
    return stokeslet_parallel_for(run, field->target_count / j.group, CHUNK, correct_groups, &j);
}
