#include "solve/panel/field.h"

#include "core/memory.h"

#define CHUNK 16

/* The samples need the far rules right to about 1% only: this share of their reach moved no
 * estimate by more than 2%. */
#define SAMPLE_REACH 0.5

#define WIDEST_VECTOR 64 /* bytes */

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_field *field;
    stokeslet_isa isa;
    size_t group; /* targets that share their near panels */
} job;

typedef struct near_panels {
    stokeslet_index_list in_double, in_single;
} near_panels;

static void near_panels_release(near_panels *near) {
    stokeslet_index_list_release(&near->in_double);
    stokeslet_index_list_release(&near->in_single);
}

static stokeslet_status add_near(const stokeslet_panel_set *set, size_t source, size_t target,
                                 near_panels *near) {
    if (!stokeslet_panel_reaches(set, source, SAMPLE_REACH, &set->geometry[target].capsule))
        return STOKESLET_OK;
    return stokeslet_index_list_add(
        stokeslet_is_too_thin(set, source, target) ? &near->in_double : &near->in_single, source);
}

static stokeslet_status find_near(const job *j, size_t group, near_panels *near) {
    const stokeslet_sparse *pairs = j->field->near;
    near->in_double.count = near->in_single.count = 0;
    if (!pairs)
        return stokeslet_panels_near_region(
            j->set, &(stokeslet_capsule){.middle = vec3_load(j->field->targets + 3 * group)},
            &near->in_double);
    STOKESLET_TRY(add_near(j->set, group, group, near));
    for (size_t k = 0, count = stokeslet_sparse_degree(pairs, group); k < count; k++)
        STOKESLET_TRY(add_near(j->set, stokeslet_sparse_neighbor(pairs, group, k), group, near));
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
        STOKESLET_TRY(find_near(j, group, &near));
        stokeslet_correction c = {.set = j->set,
                                  .targets = field->targets + 3 * first,
                                  .target_count = j->group,
                                  .width = width,
                                  .forces = field->forces,
                                  .velocities = field->velocities + 3 * width * first,
                                  .pressures =
                                      field->pressures ? field->pressures + width * first : NULL,
                                  .scratch = scratch};
        c.sources = near.in_single.indices, c.source_count = near.in_single.count;
        if (c.source_count)
            STOKESLET_PICK_VARIANT(stokeslet_single_integrals, j->isa)->correct(&c);
        c.sources = near.in_double.indices, c.source_count = near.in_double.count;
        if (c.source_count)
            STOKESLET_PICK_VARIANT(stokeslet_double_integrals, j->isa)->correct(&c);
    }
    return STOKESLET_OK;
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
    STOKESLET_TRY(stokeslet_operator_spread(&op, field->width, field->forces, run, forces));
    problem.targets = targets, problem.target_count = field->target_count;
    STOKESLET_TRY(stokeslet_sum_once(problem, run, forces, field->velocities, field->pressures));
    stokeslet_point_flow flow = {field->width,         problem.sources,   forces,
                                 problem.source_count, targets,           field->target_count,
                                 field->sum_tolerance, field->velocities, field->pressures};
    return stokeslet_add_smooth_part(field->green, &flow, run);
}

stokeslet_status stokeslet_panel_field(const stokeslet_panel_set *set, const stokeslet_field *field,
                                       stokeslet_run *run) {
    STOKESLET_TRY(sum_points(set, field, run));
    job j = {set, field, run->isa, field->near ? STOKESLET_SAMPLES : 1};
    return stokeslet_parallel_for(run, field->target_count / j.group, CHUNK, correct_groups, &j);
}
