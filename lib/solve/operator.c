#include "solve/operator.h"

#include "core/memory.h"
#include "solve/products.h"
#include "solve/unequal.h"

#include <string.h>

#define CHUNK 64

void stokeslet_operator_point_block(const stokeslet_operator *op, size_t i, size_t j,
                                    double block[6]) {
    if (!op->first_point) {
        vec3 d = vec3_sub(vec3_load(op->positions + 3 * i), vec3_load(op->positions + 3 * j));
        if (op->radii && i != j)
            stokeslet_unequal_block(op->radii[i], op->radii[j], d, block);
        else
            stokeslet_kernel_block(op->kernel, d, block);
        return;
    }
    vec3 apart = vec3_sub(vec3_load(op->points + 3 * (size_t)op->first_point[i]),
                          vec3_load(op->points + 3 * (size_t)op->first_point[j]));
    STOKESLET_PICK_VARIANT(stokeslet_products, op->isa)
        ->point_block(op->packed + i, op->packed + j, apart, op->kernel.radius, block);
}

void stokeslet_operator_block(const stokeslet_operator *op, size_t i, size_t j, double block[6]) {
    stokeslet_operator_point_block(op, i, j, block);
    if (i == j) {
        for (int k = 0; k < 6; k++)
            block[k] += op->diagonal[6 * i + k];
    } else if (op->near && !op->radii) {
        const float *near = stokeslet_sparse_find(op->near, i, j);
        near = near ? near : stokeslet_sparse_find(op->near, j, i);
        for (int k = 0; near && k < 6; k++)
            block[k] += near[k];
    }
}

static size_t first_image(const stokeslet_operator *op, size_t element) {
    return op->image_rule.first ? op->image_rule.first[element] : element;
}

static const double *image_points(const stokeslet_operator *op) {
    return op->image_rule.first ? op->image_rule.points : op->positions;
}

static stokeslet_image_end end_at(const stokeslet_operator *op, size_t point) {
    return (stokeslet_image_end){vec3_load(image_points(op) + 3 * point),
                                 op->radii ? op->radii[point] : stokeslet_image_radius(op->kernel)};
}

void stokeslet_operator_image_block(const stokeslet_operator *op, size_t i, size_t j,
                                    double block[9]) {
    const double *shares = op->image_rule.shares;
    memset(block, 0, sizeof(double[9]));
    for (size_t p = first_image(op, i); p < first_image(op, i + 1); p++)
        for (size_t q = first_image(op, j); q < first_image(op, j + 1); q++) {
            double pair[9], share = shares ? shares[p] * shares[q] : 1;
            stokeslet_image_block(op->green, end_at(op, p), end_at(op, q), pair, NULL);
            for (size_t k = 0; k < 9; k++)
                block[k] += share * pair[k];
        }
}

stokeslet_sum_problem stokeslet_operator_sum(const stokeslet_operator *op, size_t width,
                                             double tolerance) {
    return (stokeslet_sum_problem){
        .kernel = op->kernel,
        .sources = op->first_point ? op->points : op->positions,
        .source_count = op->first_point ? op->first_point[op->count] : op->count,
        .columns = width,
        .tolerance = tolerance,
    };
}

stokeslet_status stokeslet_sum_once(stokeslet_sum_problem problem, stokeslet_run *run,
                                    const double *forces, double *velocities, double *pressures) {
    if (!stokeslet_sum_prefers_tree(problem.source_count, problem.target_count, problem.tolerance))
        problem.tolerance = 0;
    STOKESLET_TRY(stokeslet_run_afford(run, stokeslet_sum_bytes(&problem), "summing the flow"));
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    STOKESLET_TRY(stokeslet_sum_create(&problem, run, &sum));
    return stokeslet_sum_apply(sum, run, forces, velocities, pressures);
}

typedef struct spreading {
    stokeslet_point_rule rule;
    size_t size;
    const double *forces;
    double *point_forces;
} spreading;

static stokeslet_status spread_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const spreading *s = context;
    for (size_t i = begin, size = s->size; i < end; i++)
        for (size_t p = s->rule.first[i]; p < s->rule.first[i + 1]; p++) {
            double share = s->rule.shares[p];
            for (size_t k = 0; k < size; k++)
                s->point_forces[p * size + k] = share * s->forces[i * size + k];
        }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_spread_forces(stokeslet_point_rule rule, size_t count, size_t width,
                                         const double *forces, stokeslet_run *run,
                                         double *point_forces) {
    return stokeslet_parallel_for(run, count, CHUNK, spread_chunk,
                                  &(spreading){rule, 3 * width, forces, point_forces});
}

static stokeslet_status prepare_images(stokeslet_product *product, stokeslet_run *run) {
    const stokeslet_operator *op = product->op;
    size_t count = first_image(op, op->count);
    stokeslet_bead_sizes sizes = {op->radii, stokeslet_image_radius(op->kernel)};
    stokeslet_point_flow flow = {.columns = product->width,
                                 .sources = image_points(op),
                                 .source_count = count,
                                 .targets = image_points(op),
                                 .target_count = count,
                                 .tolerance = product->tolerance};
    if (op->image_rule.first) {
        STOKESLET_NEW_UNSET(product->image_forces, count * 3 * product->width);
        STOKESLET_NEW_UNSET(product->image_velocities, count * 3 * product->width);
    }
    return stokeslet_image_sum_prepare(&product->images, op->green, &flow,
                                       (stokeslet_bead_sizes[]){sizes, sizes}, run);
}

stokeslet_status stokeslet_product_prepare(stokeslet_product *product, const stokeslet_operator *op,
                                           size_t width, double tolerance, stokeslet_run *run) {
    *product = (stokeslet_product){.op = op, .width = width, .tolerance = tolerance};
    stokeslet_sum_problem problem = stokeslet_operator_sum(op, width, tolerance);
    if (op->radii) {
        stokeslet_sum_problem second = problem;
        second.kernel = stokeslet_unequal_second_kernel(op);
        STOKESLET_TRY(stokeslet_sum_create(&second, run, &product->second_sum));
    }
    if (op->first_point || op->radii) {
        STOKESLET_NEW_UNSET(product->point_forces, problem.source_count * 3 * width);
        STOKESLET_NEW_UNSET(product->point_velocities, problem.source_count * 3 * width);
    }
    if (op->near)
        STOKESLET_NEW(product->packed, op->count * stokeslet_packed_size(width));
    if (op->green)
        STOKESLET_TRY(prepare_images(product, run));
    return stokeslet_sum_create(&problem, run, &product->sum);
}

void stokeslet_product_release(stokeslet_product *product) {
    stokeslet_sum_free_at(&product->sum);
    stokeslet_sum_free_at(&product->second_sum);
    stokeslet_image_sum_release(&product->images);
    free(product->point_forces);
    free(product->image_forces);
    free(product->image_velocities);
    free(product->packed);
    free(product->point_velocities);
}

typedef struct job {
    const stokeslet_product *product;
    stokeslet_isa isa;
    const double *forces;
    double *velocities;
} job;

static void add_mean(stokeslet_point_rule rule, size_t i, size_t size, const double *at_points,
                     double *velocity) {
    for (size_t p = rule.first[i]; p < rule.first[i + 1]; p++)
        for (size_t k = 0; k < size; k++)
            velocity[k] += rule.shares[p] * at_points[p * size + k];
}

static stokeslet_status add_corrections(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    const stokeslet_operator *op = j->product->op;
    size_t width = j->product->width;
    for (size_t i = begin; i < end; i++) {
        double *velocity = j->velocities + 3 * width * i;
        if (op->first_point) {
            memset(velocity, 0, 3 * width * sizeof *velocity);
            add_mean(stokeslet_kernel_rule(op), i, 3 * width, j->product->point_velocities,
                     velocity);
        }
        if (op->image_rule.first)
            add_mean(op->image_rule, i, 3 * width, j->product->image_velocities, velocity);
        stokeslet_block_add(op->diagonal + 6 * i, width, j->forces + 3 * width * i, velocity);
    }
    for (int transposed = 0; op->near && transposed < 2; transposed++)
        stokeslet_sparse_add(op->near, transposed, j->isa, begin, end, width, j->product->packed,
                             j->velocities);
    for (int transposed = 0; op->near_images && transposed < 2; transposed++)
        stokeslet_sparse_add(op->near_images, transposed, j->isa, begin, end, width,
                             j->product->packed, j->velocities);
    return STOKESLET_OK;
}

/* With a rule, they are left at its points. */
static stokeslet_status sum_images(stokeslet_product *product, stokeslet_run *run,
                                   const double *forces, double *velocities) {
    const stokeslet_operator *op = product->op;
    if (!op->image_rule.first)
        return stokeslet_image_sum_add(&product->images, run, forces, velocities, NULL);
    STOKESLET_TRY(stokeslet_spread_forces(op->image_rule, op->count, product->width, forces, run,
                                          product->image_forces));
    memset(product->image_velocities, 0,
           3 * product->width * first_image(op, op->count) * sizeof(double));
    return stokeslet_image_sum_add(&product->images, run, product->image_forces,
                                   product->image_velocities, NULL);
}

stokeslet_status stokeslet_product_apply(stokeslet_product *product, stokeslet_run *run,
                                         const double *forces, double *velocities) {
    const stokeslet_operator *op = product->op;
    if (op->first_point) {
        STOKESLET_TRY(stokeslet_spread_forces(stokeslet_kernel_rule(op), op->count, product->width,
                                              forces, run, product->point_forces));
        STOKESLET_TRY(stokeslet_sum_apply(product->sum, run, product->point_forces,
                                          product->point_velocities, NULL));
    } else if (op->radii) {
        STOKESLET_TRY(stokeslet_unequal_apply(product, run, forces, velocities));
    } else {
        STOKESLET_TRY(stokeslet_sum_apply(product->sum, run, forces, velocities, NULL));
    }
    if (op->green)
        STOKESLET_TRY(sum_images(product, run, forces, velocities));
    if (op->near)
        STOKESLET_TRY(
            stokeslet_sparse_pack(op->count, product->width, forces, run, product->packed));
    job j = {product, run->isa, forces, velocities};
    return stokeslet_parallel_for(run, op->count, CHUNK, add_corrections, &j);
}
