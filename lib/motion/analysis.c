#include "motion/analysis.h"

#include "core/memory.h"
#include "motion/drive.h"
#include "motion/summary.h"

/* The sine of an angle between field and force that typed digits may leave. */
#define PARALLEL 1e-6

/* What the tensor says about one point of the body under the load. */
typedef struct response {
    stokeslet_gauge gauge;
    double velocity[9], error;
} response;

static stokeslet_fixed_point describe_point(const response *body, const stokeslet_member *member,
                                            const stokeslet_feature *feature) {
    vec3 f = feature->direction, velocity = mat3_apply(body->velocity, f);
    double spin = vec3_dot(f, mat3_apply(member->p, f)), unit = body->gauge.unit;
    double speed = vec3_dot(velocity, f), drift = vec3_norm(vec3_cross(velocity, f));
    bool straight = fabs(spin) <= body->error * stokeslet_spin_sensitivity(&body->gauge, f);
    return (stokeslet_fixed_point){
        .stability = feature->stability,
        .direction = {f.x + 0.0, f.y + 0.0, f.z + 0.0}, /* no negative zeros */
        .spin = spin * unit,
        .settling_speed = speed,
        .helix_radius = straight ? NAN : drift / fabs(spin * unit),
        .helix_pitch = straight ? NAN : 2 * M_PI * speed / (spin * unit),
        .drift_angle = atan2(drift, speed),
        .convergence_time = feature->convergence_time / unit,
        .share = feature->share,
    };
}

static stokeslet_limit_cycle describe_cycle(const stokeslet_feature *feature, double unit) {
    return (stokeslet_limit_cycle){
        .stability = feature->stability,
        .direction = {feature->direction.x, feature->direction.y, feature->direction.z},
        .period = feature->period / unit,
        .convergence_time = feature->convergence_time / unit,
        .share = feature->share,
    };
}

/* By stability, then by falling share; equals keep their order. */
static void sort_features(stokeslet_feature *features, size_t count) {
    for (size_t i = 1; i < count; i++)
        for (stokeslet_feature *at = features + i; at > features; at--) {
            if (at->stability == at[-1].stability ? !(at->share > at[-1].share)
                                                  : at->stability > at[-1].stability)
                break;
            stokeslet_feature moved = *at;
            *at = at[-1];
            at[-1] = moved;
        }
}

stokeslet_status stokeslet_analyze(const stokeslet_mobility *mobility, vec3 point, double force,
                                   vec3 dipole, stokeslet_analysis *analysis) {
    response body = {.error = stokeslet_mobility_error(mobility)};
    vec3 arm = vec3_sub(point, mobility->center);
    STOKESLET_REQUIRE(stokeslet_gauge_make(mobility->central.matrix, force,
                                           vec3_add_scaled(dipole, force, arm), &body.gauge),
                      "the load is so large that it overflows");
    double spin[9];
    stokeslet_tensor there = stokeslet_tensor_shift(&mobility->central, arm);
    stokeslet_directed_response(there.matrix, force, dipole, body.velocity, spin);

    stokeslet_ruling ruling =
        stokeslet_rule(&body.gauge, body.error, stokeslet_mobility_rounding(mobility));
    stokeslet_portrait portrait;
    stokeslet_portrait_of(&ruling.member, &portrait);
    sort_features(portrait.point, portrait.points);
    sort_features(portrait.cycle, portrait.cycles);
    analysis->info = (stokeslet_analysis_info){
        .verdict = ruling.verdict,
        .uncertain = !isnan(ruling.settling_tolerance),
        .settling_tolerance = ruling.settling_tolerance,
        .fixed_points = portrait.points,
        .limit_cycles = portrait.cycles,
    };
    for (size_t i = 0; i < portrait.points; i++)
        analysis->points[i] = describe_point(&body, &ruling.member, &portrait.point[i]);
    for (size_t i = 0; i < portrait.cycles; i++)
        analysis->cycles[i] = describe_cycle(&portrait.cycle[i], body.gauge.unit);
    stokeslet_summarize(&mobility->record, &ruling, &portrait, analysis);
    return STOKESLET_OK;
}

/* The load as a force along f and a dipole in a unit field along f. */
static stokeslet_status steady_parts(const stokeslet_drive *drive, double *force, vec3 *dipole) {
    const stokeslet_load *load = &drive->load;
    const char *extra = vec3_norm(vec3_load(load->torque)) > 0 ? "a torque"
                        : drive->rotates                       ? "a rotation"
                        : load->switch_period > 0              ? "a switched force"
                        : drive->flows                         ? "an ambient flow"
                        : load->callback                       ? "a callback"
                                                               : NULL;
    STOKESLET_REQUIRE(!extra,
                      "an analysis needs a steady force or dipole, and this load has %s: "
                      "integrate a trajectory instead",
                      extra);
    vec3 field = vec3_load(load->field);
    *force = vec3_norm(vec3_load(load->force));
    vec3 down = vec3_unit(*force > 0 ? vec3_load(load->force) : field);
    *dipole = vec3_load(load->dipole);
    STOKESLET_REQUIRE(vec3_norm(*dipole) == 0 ||
                          vec3_norm(vec3_cross(field, down)) <= PARALLEL * vec3_norm(field),
                      "an analysis needs the dipole's field to lie along the force");
    *dipole = vec3_scale(*dipole, vec3_dot(field, down));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_analysis_compute(const stokeslet_mobility *mobility,
                                            const stokeslet_load *load,
                                            const stokeslet_control *control,
                                            stokeslet_analysis **analysis) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(analysis);
    *analysis = NULL;
    stokeslet_drive drive;
    stokeslet_run run;
    double force;
    vec3 dipole;
    STOKESLET_TRY(stokeslet_drive_prepare(mobility, load, &drive));
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "an analysis of where the motion ends up"));
    STOKESLET_TRY(steady_parts(&drive, &force, &dipole));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_run_report(&run, "analyzing", 0));
    STOKESLET_SCOPED stokeslet_analysis *made = NULL;
    STOKESLET_NEW(made, 1);
    STOKESLET_TRY(stokeslet_analyze(mobility, (vec3){0, 0, 0}, force, dipole, made));
    *analysis = made;
    made = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_analysis_get_info(const stokeslet_analysis *analysis,
                                             stokeslet_analysis_info *info) {
    STOKESLET_REQUIRE_POINTER(analysis);
    stokeslet_analysis_info ours = analysis->info;
    ours.summary = analysis->summary;
    return stokeslet_struct_out(info, &ours, sizeof ours, "info");
}

stokeslet_status stokeslet_analysis_get_fixed_point(const stokeslet_analysis *analysis,
                                                    size_t index, stokeslet_fixed_point *point) {
    STOKESLET_REQUIRE_POINTER(analysis);
    STOKESLET_REQUIRE(index < analysis->info.fixed_points,
                      "there is no fixed point at index %zu: the analysis has %zu", index,
                      analysis->info.fixed_points);
    return stokeslet_struct_out(point, &analysis->points[index], sizeof *point, "point");
}

stokeslet_status stokeslet_analysis_get_limit_cycle(const stokeslet_analysis *analysis,
                                                    size_t index, stokeslet_limit_cycle *cycle) {
    STOKESLET_REQUIRE_POINTER(analysis);
    STOKESLET_REQUIRE(index < analysis->info.limit_cycles,
                      "there is no limit cycle at index %zu: the analysis has %zu", index,
                      analysis->info.limit_cycles);
    return stokeslet_struct_out(cycle, &analysis->cycles[index], sizeof *cycle, "cycle");
}

void stokeslet_analysis_free(stokeslet_analysis *analysis) {
    free(analysis);
}
