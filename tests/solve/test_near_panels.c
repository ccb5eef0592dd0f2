/* The search for near panels, their blocks and their flow, on every instruction set. */
#include "core/memory.h"
#include "core/random.h"
#include "solve/panel/field.h"
#include "support/beads.h"
#include "support/clouds.h"

#include <string.h>

enum { PANELS = 400, WIDTH = 2 };

/* Triangles and quadrilaterals of many sizes and shapes, scattered. Every tenth is a shifted copy
 * of the one before. */
static void scatter_panels(uint64_t seed, stokeslet_panel_set *set) {
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    vec3 u = {0}, v = {0};
    for (int i = 0; i < PANELS; i++) {
        vec3 origin = stokeslet_snap(vec3_scale(random_offset(&seed), 0.5));
        if (i % 10 != 9) {
            u = stokeslet_snap(vec3_scale(vec3_unit(random_offset(&seed)),
                                          0.2 * pow(20, -stokeslet_random(&seed))));
            v = stokeslet_snap(vec3_scale(vec3_cross(u, vec3_unit(random_offset(&seed))),
                                          pow(10, -stokeslet_random(&seed))));
        }
        vec3 far = vec3_add(vec3_add(origin, u), v);
        stokeslet_panel panel = {
            .corners = {origin, vec3_add(origin, u), far, i % 3 ? vec3_add(origin, v) : far}};
        ASSERT_OK(stokeslet_panel_list_add(&list, &panel));
    }
    ASSERT_OK(stokeslet_panel_set_build(&list, 1e-4, set));
}

START_TEST(the_search_finds_each_near_pair_once) {
    STOKESLET_SCOPED_BY(stokeslet_panel_set_release) stokeslet_panel_set set = {0};
    scatter_panels((uint64_t)_i, &set);
    const double *reach = set.search.reach;
    for (stokeslet_isa isa = 0; isa <= stokeslet_machine_isa(); isa++) {
        static int times[PANELS][PANELS];
        memset(times, 0, sizeof times);
        for (size_t i = 0; i < PANELS; i++) {
            STOKESLET_SCOPED_BY(stokeslet_near_list_release) stokeslet_near_list found = {0};
            ASSERT_OK(stokeslet_panels_near_panel(&set.search, i, isa, &found));
            for (size_t k = 0; k < found.count; k++) {
                size_t j = found.panels[k].index;
                ck_assert(!k || j > found.panels[k - 1].index);
                ck_assert_double_eq_tol(
                    found.panels[k].gap,
                    stokeslet_capsule_gap(&set.geometry[i].capsule, &set.geometry[j].capsule, NULL),
                    1e-7);
                times[i][j]++, times[j][i]++;
            }
        }
        size_t near = 0, wrong = 0;
        for (size_t i = 0; i < PANELS; i++)
            for (size_t j = 0; j < PANELS; j++) {
                double gap =
                    stokeslet_capsule_gap(&set.geometry[i].capsule, &set.geometry[j].capsule, NULL);
                near += (size_t)times[i][j];
                wrong += times[i][j] != (i != j && gap < fmax(reach[i], reach[j]));
            }
        ck_assert_uint_eq(wrong, 0);
        ck_assert_uint_gt(near, (size_t)5 * PANELS);
    }
}
END_TEST

static void flow_at_samples(const stokeslet_panel_set *set, stokeslet_run *run,
                            const stokeslet_near *near, double *velocities) {
    static double targets[3 * STOKESLET_SAMPLES * PANELS], forces[3 * WIDTH * PANELS];
    uint64_t seed = 1;
    for (size_t t = 0; t < (size_t)STOKESLET_SAMPLES * PANELS; t++) {
        double u = 0.1 + 0.8 * stokeslet_random(&seed), v = 0.1 + 0.8 * stokeslet_random(&seed);
        vec3_store(targets + 3 * t,
                   stokeslet_panel_point(set->panels[t / STOKESLET_SAMPLES].corners, u, v));
    }
    for (size_t k = 0; k < (size_t)3 * WIDTH * PANELS; k++)
        forces[k] = (2 * stokeslet_random(&seed) - 1) * set->search.length[k / 3 / WIDTH];
    stokeslet_field field = {.width = WIDTH,
                             .forces = forces,
                             .targets = targets,
                             .target_count = (size_t)STOKESLET_SAMPLES * PANELS,
                             .near = near,
                             .velocities = velocities};
    ASSERT_OK(stokeslet_panel_field(set, &field, run));
}

/* The widest vectors take two panels at once. */
START_TEST(blocks_and_flows_do_not_depend_on_the_instruction_set) {
    enum { VALUES = 3 * WIDTH * STOKESLET_SAMPLES * PANELS };
    static double expected[VALUES], flow[VALUES];
    STOKESLET_SCOPED_BY(stokeslet_panel_set_release) stokeslet_panel_set set = {0};
    STOKESLET_SCOPED_BY(stokeslet_near_release) stokeslet_near plain = {0};
    scatter_panels((uint64_t)_i, &set);
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    run.isa = STOKESLET_ISA_BASELINE;
    ASSERT_OK(stokeslet_near_build(&set, &run, &plain));
    flow_at_samples(&set, &run, &plain, expected);
    for (run.isa = 0; run.isa <= stokeslet_machine_isa(); run.isa++) {
        STOKESLET_SCOPED_BY(stokeslet_near_release) stokeslet_near near = {0};
        ASSERT_OK(stokeslet_near_build(&set, &run, &near));
        ck_assert_mem_eq(near.blocks.row_start, plain.blocks.row_start,
                         (PANELS + 1) * sizeof(uint32_t));
        double worst = 0;
        for (size_t k = 0; k < 6 * (size_t)near.blocks.row_start[PANELS]; k++)
            worst = fmax(worst, fabsf(near.blocks.blocks[k] - plain.blocks.blocks[k]) /
                                    plain.self[6 * (size_t)plain.blocks.columns[k / 6]]);
        ck_assert_double_lt(worst, 1e-4);
        flow_at_samples(&set, &run, &near, flow);
        ck_assert_double_lt(cloud_error(flow, expected, VALUES / WIDTH, WIDTH), 1e-5);
        /* Searching from each point reaches twice as far, and integrates in double precision. */
        flow_at_samples(&set, &run, NULL, flow);
        ck_assert_double_lt(cloud_error(flow, expected, VALUES / WIDTH, WIDTH), 1e-3);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_search_finds_each_near_pair_once, 0, 3);
    tcase_add_loop_test(tests, blocks_and_flows_do_not_depend_on_the_instruction_set, 0, 3);
}
