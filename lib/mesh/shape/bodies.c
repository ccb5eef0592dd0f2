#include "mesh/shape/bodies.h"

#include "core/random.h"
#include "mesh/shape/patches.h"

static void stretch(stokeslet_soup *soup, double x, double y, double z) {
    const double factors[3] = {x, y, z};
    for (size_t i = 0; i < 3 * soup->vertex_count; i++)
        soup->vertices[i] *= factors[i % 3];
}

static stokeslet_status make_sphere(const stokeslet_dimensions *d, stokeslet_run *run,
                                    stokeslet_soup *soup) {
    STOKESLET_TRY(stokeslet_make_ball(soup, STOKESLET_ICOSAHEDRAL, d->facets, run));
    stretch(soup, d->radius, d->radius, d->radius);
    return STOKESLET_OK;
}

static stokeslet_status make_ellipsoid(const stokeslet_dimensions *d, stokeslet_run *run,
                                       stokeslet_soup *soup) {
    STOKESLET_TRY(stokeslet_make_ball(soup, STOKESLET_OCTAHEDRAL, d->facets, run));
    stretch(soup, d->x, d->y, d->z);
    return STOKESLET_OK;
}

/* The sphere's radius times the exponential of random plane waves, weaker as they get shorter. */
static stokeslet_status make_grain(const stokeslet_dimensions *d, stokeslet_run *run,
                                   stokeslet_soup *soup) {
    enum { WAVES = 24 };
    vec3 waves[WAVES];
    double phases[WAVES], heights[WAVES], power = 0;
    uint64_t state = (uint64_t)d->seed;
    for (size_t w = 0; w < WAVES; w++) {
        double z = 2 * stokeslet_random(&state) - 1, number = 2 + 0.35 * (double)w;
        vec3 around = vec3_scale(stokeslet_circle(2 * stokeslet_random(&state)), sqrt(1 - z * z));
        waves[w] = vec3_scale((vec3){around.x, around.y, z}, number);
        phases[w] = 2 * M_PI * stokeslet_random(&state);
        heights[w] = pow(number, -1.5);
        power += heights[w] * heights[w] / 2;
    }
    STOKESLET_TRY(stokeslet_make_ball(soup, STOKESLET_ICOSAHEDRAL, d->facets, run));
    for (size_t v = 0; v < soup->vertex_count; v++) {
        vec3 p = vec3_load(soup->vertices + 3 * v);
        double sum = 0;
        for (size_t w = 0; w < WAVES; w++)
            sum += heights[w] * cos(vec3_dot(waves[w], p) + phases[w]);
        vec3_store(soup->vertices + 3 * v,
                   vec3_scale(p, d->radius * exp(d->roughness * sum / sqrt(power))));
    }
    return STOKESLET_OK;
}

typedef struct rectangle {
    vec3 center, half_u, half_v;
} rectangle;

static vec3 rectangle_point(const void *context, double u, double v) {
    const rectangle *r = context;
    return vec3_add_scaled(vec3_add_scaled(r->center, u, r->half_u), v, r->half_v);
}

static stokeslet_status add_rectangle(stokeslet_soup *soup, rectangle r, double cell) {
    return stokeslet_add_grid(soup, rectangle_point, &r,
                              stokeslet_even_cells(2 * vec3_norm(r.half_u) / cell),
                              stokeslet_even_cells(2 * vec3_norm(r.half_v) / cell));
}

/* The side of the square cells that cover an area with about that many triangles, but not so small
 * that a strip two cells wide along the longest side has more. */
static double cell_size(double area, double longest, double facets) {
    return fmax(sqrt(2 * area / facets), 8 * longest / facets);
}

static stokeslet_status make_box(const stokeslet_dimensions *d, stokeslet_run *run,
                                 stokeslet_soup *soup) {
    (void)run;
    const vec3 halves[3] = {{d->x / 2, 0, 0}, {0, d->y / 2, 0}, {0, 0, d->z / 2}};
    double area = 2 * (d->x * d->y + d->y * d->z + d->z * d->x);
    double cell = cell_size(area, 2 * fmax(d->x, fmax(d->y, d->z)), d->facets);
    for (size_t face = 0; face < 6; face++) {
        vec3 center = vec3_scale(halves[face % 3], face < 3 ? 1 : -1);
        STOKESLET_TRY(add_rectangle(
            soup, (rectangle){center, halves[(face + 1) % 3], halves[(face + 2) % 3]}, cell));
    }
    return STOKESLET_OK;
}

static stokeslet_status make_cylinder(const stokeslet_dimensions *d, stokeslet_run *run,
                                      stokeslet_soup *soup) {
    stokeslet_tube tube = {.along.z = d->height / 2, .across.x = 1, .radius = d->radius};
    return stokeslet_add_tube(soup, &tube, d->facets, run);
}

static size_t disk_rings(const stokeslet_dimensions *d) {
    return (size_t)fmax(round(sqrt(d->facets / 6)), 1);
}

/* On the polygon that has the area of the unit disk. */
static double disk_reach(const stokeslet_dimensions *d, double u) {
    return u * stokeslet_polygon_radius(M_PI / 3 / (double)disk_rings(d));
}

static vec3 disk_point(const void *context, double u, double v) {
    const stokeslet_dimensions *d = context;
    return vec3_scale(stokeslet_circle(v), d->radius * disk_reach(d, u));
}

static stokeslet_status make_disk(const stokeslet_dimensions *d, stokeslet_run *run,
                                  stokeslet_soup *soup) {
    (void)run;
    return stokeslet_add_disk(soup, disk_point, d, disk_rings(d));
}

static vec3 bent_disk_point(const void *context, double u, double v) {
    const stokeslet_dimensions *d = context;
    vec3 flat = disk_point(d, u, v);
    double angle = flat.x / d->bend, half_sine = sin(angle / 2);
    return (vec3){d->bend * sin(angle), flat.y, 2 * d->bend * half_sine * half_sine};
}

static stokeslet_status make_bent_disk(const stokeslet_dimensions *d, stokeslet_run *run,
                                       stokeslet_soup *soup) {
    (void)run;
    STOKESLET_REQUIRE(M_PI * d->bend > d->radius * disk_reach(d, 1),
                      "bend must exceed radius / pi, or the disk rolls onto itself");
    return stokeslet_add_disk(soup, bent_disk_point, d, disk_rings(d));
}

/* Rings are even steps in the polar angle. They are lifted, as a ball's vertices are, by a 24th of
 * a triangle's squared sides: two that span a step across and half a step along, and one along. */
static vec3 cap_point(const void *context, double u, double v) {
    const stokeslet_dimensions *d = context;
    double rings = (double)disk_rings(d), polar = u * d->angle, across = d->angle / rings;
    double along = M_PI / 3 * (u > 0 ? sin(polar) / (u * rings) : across);
    double radius = d->radius * (1 + (2 * across * across + 1.5 * along * along) / 24);
    vec3 around = vec3_scale(stokeslet_circle(v), radius * sin(polar));
    return (vec3){around.x, around.y, radius * cos(polar)};
}

static stokeslet_status make_cap(const stokeslet_dimensions *d, stokeslet_run *run,
                                 stokeslet_soup *soup) {
    (void)run;
    STOKESLET_REQUIRE(d->angle > 0 && d->angle < M_PI, "angle must lie between 0 and pi radians");
    return stokeslet_add_disk(soup, cap_point, d, disk_rings(d));
}

typedef struct torus {
    double radius, tube, swell;
} torus;

static vec3 torus_point(const void *context, double u, double v) {
    const torus *t = context;
    vec3 section = vec3_scale(stokeslet_circle(v), t->tube);
    vec3 around = vec3_scale(stokeslet_circle(u), t->swell * (t->radius + section.x));
    return (vec3){around.x, around.y, section.y};
}

static stokeslet_status make_torus(const stokeslet_dimensions *d, stokeslet_run *run,
                                   stokeslet_soup *soup) {
    (void)run;
    size_t sides = stokeslet_even_cells(fmax(sqrt(d->facets / 2 * d->tube / d->radius), 8));
    size_t cells = 4 * stokeslet_even_cells(d->facets / 8 / (double)sides);
    torus t = {d->radius, d->tube * stokeslet_polygon_radius(2 * M_PI / (double)sides),
               stokeslet_polygon_radius(2 * M_PI / (double)cells)};
    STOKESLET_REQUIRE(t.tube < t.radius,
                      "tube must be less than radius, by enough to leave a hole");
    return stokeslet_add_grid(soup, torus_point, &t, cells, sides);
}

static vec3 ribbon_point(const void *context, double u, double v) {
    const stokeslet_dimensions *d = context;
    double out = d->radius + v * d->width / 2 * cos(d->tilt), angle = u * d->twist / 2;
    return (vec3){out * cos(angle), out * sin(angle),
                  u * d->length / 2 + v * d->width / 2 * sin(d->tilt)};
}

static stokeslet_status make_ribbon(const stokeslet_dimensions *d, stokeslet_run *run,
                                    stokeslet_soup *soup) {
    (void)run;
    double edge = hypot(d->length, d->twist * (d->radius + d->width / 2));
    double cell = cell_size(edge * d->width, fmax(edge, d->width) / 2, d->facets);
    size_t cells = stokeslet_even_cells(edge / cell);
    STOKESLET_REQUIRE(2 * fabs(d->twist) <= (double)cells, "that twist needs more facets");
    return stokeslet_add_grid(soup, ribbon_point, d, cells, stokeslet_even_cells(d->width / cell));
}

/* One of `strands` wires evenly spread about z. side is 1, or -1 for the opposite one. */
static stokeslet_status add_strand(const stokeslet_dimensions *d, stokeslet_run *run,
                                   stokeslet_soup *soup, double strands, double side,
                                   double facets) {
    double rise = fabs(d->pitch) / (2 * M_PI), slope = rise / d->radius;
    double gap = fabs(d->pitch) / strands / hypot(1, slope);
    STOKESLET_REQUIRE(d->wire < d->radius, "wire must be less than radius");
    STOKESLET_REQUIRE(strands * d->turns < 0.9 || gap > 2 * d->wire,
                      "the turns overlap: raise pitch or lower wire");
    stokeslet_tube tube = {.center.x = side * d->radius,
                           .along.z = d->turns * fabs(d->pitch) / 2,
                           .across.x = side,
                           .twist = copysign(2 * M_PI * d->turns, d->pitch),
                           .radius = d->wire};
    return stokeslet_add_tube(soup, &tube, facets, run);
}

static stokeslet_status make_helix(const stokeslet_dimensions *d, stokeslet_run *run,
                                   stokeslet_soup *soup) {
    return add_strand(d, run, soup, 1, 1, d->facets);
}

static stokeslet_status make_helicoid(const stokeslet_dimensions *d, stokeslet_run *run,
                                      stokeslet_soup *soup) {
    double strand_share = d->rungs > 0 ? 0.4 : 0.5;
    STOKESLET_TRY(add_strand(d, run, soup, 2, 1, strand_share * d->facets));
    STOKESLET_TRY(add_strand(d, run, soup, 2, -1, strand_share * d->facets));
    for (size_t rung = 0; rung < (size_t)d->rungs; rung++) {
        double turns = d->turns * (((double)rung + 0.5) / d->rungs - 0.5);
        stokeslet_tube tube = {.center.z = turns * d->pitch,
                               .along = vec3_scale(stokeslet_circle(2 * turns), d->radius),
                               .across.z = 1,
                               .radius = 0.6 * d->wire};
        STOKESLET_TRY(stokeslet_add_tube(soup, &tube, 0.2 * d->facets / d->rungs, run));
    }
    return STOKESLET_OK;
}

static stokeslet_status make_paddles(const stokeslet_dimensions *d, stokeslet_run *run,
                                     stokeslet_soup *soup) {
    STOKESLET_REQUIRE(2 * d->span < d->length, "span must be less than half of length");
    double cell = cell_size(2 * d->span * d->width, fmax(d->span, d->width), d->facets);
    for (int side = -1; side <= 1; side += 2) {
        vec3 across = {0, cos(d->angle), side * sin(d->angle)};
        rectangle paddle = {.center.x = side * (d->length - d->span) / 2,
                            .half_u.x = d->span / 2,
                            .half_v = vec3_scale(across, d->width / 2)};
        STOKESLET_TRY(add_rectangle(soup, paddle, cell));
    }
    stokeslet_tube rod = {.along.x = d->length / 2 - d->span, .across.y = 1, .radius = d->rod};
    return d->rod > 0 ? stokeslet_add_tube(soup, &rod, d->facets / 4, run) : STOKESLET_OK;
}

/* Two pairs of branches at 60 degrees to an arm, in a plane that is tilted about the arm. */
static stokeslet_status add_branches(const stokeslet_dimensions *d, stokeslet_run *run,
                                     stokeslet_soup *soup, vec3 arm) {
    const double roots[2] = {0.42, 0.7}, lengths[2] = {0.36, 0.26};
    vec3 sideways = {-arm.y * cos(d->tilt), arm.x * cos(d->tilt), sin(d->tilt)};
    for (size_t branch = 0; branch < 4; branch++) {
        vec3 heading =
            vec3_add_scaled(vec3_scale(arm, 0.5), (branch % 2 ? -1 : 1) * sqrt(0.75), sideways);
        vec3 half = vec3_scale(heading, lengths[branch / 2] * d->radius / 2);
        stokeslet_tube tube = {vec3_add_scaled(half, roots[branch / 2] * d->radius, arm), half,
                               vec3_cross(arm, sideways), .radius = 0.8 * d->rod};
        STOKESLET_TRY(stokeslet_add_tube(soup, &tube, d->facets / 32, run));
    }
    return STOKESLET_OK;
}

static stokeslet_status make_snowflake(const stokeslet_dimensions *d, stokeslet_run *run,
                                       stokeslet_soup *soup) {
    for (int k = 0; k < 3; k++) {
        vec3 arm = stokeslet_circle(k / 3.0);
        stokeslet_tube spoke = {
            .along = vec3_scale(arm, d->radius), .across.z = 1, .radius = d->rod};
        STOKESLET_TRY(stokeslet_add_tube(soup, &spoke, d->facets / 12, run));
        STOKESLET_TRY(add_branches(d, run, soup, arm));
        STOKESLET_TRY(add_branches(d, run, soup, vec3_scale(arm, -1)));
    }
    return STOKESLET_OK;
}

#define SHAPE(name, make, may_be_zero, summary, defaults)                                          \
    { name, defaults, summary ": " defaults, may_be_zero, make }

static const stokeslet_shape SHAPES[] = {
    SHAPE("sphere", make_sphere, "", "a sphere", "radius=1,facets=2000"),
    SHAPE("ellipsoid", make_ellipsoid, "", "an ellipsoid with these semi-axes",
          "x=1,y=0.6,z=0.3,facets=3200"),
    SHAPE("box", make_box, "", "a box with these sides", "x=1,y=1,z=1,facets=48"),
    SHAPE("cylinder", make_cylinder, "", "a solid cylinder along z",
          "radius=0.5,height=2,facets=2000"),
    SHAPE("disk", make_disk, "", "a flat sheet across z", "radius=1,facets=1536"),
    SHAPE("cap", make_cap, "", "a sheet on a sphere, out to an angle from +z",
          "radius=1,angle=90deg,facets=2400"),
    SHAPE("bent-disk", make_bent_disk, "", "a disk bent into a U whose radius of curvature is bend",
          "radius=1,bend=1,facets=2400"),
    SHAPE("torus", make_torus, "", "a ring about z, of a tube with that radius",
          "radius=1,tube=0.3,facets=3000"),
    SHAPE("ribbon", make_ribbon, "radius", "a strip twisted about z, its middle at radius",
          "length=2,width=1,radius=0,twist=135deg,tilt=0,facets=2000"),
    SHAPE("helix", make_helix, "", "a wire coiled about z, left-handed if pitch is negative",
          "radius=0.5,pitch=1,turns=2,wire=0.08,facets=3000"),
    SHAPE("paddles", make_paddles, "rod", "two sheets along x, turned by an angle each way",
          "length=1.9,span=0.6,width=0.6,angle=30deg,rod=0,facets=256"),
    SHAPE("helicoid", make_helicoid, "", "a double helix about z with rungs, like DNA",
          "radius=0.4,pitch=2.4,turns=0.8,wire=0.08,rungs=6,facets=3000"),
    SHAPE("snowflake", make_snowflake, "", "six arms across z, whose branches tilt like a fan's",
          "radius=1,rod=0.05,tilt=35deg,facets=3600"),
    SHAPE("grain", make_grain, "roughness", "an irregular body, the same for the same seed",
          "radius=1,roughness=0.2,seed=1,facets=2880"),
};

const stokeslet_shape *stokeslet_shape_at(size_t index) {
    return index < sizeof SHAPES / sizeof *SHAPES ? SHAPES + index : NULL;
}
