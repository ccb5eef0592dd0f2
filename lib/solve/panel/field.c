#include "solve/panel/field.h"

#include "core/memory.h"

#include <string.h>

typedef struct workspace {
    stokeslet_batch exact, snapped;
} workspace;

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_field *field;
    const stokeslet_integral_loops *loops;
    size_t group; /* targets that share a search */
    workspace *spaces;
} job;

static void add_source(const job *j, workspace *space, size_t source,
                       double (*sums)[STOKESLET_SAMPLES]) {
    const stokeslet_panel_set *set = j->set;
    size_t first = set->first_point[source], width = j->field->width;
    bool pressure = j->field->pressures;
    j->loops->exact(set->geometry + source, pressure, &space->exact);
    j->loops->by_points(set->points + 3 * first, set->shares + first,
                        set->first_point[source + 1] - first, STOKESLET_SOFTENING, pressure,
                        &space->snapped);
    j->loops->apply_difference(&space->exact, &space->snapped, pressure, width,
                               j->field->forces + 3 * width * source, sums);
}

static stokeslet_status correct_groups(void *context, size_t begin, size_t end, size_t worker) {
    const job *j = context;
    const stokeslet_field *field = j->field;
    workspace *space = j->spaces + worker;
    STOKESLET_SCOPED_BY(stokeslet_index_list_release) stokeslet_index_list near = {0};
    size_t width = field->width;
    STOKESLET_SCOPED double(*sums)[STOKESLET_SAMPLES] = NULL;
    STOKESLET_NEW(sums, 4 * width);
    for (size_t group = begin; group < end; group++) {
        size_t first = group * j->group;
        space->exact.count = space->snapped.count = near.count = 0;
        for (size_t t = first; t < first + j->group; t++) {
            stokeslet_batch_add(&space->exact, vec3_load(field->targets + 3 * t));
            stokeslet_batch_add(&space->snapped, stokeslet_snap(vec3_load(field->targets + 3 * t)));
        }
        stokeslet_capsule point = {.middle = vec3_load(field->targets + 3 * first)};
        STOKESLET_TRY(stokeslet_panels_near_region(
            j->set, field->samples ? &j->set->geometry[group].capsule : &point, &near));
        memset(sums, 0, 4 * width * sizeof *sums);
        for (size_t k = 0; k < near.count; k++)
            add_source(j, space, near.indices[k], sums);
        for (size_t t = 0; t < j->group; t++) {
            for (size_t k = 0; k < 3 * width; k++)
                field->velocities[3 * width * (first + t) + k] += sums[k][t];
            for (size_t k = 0; field->pressures && k < width; k++)
                field->pressures[width * (first + t) + k] += sums[3 * width + k][t];
        }
    }
    return STOKESLET_OK;
}

static stokeslet_status sum_points(const stokeslet_panel_set *set, const stokeslet_field *field,
                                   stokeslet_run *run) {
    stokeslet_operator op = stokeslet_panel_set_operator(set);
    stokeslet_sum_problem problem = stokeslet_operator_sum(&op, field->width, field->sum_tolerance);
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(targets, 3 * field->target_count);
    STOKESLET_NEW(forces, 3 * field->width * problem.source_count);
    for (size_t t = 0; t < field->target_count; t++)
        vec3_store(targets + 3 * t, stokeslet_snap(vec3_load(field->targets + 3 * t)));
    stokeslet_operator_spread(&op, field->width, field->forces, forces);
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
    STOKESLET_SCOPED workspace *spaces = NULL;
    STOKESLET_NEW(spaces, run->threads);
    job j = {set, field, STOKESLET_PICK_VARIANT(stokeslet_integrals, run->isa),
             field->samples ? STOKESLET_SAMPLES : 1, spaces};
    return stokeslet_parallel_for(run, field->target_count / j.group, 32, correct_groups, &j);
}
