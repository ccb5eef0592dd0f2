/* The paper's method and its two refinements: one stokeslet at each node. */
#include "core/kdtree.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/remesh.h"
#include "solve/methods.h"
#include "solve/spin.h"
#include "solve/system.h"
#include "solve/tall.h"
#include "solve/unequal.h"

#include <string.h>

/* Up to here a factorization costs no more than the iteration's set-up. */
#define DENSE_IS_FASTER 400

/* Past this, the automatic solver does not fall back on a factorization that takes minutes. */
#define DENSE_IS_BEARABLE 10000

#define DIRECT_TOLERANCE 1e-7
#define TREE_TOLERANCE 2e-6
#define TREE_SUM_TOLERANCE 1e-5

/* Two Oseen stokeslets closer than this many radii make G indefinite. */
#define CROWDED 1.5

/* In radii of the body. */
#define SMALLEST_RADIUS 1e-9

/* The second resolution has this share of the nodes. */
#define COARSER 0.25

/* The error falls as N^-1/2, so it equals the change from a quarter of the nodes; but how nodes
 * fall on edges scatters both. */
#define ESTIMATE_SAFETY 2

static stokeslet_kernel kernel_of(stokeslet_method method, double radius) {
    if (method == STOKESLET_METHOD_RPY)
        return (stokeslet_kernel){STOKESLET_KERNEL_RPY, radius};
    /* The blob whose own mobility, 1 / (4 pi epsilon), is the paper's self term. */
    if (method == STOKESLET_METHOD_REGULARIZED)
        return (stokeslet_kernel){STOKESLET_KERNEL_REGULARIZED, 1.5 * radius};
    return (stokeslet_kernel){STOKESLET_KERNEL_OSEEN, 0};
}

static stokeslet_status explain_indefinite(const stokeslet_solution *solution, double closest,
                                           bool solved, stokeslet_warnings *warnings) {
    char cause[256];
    stokeslet_format(
        cause, sizeof cause,
        "the stokeslet matrix is not positive definite: nodes are too crowded for "
        "their radius (the closest two are %.3g radii apart; under 1.5 always breaks it)",
        closest / solution->stokeslet_radius);
    if (solved)
        return stokeslet_warn(warnings,
                              "%s; solved by a symmetric indefinite factorization, but the tensor "
                              "may be far off: remesh, or use the rpy method",
                              cause);
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "%s; remesh, lower the radius, or use the rpy method or the dense solver",
                          cause);
}

/* Takes the resistance as K^T f + f^T K - f^T G f again, with direct sums in double precision. */
static stokeslet_status polish(stokeslet_system *system, stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    size_t m = system->yardstick->columns;
    double pairs[STOKESLET_MODE_MATRIX], rest[STOKESLET_MODE_MATRIX];
    stokeslet_sum_problem problem = stokeslet_operator_sum(op, m, 0);
    STOKESLET_TRY(stokeslet_sum_energy(&problem, run, system->forces, pairs));
    stokeslet_mode_velocities(op->positions, op->count, m, system->residual);
    for (size_t i = 0; i < op->count; i++) {
        double *row = system->residual + 3 * m * i;
        for (size_t k = 0; k < 3 * m; k++)
            row[k] *= -2;
        stokeslet_block_add(op->diagonal + 6 * i, m, system->forces + 3 * m * i, row);
    }
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){3 * op->count, m, run}, system->forces,
                                      system->residual, rest));
    for (size_t i = 0; i < m * m; i++)
        system->resistance[i] = -rest[i] - pairs[i];
    stokeslet_matrix_symmetrize(m, system->resistance);
    return STOKESLET_OK;
}

/* The velocities share their room with the residual, so each try makes them anew. */
static stokeslet_status solve_for_modes(stokeslet_system *system, stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    stokeslet_mode_velocities(op->positions, op->count, system->yardstick->columns,
                              system->residual);
    STOKESLET_TRY(stokeslet_system_solve(system, run));
    return system->solver == STOKESLET_SOLVER_ITERATIVE && !op->near && !op->green
               ? polish(system, run)
               : STOKESLET_OK;
}

static stokeslet_status run_solver(stokeslet_system *system, stokeslet_solution *solution,
                                   double closest, stokeslet_run *run) {
    size_t count = solution->count;
    bool automatic = system->solver == STOKESLET_SOLVER_AUTO;
    bool dense_fits = stokeslet_dense_bytes(count) <= (double)run->memory_limit;
    if (automatic)
        system->solver = count <= DENSE_IS_FASTER && dense_fits ? STOKESLET_SOLVER_DENSE
                         : stokeslet_sum_prefers_tree(count, count, TREE_SUM_TOLERANCE)
                             ? STOKESLET_SOLVER_TREE
                             : STOKESLET_SOLVER_ITERATIVE;
    system->tolerance = system->solver == STOKESLET_SOLVER_TREE ? TREE_TOLERANCE : DIRECT_TOLERANCE;
    system->indefinite = solution->method == STOKESLET_METHOD_OSEEN &&
                         closest <= CROWDED * solution->stokeslet_radius;
    stokeslet_status status = STOKESLET_ERROR_NUMERICAL;
    if (!system->indefinite || system->solver == STOKESLET_SOLVER_DENSE)
        status = solve_for_modes(system, run);
    if (status == STOKESLET_ERROR_NUMERICAL && automatic && dense_fits &&
        count <= DENSE_IS_BEARABLE && system->solver != STOKESLET_SOLVER_DENSE) {
        system->solver = STOKESLET_SOLVER_DENSE;
        status = solve_for_modes(system, run);
    }
    if (system->indefinite && (status >= 0 || status == STOKESLET_ERROR_NUMERICAL))
        return explain_indefinite(solution, closest, status >= 0, &solution->warnings);
    return status;
}

/* Solves with the nodes in an order that keeps neighbors together in memory. */
static stokeslet_status solve_sorted(stokeslet_solution *solution, stokeslet_solver solver,
                                     const stokeslet_mesh_info *spacing, stokeslet_run *run) {
    size_t count = solution->count, size = 3 * solution->modes;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_SCOPED double *positions = NULL;
    STOKESLET_SCOPED double *diagonal = NULL;
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_SCOPED double *radii = NULL;
    STOKESLET_SCOPED_BY(stokeslet_sparse_release) stokeslet_sparse near = {0};
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, solution->positions, count));
    STOKESLET_NEW(positions, 3 * count);
    STOKESLET_NEW(diagonal, 6 * count);
    STOKESLET_NEW(forces, size * count);
    if (isnan(solution->stokeslet_radius))
        STOKESLET_NEW(radii, count);
    for (size_t i = 0; i < count; i++) {
        size_t node = stokeslet_kdtree_point_at(&tree, i);
        double radius = solution->stokeslet_radius;
        if (radii)
            radius = radii[i] = solution->radii[node];
        for (int k = 0; k < 3; k++) {
            positions[3 * i + k] = solution->positions[3 * node + k];
            diagonal[6 * i + k] = 1 / (6 * M_PI * radius);
        }
    }
    stokeslet_operator op = {.count = count,
                             .positions = positions,
                             .spacing = spacing->spacing_median,
                             .kernel = solution->kernel,
                             .green = stokeslet_setting_green(&solution->setting),
                             .radii = radii,
                             .diagonal = diagonal};
    if (radii)
        STOKESLET_TRY(stokeslet_unequal_prepare(&op, run, &near));
    stokeslet_boundary_velocities modes = stokeslet_modes(solution->modes);
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_TRY(stokeslet_yardstick_create(&modes, &yardstick));
    STOKESLET_NEW(velocities, size * count);
    stokeslet_system system = {.op = &op,
                               .yardstick = &yardstick,
                               .velocities = velocities,
                               .residual = velocities,
                               .resistance = solution->resistance,
                               .sum_tolerance = TREE_SUM_TOLERANCE,
                               .forces = forces,
                               .solver = solver};
    STOKESLET_TRY(run_solver(&system, solution, spacing->spacing_min, run));
    STOKESLET_NEW(solution->forces, size * count);
    for (size_t i = 0; i < count; i++)
        memcpy(solution->forces + size * stokeslet_kdtree_point_at(&tree, i), forces + size * i,
               size * sizeof *forces);
    solution->solver = system.solver, solution->iterations = system.iterations;
    return STOKESLET_OK;
}

static stokeslet_status solve_nodes(const stokeslet_mesh *nodes, double area,
                                    const stokeslet_mobility_options *options, stokeslet_run *run,
                                    stokeslet_solution *solution) {
    size_t count = solution->count = nodes->info.vertices;
    STOKESLET_NEW(solution->positions, 3 * count);
    STOKESLET_NEW(solution->areas, count);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++)
            solution->positions[3 * i + k] =
                (nodes->vertices[3 * i + k] - solution->center[k]) / solution->length;
        solution->areas[i] = area / (double)count;
    }
    stokeslet_mesh_info spacing = nodes->info;
    spacing.spacing_median /= solution->length, spacing.spacing_min /= solution->length;
    if (!(spacing.spacing_median > 0))
        STOKESLET_TRY(stokeslet_measure_spacing(solution->positions, count, run, &spacing));
    if (!(spacing.spacing_min > 0))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "two nodes are in the same place: remesh the body");
    double radius = options->radius > 0 ? options->radius / solution->length
                                        : options->beta * spacing.spacing_median;
    STOKESLET_REQUIRE(radius >= SMALLEST_RADIUS && radius <= 1e3,
                      "the stokeslet radius is %g times the body's: it must be from 1e-9 to 1e3",
                      radius);
    solution->stokeslet_radius = radius;
    solution->kernel = kernel_of(solution->method, radius);
    return solve_sorted(solution, options->solver, &spacing, run);
}

/* A bead of no radius carries no force, and is left out. */
static stokeslet_status solve_beads(const stokeslet_mesh *beads, stokeslet_solver solver,
                                    stokeslet_run *run, stokeslet_solution *solution) {
    STOKESLET_NEW(solution->positions, 3 * beads->info.beads);
    STOKESLET_NEW(solution->radii, beads->info.beads);
    STOKESLET_NEW(solution->areas, beads->info.beads);
    bool equal = true;
    for (size_t i = 0; i < beads->info.beads; i++) {
        size_t node = solution->count;
        if (!(beads->radii[i] > 0))
            continue;
        for (int k = 0; k < 3; k++)
            solution->positions[3 * node + k] =
                (beads->vertices[3 * i + k] - solution->center[k]) / solution->length;
        solution->radii[node] = beads->radii[i] / solution->length;
        STOKESLET_REQUIRE(solution->radii[node] >= SMALLEST_RADIUS * SMALLEST_RADIUS,
                          "a bead's radius is %g times the body's: it must be 0, or at least 1e-18",
                          solution->radii[node]);
        solution->areas[node] = NAN;
        equal &= solution->radii[node] == solution->radii[0];
        solution->count++;
    }
    STOKESLET_TRY(stokeslet_refuse_collinear(solution));
    stokeslet_mesh_info spacing;
    STOKESLET_TRY(stokeslet_measure_spacing(solution->positions, solution->count, run, &spacing));
    solution->stokeslet_radius = equal ? solution->radii[0] : NAN;
    solution->kernel = kernel_of(solution->method, solution->radii[0]);
    return solve_sorted(solution, solver, &spacing, run);
}

static stokeslet_status solve_remeshed(const stokeslet_mesh *mesh,
                                       const stokeslet_mobility_options *options,
                                       stokeslet_run *run, stokeslet_solution *solution) {
    double area = mesh->info.triangles ? mesh->info.wetted_area / pow(solution->length, 2) : NAN;
    if (!mesh->info.triangles || !options->points)
        return solve_nodes(mesh, area, options, run, solution);
    if (options->solver == STOKESLET_SOLVER_DENSE)
        STOKESLET_TRY(stokeslet_dense_afford(options->points, run));
    STOKESLET_TRY(stokeslet_iterate_afford(options->points, solution->modes, run));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *nodes = NULL;
    STOKESLET_TRY(stokeslet_remesh_nodes(mesh, options->points, run, &nodes));
    STOKESLET_TRY(stokeslet_warnings_append(&solution->warnings, &nodes->warnings));
    return solve_nodes(nodes, area, options, run, solution);
}

stokeslet_status stokeslet_solve_points_again(const stokeslet_solution *unbounded,
                                              stokeslet_solver solver, stokeslet_run *run,
                                              stokeslet_solution *solution) {
    size_t count = solution->count = unbounded->count;
    STOKESLET_NEW(solution->positions, 3 * count);
    STOKESLET_NEW(solution->areas, count);
    memcpy(solution->areas, unbounded->areas, count * sizeof(double));
    if (unbounded->radii) {
        STOKESLET_NEW(solution->radii, count);
        memcpy(solution->radii, unbounded->radii, count * sizeof(double));
    }
    for (size_t i = 0; i < count; i++)
        vec3_store(
            solution->positions + 3 * i,
            stokeslet_place(solution->setting.bodies, vec3_load(unbounded->positions + 3 * i)));
    stokeslet_mesh_info spacing;
    STOKESLET_TRY(stokeslet_measure_spacing(solution->positions, count, run, &spacing));
    return solve_sorted(solution, solver, &spacing, run);
}

stokeslet_status stokeslet_estimate_by_resolution(const stokeslet_solution *coarse,
                                                  stokeslet_solution *solution) {
    STOKESLET_TRY(stokeslet_solution_distance(solution, coarse, &solution->error_estimate));
    solution->error_estimate *= ESTIMATE_SAFETY;
    return STOKESLET_OK;
}

static stokeslet_status estimate_error(const stokeslet_mesh *mesh,
                                       const stokeslet_mobility_options *options,
                                       stokeslet_run *run, stokeslet_solution *solution) {
    stokeslet_mobility_options fewer = *options;
    fewer.estimate = 0;
    fewer.points = (size_t)fmax(COARSER * (double)solution->count, 10);
    fewer.radius *= sqrt((double)solution->count / (double)fewer.points);
    STOKESLET_TRY(stokeslet_solve(mesh, &fewer, run, &solution->coarser));
    return stokeslet_estimate_by_resolution(solution->coarser, solution);
}

stokeslet_status stokeslet_solve_points(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_REQUIRE(!options->estimate || (mesh->info.triangles && options->points >= 40),
                      "an error estimate needs a second resolution: give a mesh, and 40 or more "
                      "points to remesh it to");
    STOKESLET_TRY(stokeslet_solution_start(mesh, options, solution));
    STOKESLET_TRY(mesh->radii ? solve_beads(mesh, options->solver, run, *solution)
                              : solve_remeshed(mesh, options, run, *solution));
    STOKESLET_TRY(
        stokeslet_warn_of_spin(*solution, mesh->info.triangles || mesh->radii
                                              ? "the default method (panel) has no such limit"
                                              : STOKESLET_GIVE_RADII));
    return options->estimate ? estimate_error(mesh, options, run, *solution) : STOKESLET_OK;
}
