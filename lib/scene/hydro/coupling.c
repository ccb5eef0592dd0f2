/* One sum over all nodes, less each body's flow on itself, which its model has exactly.
 *
 * Nodes of two bodies may be far closer than their spacing, and point forces would then make the
 * whole operator indefinite. So a node's force is spread over two concentric spheres, with weights
 * that leave it no second moment. Its flow is bounded, and outside them exactly a stokeslet's. */
#include "scene/hydro/coupling.h"

#include "core/kdtree.h"
#include "core/memory.h"
#include "mesh/box.h"
#include "solve/panel/set.h"

/* The outer sphere's radius in spacings, and the inner one's over that. This ratio gives the least
 * mobility, that of a bead of 0.38 of the outer radius. */
#define OUTER 0.6
#define INNER 0.6

/* Of a node over a plane, in outer radii. */
#define LEAST_HEIGHT 0.6

/* The sums take no distance as less than this share of the least spacing, so that what is taken out
 * of them again is never huge. */
#define SOFTENING 0.5

/* The sums round each node to their grid, which in a wide scene is not small beside a body. They
 * give way to pairs in double precision if that would err by more than their tolerance, or for more
 * than this many nodes, by the second number times it; and whenever it is the third share of a
 * spacing.
 */
#define FEW_NODES 3000
#define MANY_NODES_LENIENCY 10
#define LARGEST_ROUNDING 0.02

typedef struct overlap {
    size_t nodes[2];
    double block[6];
} overlap;

/* Lengths are about the cloud's center and in units of its extent. */
struct stokeslet_coupling {
    size_t bodies, count, columns;
    const size_t *first, *first_skipped, *skipped;
    double extent;
    vec3 *points;
    double *radii; /* of each body's outer spheres */
    stokeslet_kernel kernel;
    bool in_double;
    stokeslet_sum *sum; /* NULL then, and for one body */
    overlap *overlaps;
    size_t overlap_count, overlap_capacity;
    stokeslet_image_sum images;
    stokeslet_green_function plane;
    vec3 *lifted; /* the points, for their images; NULL with no plane */
};

void stokeslet_coupling_free_at(stokeslet_coupling **coupling) {
    stokeslet_coupling *c = *coupling;
    if (!c)
        return;
    stokeslet_sum_free_at(&c->sum);
    stokeslet_image_sum_release(&c->images);
    void *arrays[] = {c->points, c->radii, c->overlaps, c->lifted, c};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    *coupling = NULL;
}

static vec3 normalize_cloud(const stokeslet_node_cloud *cloud, stokeslet_coupling *c) {
    box3 box = box3_of_points((const double *)cloud->points, c->count);
    vec3 center = box3_center(box);
    c->extent = vec3_distance(center, box.upper);
    for (size_t i = 0; i < c->count; i++)
        c->points[i] = vec3_scale(vec3_sub(cloud->points[i], center), 1 / c->extent);
    c->kernel = (stokeslet_kernel){STOKESLET_KERNEL_OSEEN, INFINITY};
    for (size_t b = 0; b < c->bodies; b++) {
        c->radii[b] = OUTER * cloud->spacings[b] / c->extent;
        c->kernel.radius = fmin(c->kernel.radius, SOFTENING * cloud->spacings[b] / c->extent);
    }
    return center;
}

static double node_count(const stokeslet_coupling *c, size_t body) {
    return (double)(c->first[body + 1] - c->first[body]);
}

/* Among a few spheres that are neighbors, there are fewer pairs to add than to take out of a sum.
 */
static bool is_mostly_skipped(const stokeslet_coupling *c, bool has_plane) {
    double all = (double)c->count * (double)c->count * (1 + has_plane), skipped = 0, own = 0;
    for (size_t b = 0; b < c->bodies; b++) {
        own += node_count(c, b) * node_count(c, b);
        for (size_t k = c->first_skipped[b]; k < c->first_skipped[b + 1]; k++)
            skipped += node_count(c, b) * node_count(c, c->skipped[k]);
    }
    return all - own - skipped <= own / 2 + skipped;
}

/* Over the body's spacing. */
static double rounding_of(const stokeslet_coupling *c, size_t body) {
    return OUTER * STOKESLET_SUM_GRID / (2 * c->radii[body]);
}

/* The flow between bodies errs by about the rounding, times the square of their size over their
 * distance. */
static stokeslet_status weigh_rounding(stokeslet_coupling *c, double tolerance) {
    STOKESLET_SCOPED vec3 *middles = NULL;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_NEW(middles, c->bodies);
    for (size_t b = 0; b < c->bodies; b++)
        middles[b] = c->points[c->first[b]];
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, (const double *)middles, c->bodies));
    for (size_t b = 0; b < c->bodies && !c->in_double; b++) {
        double squares[2] = {0, 0};
        double size = box3_diagonal(box3_of_points((const double *)(c->points + c->first[b]),
                                                   c->first[b + 1] - c->first[b]));
        uint32_t nearest[2];
        stokeslet_kdtree_nearest(&tree, (const double *)(middles + b), c->bodies, 2, nearest,
                                 squares);
        double weight = size * size / (size * size + 4 * squares[1]) / MANY_NODES_LENIENCY;
        c->in_double = rounding_of(c, b) * weight > tolerance;
    }
    return STOKESLET_OK;
}

static stokeslet_status choose_precision(stokeslet_coupling *c, bool has_plane, double tolerance) {
    double rounding = 0;
    for (size_t b = 0; b < c->bodies; b++)
        rounding = fmax(rounding, rounding_of(c, b));
    c->in_double = is_mostly_skipped(c, has_plane) || rounding > LARGEST_ROUNDING ||
                   (c->count <= FEW_NODES && rounding > tolerance);
    return c->in_double || rounding <= tolerance ? STOKESLET_OK : weigh_rounding(c, tolerance);
}

static stokeslet_status add_overlap(stokeslet_coupling *c, size_t i, size_t j,
                                    const double radii[2]) {
    static const double sizes[2] = {1, INNER}, weights[2] = {-INNER * INNER / (1 - INNER * INNER),
                                                             1 / (1 - INNER * INNER)};
    STOKESLET_TRY(stokeslet_reserve(&c->overlaps, &c->overlap_capacity, c->overlap_count + 1,
                                    sizeof *c->overlaps));
    overlap *added = c->overlaps + c->overlap_count++;
    vec3 apart = vec3_sub(c->points[i], c->points[j]);
    added->nodes[0] = i, added->nodes[1] = j;
    stokeslet_kernel_block(c->kernel, apart, added->block);
    for (int k = 0; k < 6; k++)
        added->block[k] = -added->block[k];
    for (int term = 0; term < 4; term++) {
        double block[6];
        stokeslet_unequal_block(sizes[term / 2] * radii[0], sizes[term % 2] * radii[1], apart,
                                block);
        for (int k = 0; k < 6; k++)
            added->block[k] += weights[term / 2] * weights[term % 2] * block[k];
    }
    return STOKESLET_OK;
}

static stokeslet_status find_overlaps(stokeslet_coupling *c, const stokeslet_near_bodies *near) {
    const size_t *pair = near->bodies;
    double radii[2] = {near->softness * c->radii[pair[0]], near->softness * c->radii[pair[1]]};
    double reach = (radii[0] + radii[1]) * (radii[0] + radii[1]);
    for (size_t i = c->first[pair[0]]; i < c->first[pair[0] + 1]; i++)
        for (size_t j = c->first[pair[1]]; j < c->first[pair[1] + 1]; j++) {
            vec3 apart = vec3_sub(c->points[i], c->points[j]);
            if (vec3_dot(apart, apart) < reach)
                STOKESLET_TRY(add_overlap(c, i, j, radii));
        }
    return STOKESLET_OK;
}

/* For its image a node is lifted off the plane, so that the image takes less than its own flow
 * gives. */
static stokeslet_status prepare_images(stokeslet_coupling *c, const double *softness,
                                       double tolerance, stokeslet_run *run) {
    STOKESLET_NEW(c->lifted, c->count);
    for (size_t b = 0; b < c->bodies; b++)
        for (size_t i = c->first[b]; i < c->first[b + 1]; i++) {
            double lift = LEAST_HEIGHT * softness[b] * c->radii[b] -
                          stokeslet_height(&c->plane, c->points[i]);
            c->lifted[i] = vec3_add_scaled(c->points[i], fmax(lift, 0), c->plane.normal);
        }
    if (c->in_double)
        return STOKESLET_OK;
    const double *points = (const double *)c->lifted;
    stokeslet_point_flow flow = {.columns = c->columns,
                                 .sources = points,
                                 .source_count = c->count,
                                 .targets = points,
                                 .target_count = c->count,
                                 .tolerance = tolerance};
    return stokeslet_image_sum_prepare(&c->images, &c->plane, &flow, (stokeslet_bead_sizes[2]){{0}},
                                       run);
}

stokeslet_status stokeslet_coupling_create(const stokeslet_node_cloud *cloud, size_t columns,
                                           double tolerance, stokeslet_run *run,
                                           stokeslet_coupling **coupling) {
    STOKESLET_NEW(*coupling, 1);
    stokeslet_coupling *c = *coupling;
    c->bodies = cloud->bodies, c->first = cloud->first, c->columns = columns;
    c->first_skipped = cloud->first_skipped, c->skipped = cloud->skipped;
    c->count = cloud->first[cloud->bodies];
    if (!c->count)
        return STOKESLET_OK;
    STOKESLET_NEW(c->points, c->count);
    STOKESLET_NEW(c->radii, c->bodies);
    vec3 center = normalize_cloud(cloud, c);
    STOKESLET_TRY(choose_precision(c, cloud->green != NULL, tolerance));
    /* On the grid, the differences that the sum takes in single precision are the ones taken out.
     */
    for (size_t i = 0; i < c->count && !c->in_double; i++)
        c->points[i] = stokeslet_snap(c->points[i]);
    if (!stokeslet_sum_prefers_tree(c->count, c->count, tolerance))
        tolerance = 0;
    stokeslet_sum_problem problem = {c->kernel, (const double *)c->points, c->count,
                                     .columns = columns, .tolerance = tolerance};
    STOKESLET_TRY(stokeslet_run_afford(run, (cloud->green ? 3 : 1) * stokeslet_sum_bytes(&problem),
                                       "the flow between that many bodies"));
    if (c->bodies > 1 && !c->in_double)
        STOKESLET_TRY(stokeslet_sum_create(&problem, run, &c->sum));
    for (size_t k = 0; k < cloud->pair_count; k++)
        STOKESLET_TRY(find_overlaps(c, cloud->pairs + k));
    if (!cloud->green)
        return STOKESLET_OK;
    c->plane = *cloud->green;
    c->plane.height =
        fmin(stokeslet_height(cloud->green, center) / c->extent, STOKESLET_FARTHEST_PLANE);
    return prepare_images(c, cloud->plane_softness, tolerance, run);
}

typedef struct product {
    const stokeslet_coupling *coupling;
    const double *forces;
    double *velocities;
} product;

static inline __attribute__((always_inline)) void
add_flow(const product *p, size_t target, size_t source, double sign, size_t columns) {
    const stokeslet_coupling *c = p->coupling;
    size_t size = 3 * columns;
    for (size_t i = c->first[target]; i < c->first[target + 1]; i++)
        for (size_t j = c->first[source]; j < (source == target ? i : c->first[source + 1]); j++) {
            double block[6];
            stokeslet_kernel_block((stokeslet_kernel){STOKESLET_KERNEL_OSEEN, c->kernel.radius},
                                   vec3_sub(c->points[i], c->points[j]), block);
            for (int k = 0; k < 6; k++)
                block[k] *= sign;
            stokeslet_block_add(block, columns, p->forces + j * size, p->velocities + i * size);
            if (source == target)
                stokeslet_block_add(block, columns, p->forces + i * size, p->velocities + j * size);
        }
}

static void add_body(const product *p, size_t target, size_t source, double sign) {
    if (p->coupling->columns == 1)
        add_flow(p, target, source, sign, 1);
    else
        add_flow(p, target, source, sign, p->coupling->columns);
}

static void add_image(const product *p, size_t target, size_t source, double sign) {
    const stokeslet_coupling *c = p->coupling;
    size_t size = 3 * c->columns;
    for (size_t i = c->first[target]; i < c->first[target + 1]; i++)
        for (size_t j = c->first[source]; j < (source == target ? i + 1 : c->first[source + 1]);
             j++) {
            double block[9], back[9];
            stokeslet_image_block(&c->plane, (stokeslet_image_end){c->lifted[i], 0},
                                  (stokeslet_image_end){c->lifted[j], 0}, block, NULL);
            for (int k = 0; k < 9; k++)
                back[k % 3 * 3 + k / 3] = block[k] *= sign;
            stokeslet_general_block_add(block, c->columns, p->forces + j * size,
                                        p->velocities + i * size);
            if (source == target && j < i)
                stokeslet_general_block_add(back, c->columns, p->forces + i * size,
                                            p->velocities + j * size);
        }
}

static bool is_skipped(const stokeslet_coupling *c, size_t body, size_t other) {
    for (size_t k = c->first_skipped[body]; k < c->first_skipped[body + 1]; k++)
        if (c->skipped[k] == other)
            return true;
    return false;
}

static stokeslet_status add_pairs(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_coupling *c = p->coupling;
    for (size_t body = begin; body < end; body++) {
        for (size_t other = 0; c->in_double && other < c->bodies; other++) {
            bool skipped = is_skipped(c, body, other);
            if (other != body && !skipped)
                add_body(p, body, other, 1);
            if (c->lifted && (other != body || !skipped))
                add_image(p, body, other, 1);
        }
        if (c->sum)
            add_body(p, body, body, -1);
        for (size_t k = c->first_skipped[body]; !c->in_double && k < c->first_skipped[body + 1];
             k++)
            (c->skipped[k] == body ? add_image : add_body)(p, body, c->skipped[k], -1);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_coupling_apply(stokeslet_coupling *coupling, stokeslet_run *run,
                                          double *forces, double *velocities) {
    stokeslet_coupling *c = coupling;
    size_t size = 3 * c->columns;
    /* Forces of any size stay within the range of single precision. */
    double largest = 0;
    for (size_t k = 0; k < c->count * size; k++)
        largest = real_max(largest, fabs(forces[k])), velocities[k] = 0;
    if (largest == 0)
        return STOKESLET_OK;
    for (size_t k = 0; k < c->count * size; k++)
        forces[k] /= largest;
    if (c->sum)
        STOKESLET_TRY(stokeslet_sum_apply(c->sum, run, forces, velocities, NULL));
    STOKESLET_TRY(stokeslet_parallel_for(run, c->bodies, c->in_double ? 1 : 1 + c->bodies / 64,
                                         add_pairs, &(product){c, forces, velocities}));
    for (const overlap *o = c->overlaps; o && o < c->overlaps + c->overlap_count; o++)
        for (int end = 0; end < 2; end++)
            stokeslet_block_add(o->block, c->columns, forces + o->nodes[end] * size,
                                velocities + o->nodes[!end] * size);
    if (c->lifted && !c->in_double)
        STOKESLET_TRY(stokeslet_image_sum_add(&c->images, run, forces, velocities, NULL));
    for (size_t k = 0; k < c->count * size; k++)
        velocities[k] *= largest / c->extent;
    return STOKESLET_OK;
}
