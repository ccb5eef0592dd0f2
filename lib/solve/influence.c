/* The error of the flow is the Stokes flow whose boundary velocity is the residual r. At a distance
 * d from an element of length L and width w, in a body of radius 1, it has four parts.
 *
 * Across. What changes across the element has no mean: its flow falls as (w / d)^2, and beyond the
 *   length as 1 / d^3. Signs vary between elements, so these add as squares.
 * Along. What changes along it reaches as far as L, and the strips beside it share it.
 * Coherent. A force at the point would leave a residual of its own, like that of a translation but
 *   stronger by d^-3/2 near a rim. The work of one against the other, about their product times L,
 *   has one sign all along a rim or an edge. Far away it is the error of the dissipation.
 * Geometry. A surface that is displaced slips by the displacement times the shear, over the
 * wavelength of the facets that it was simplified to. The flow rises as the root of the distance
 *   from a rim, so one that is moved by e changes it by e / sqrt(e + d). */
#include "solve/influence.h"

#include "core/kdtree.h"
#include "core/memory.h"

/* Each part's factor trades elements for safety. The largest ratio of error to estimate in `make
 * calibrate-flow` sets them. */
#define ACROSS 2.3
#define ALONG 2.3
#define COHERENT 0.55
#define GEOMETRY 3.5
#define MOVED_RIM 0.35

/* A chord of the unit sphere that departs from it by e is about this times sqrt(e) long. */
#define WAVELENGTH 3.0

/* A cluster acts as one from this many of its radii beyond it; at 1.5 its part is overstated by
 * up to the sixth power of 7/5. */
#define SEPARATION 1.5
#define LEAF 4
#define DEEPEST 64

typedef struct stokeslet_cluster {
    vec3 center;
    double radius;
    double wavelength;        /* the least */
    stokeslet_influence sums; /* of the far laws' factors */
} cluster;

/* The children of cluster k are 2 k + 1 and 2 k + 2, and each has half of its elements. */
typedef struct range {
    size_t cluster, begin, end;
} range;

static range half_of(range whole, size_t which) {
    size_t middle = whole.begin + (whole.end - whole.begin) / 2;
    return (range){2 * whole.cluster + 1 + which, which ? middle : whole.begin,
                   which ? whole.end : middle};
}

static double square(double x) {
    return x * x;
}

static double sixth(double x) {
    return square(x * x * x);
}

static double wavelength_of(const stokeslet_residual *r) {
    return fmax(WAVELENGTH * sqrt(r->departure), r->width);
}

static double rim_gain(double distance) {
    return distance < 1 ? 1 / sqrt(distance) : 1;
}

/* Here and in a walk, all parts but the coherent one are squares. */
static stokeslet_influence far_factors(const stokeslet_residual *r) {
    double length = r->length, width = r->width;
    return (stokeslet_influence){
        square(r->across * width * width * length), square(r->along * length * length) * r->area,
        r->strength * r->rigid * length,
        square(r->departure * r->shear * square(wavelength_of(r))) * r->area};
}

static stokeslet_influence of_element(const stokeslet_residual *r, vec3 point) {
    vec3 arm = vec3_sub(point, r->middle);
    double along = fmin(fmax(vec3_dot(arm, r->axis), -r->length / 2), r->length / 2);
    double gap = 2 * fmax(vec3_norm(vec3_add_scaled(arm, -along, r->axis)) - r->width / 2, 0);
    double across = r->width / (r->width + gap), beyond = r->length / (r->length + gap);
    stokeslet_influence far = far_factors(r);
    double rim = r->rim_shift > 0
                     ? square(MOVED_RIM * r->rim_shift) / (r->rim_shift + gap / 2) * sixth(beyond)
                     : 0;
    return (stokeslet_influence){square(r->across * across * across * beyond),
                                 square(r->along) * across * sixth(beyond),
                                 far.coherent / (r->length + gap) * rim_gain(r->width + gap / 2),
                                 far.geometry / sixth(wavelength_of(r) + gap) + rim};
}

/* What multiplies a cluster's sums; false if the point is too near. */
static bool far_law(const cluster *c, vec3 point, stokeslet_influence *law) {
    double distance = vec3_distance(point, c->center);
    if (distance <= (1 + SEPARATION) * c->radius)
        return false;
    double gap = 2 * distance - c->radius;
    *law = (stokeslet_influence){1 / sixth(gap), 1 / sixth(gap), rim_gain(gap / 2) / gap,
                                 1 / sixth(c->wavelength + gap)};
    return true;
}

static void add(stokeslet_influence *sum, stokeslet_influence a, stokeslet_influence b) {
    sum->across += a.across * b.across;
    sum->along += a.along * b.along;
    sum->coherent += a.coherent * b.coherent;
    sum->geometry += a.geometry * b.geometry;
}

static const stokeslet_influence ones = {1, 1, 1, 1};

static void gather(const stokeslet_influence_tree *tree, range part) {
    cluster *c = tree->clusters + part.cluster;
    for (size_t k = part.begin; k < part.end; k++)
        c->center = vec3_add_scaled(c->center, 1 / (double)(part.end - part.begin),
                                    tree->residuals[tree->order[k]].middle);
    c->wavelength = INFINITY;
    for (size_t k = part.begin; k < part.end; k++) {
        const stokeslet_residual *r = tree->residuals + tree->order[k];
        c->radius =
            fmax(c->radius, vec3_distance(r->middle, c->center) + hypot(r->length, r->width) / 2);
        c->wavelength = fmin(c->wavelength, wavelength_of(r));
        add(&c->sums, far_factors(r), ones);
    }
    for (size_t which = 0; which < 2 && part.end - part.begin > LEAF; which++)
        gather(tree, half_of(part, which));
}

static size_t cluster_count(size_t elements) {
    size_t leaves = 1;
    while (leaves * LEAF < elements)
        leaves *= 2;
    return 2 * leaves;
}

stokeslet_status stokeslet_influence_build(const stokeslet_residual *residuals, size_t count,
                                           stokeslet_influence_tree *tree) {
    *tree = (stokeslet_influence_tree){.residuals = residuals, .count = count};
    STOKESLET_SCOPED double *middles = NULL;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree sorted = {0};
    STOKESLET_NEW(middles, 3 * count);
    STOKESLET_NEW(tree->order, count);
    STOKESLET_NEW(tree->clusters, cluster_count(count));
    for (size_t i = 0; i < count; i++)
        vec3_store(middles + 3 * i, residuals[i].middle);
    STOKESLET_TRY(stokeslet_kdtree_build(&sorted, middles, count));
    for (size_t k = 0; k < count; k++)
        tree->order[k] = (uint32_t)stokeslet_kdtree_point_at(&sorted, k);
    gather(tree, (range){0, 0, count});
    return STOKESLET_OK;
}

void stokeslet_influence_release(stokeslet_influence_tree *tree) {
    free(tree->order);
    free(tree->clusters);
    *tree = (stokeslet_influence_tree){0};
}

/* Where a walk leaves each term, times `rates`: on the element, or on the cluster that stood for
 * it.
 */
typedef struct attribution {
    stokeslet_influence rates, *clusters, *elements;
} attribution;

/* `to` may be NULL. */
static stokeslet_influence walk(const stokeslet_influence_tree *tree, vec3 point,
                                const attribution *to) {
    stokeslet_influence sum = {0}, law;
    range waiting[DEEPEST] = {{0, 0, tree->count}};
    for (size_t depth = 1; depth;) {
        range part = waiting[--depth];
        if (far_law(tree->clusters + part.cluster, point, &law)) {
            add(&sum, tree->clusters[part.cluster].sums, law);
            if (to)
                add(to->clusters + part.cluster, to->rates, law);
        } else if (part.end - part.begin > LEAF) {
            waiting[depth++] = half_of(part, 0);
            waiting[depth++] = half_of(part, 1);
        } else {
            for (size_t k = part.begin; k < part.end; k++) {
                stokeslet_influence own = of_element(tree->residuals + tree->order[k], point);
                add(&sum, own, ones);
                if (to)
                    add(to->elements + tree->order[k], own, to->rates);
            }
        }
    }
    return sum;
}

static double over_root(double factor, double sum) {
    return sum > 0 ? factor / sqrt(sum) : 0;
}

/* What turns the terms of a walk into errors. */
static stokeslet_influence rates_of(stokeslet_influence sum, double weight) {
    return (stokeslet_influence){over_root(weight * ACROSS, sum.across),
                                 over_root(weight * ALONG, sum.along), weight * COHERENT,
                                 over_root(weight * GEOMETRY, sum.geometry)};
}

stokeslet_influence stokeslet_influence_at(const stokeslet_influence_tree *tree, vec3 point) {
    stokeslet_influence sum = walk(tree, point, NULL), parts = {0};
    add(&parts, sum, rates_of(sum, 1));
    return parts;
}

static void hand_down(const stokeslet_influence_tree *tree, range part, stokeslet_influence above,
                      const attribution *from) {
    add(&above, from->clusters[part.cluster], ones);
    if (part.end - part.begin > LEAF) {
        hand_down(tree, half_of(part, 0), above, from);
        hand_down(tree, half_of(part, 1), above, from);
        return;
    }
    for (size_t k = part.begin; k < part.end; k++)
        add(from->elements + tree->order[k], far_factors(tree->residuals + tree->order[k]), above);
}

stokeslet_status stokeslet_influence_attribute(const stokeslet_influence_tree *tree,
                                               const double *points, const double *weights,
                                               size_t count, stokeslet_run *run,
                                               stokeslet_influence *shares) {
    STOKESLET_SCOPED stokeslet_influence *clusters = NULL;
    STOKESLET_NEW(clusters, cluster_count(tree->count));
    attribution to = {.clusters = clusters, .elements = shares};
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_report_step(run, "choosing elements for the flow", i, count));
        if (weights[i] == 0)
            continue;
        vec3 point = vec3_load(points + 3 * i);
        to.rates = rates_of(walk(tree, point, NULL), weights[i]);
        walk(tree, point, &to);
    }
    hand_down(tree, (range){0, 0, tree->count}, (stokeslet_influence){0}, &to);
    return STOKESLET_OK;
}
