/* The near points are found one by one: each try at the step adds the point that it brings nearest,
 * until none is too near. A face that lies flat ends up on three or four of them. */
#include "motion/confined/contact.h"

#include <string.h>

enum { MOST = STOKESLET_MOST_CONTACTS, MOST_TRIES = 24, MOST_NEWTON_STEPS = 8 };

/* In resolutions. The gap may fall short by SLACK. But the first try is held to FIRST_SLACK, lest a
 * rolling body bear on the point that was lowest a step ago. */
#define SLACK 0.5
#define FIRST_SLACK 1e-3
/* Also in resolutions: the last of Newton's steps, and the distance from the wall at which a
 * contact's plane is out of date. */
#define CONVERGED 0.05
#define LIFTED_FOOT 0.01
#define SAME_WALL 0.7 /* the cosine between two normals */
/* The gap changes no faster than the body moves. So a motion that is shorter than the sum of the
 * gaps before and after it has crossed nothing; this leaves a margin for their errors. */
#define SAFE_REACH 0.9
/* A start so near a tank's wall that steps would get nowhere is widened by this factor a step. */
#define WIDENING 1.05

static vec3 point_of(const stokeslet_contact *contact, const stokeslet_pose *pose) {
    return vec3_add(pose->position, quat_rotate(pose->orientation, contact->point));
}

static double gap_of(const stokeslet_contact *contact, const stokeslet_pose *pose) {
    return vec3_dot(point_of(contact, pose), contact->normal) - contact->offset;
}

/* Adds to `motion` the effect of the forces that make each contact's share of it at least `least`.
 */
static void add_forces(const stokeslet_response *response, size_t count, double loads[][6],
                       const double *least, double motion[6], double *forces) {
    if (!count)
        return;
    double motions[MOST][6], matrix[MOST * MOST] = {0}, needed[MOST] = {0};
    for (size_t i = 0; i < count; i++) {
        stokeslet_apply_mobility(response, loads[i], motions[i]);
        needed[i] = least[i] - stokeslet_dot6(loads[i], motion);
        for (size_t j = 0; j < count; j++)
            matrix[i * count + j] = stokeslet_dot6(loads[j], motions[i]);
    }
    stokeslet_solve_complementarity(count, matrix, needed, forces);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 6; k++)
            motion[k] += forces[i] * motions[i][k];
}

static void find_loads(const stokeslet_course *course, const stokeslet_stance *stance,
                       double loads[][6]) {
    for (size_t i = 0; i < stance->count; i++) {
        const stokeslet_contact *contact = stance->contacts + i;
        stokeslet_unit_load(course, &stance->pose, point_of(contact, &stance->pose),
                            contact->normal, loads[i]);
    }
}

void stokeslet_constrain_velocity(const stokeslet_course *course,
                                  const stokeslet_response *response,
                                  const stokeslet_stance *stance, double velocity[6]) {
    double loads[MOST][6], none[MOST] = {0}, forces[MOST];
    find_loads(course, stance, loads);
    add_forces(response, stance->count, loads, none, velocity, forces);
}

typedef struct search {
    const stokeslet_course *course;
    const stokeslet_response *response;
    const stokeslet_stance *from;
    double free[6], motion[6]; /* without and with the forces */
    stokeslet_stance *to;      /* after `motion` */
    double forces[MOST];
} search;

/* Newton's method on the known contacts. */
static bool satisfy_contacts(search *s) {
    stokeslet_stance *to = s->to;
    for (int round = 0; round < MOST_NEWTON_STEPS; round++) {
        double loads[MOST][6], least[MOST] = {0}, change[6];
        find_loads(s->course, to, loads);
        for (size_t i = 0; i < to->count; i++)
            least[i] = to->least_gap - gap_of(to->contacts + i, &to->pose) +
                       stokeslet_dot6(loads[i], s->motion);
        memcpy(change, s->motion, sizeof change);
        memcpy(s->motion, s->free, sizeof change);
        add_forces(s->response, to->count, loads, least, s->motion, s->forces);
        to->pose = stokeslet_moved(s->course, &s->from->pose, 1, s->motion);
        for (size_t k = 0; k < 6; k++)
            change[k] -= s->motion[k];
        if (!to->count || stokeslet_norm6(change) <= CONVERGED * s->course->resolution)
            return true;
    }
    return false;
}

static void remove_contact(search *s, size_t index) {
    size_t last = --s->to->count;
    s->to->contacts[index] = s->to->contacts[last];
    s->forces[index] = s->forces[last];
}

static void remove_idle(search *s) {
    for (size_t i = s->to->count; i-- > 0;)
        if (!(s->forces[i] > 0))
            remove_contact(s, i);
}

static void set_plane(stokeslet_contact *contact, const stokeslet_approach *approach) {
    contact->normal = approach->normal;
    contact->offset = vec3_dot(approach->point, approach->normal) - approach->gap;
}

/* In a tank an old contact may have slid along a curved wall, or off a ledge. Its plane is then
 * found again, unless another wall has become the nearest. */
static void renew_planes(search *s) {
    const stokeslet_clearance *clearance = s->course->confinement.clearance;
    const stokeslet_pose *pose = &s->to->pose;
    double lift = LIFTED_FOOT * s->course->resolution;
    stokeslet_precision precision = {lift / 4, 0, true};
    for (size_t i = s->to->count; i-- > 0;) {
        stokeslet_contact *contact = s->to->contacts + i;
        vec3 point = point_of(contact, pose);
        vec3 foot = vec3_add_scaled(point, -gap_of(contact, pose), contact->normal);
        if (stokeslet_clearance_of_point(clearance, foot, precision).gap <= lift)
            continue;
        stokeslet_approach nearest = stokeslet_clearance_of_point(clearance, point, precision);
        if (vec3_dot(nearest.normal, contact->normal) > SAME_WALL)
            set_plane(contact, &nearest);
        else
            remove_contact(s, i);
    }
}

static bool add_nearest(search *s) {
    stokeslet_stance *to = s->to;
    const stokeslet_approach *nearest = &to->nearest;
    if (to->count == MOST)
        remove_idle(s);
    if (to->count == MOST)
        return false;
    stokeslet_contact *added = to->contacts + to->count++;
    added->point = quat_unrotate(to->pose.orientation, vec3_sub(nearest->point, to->pose.position));
    set_plane(added, nearest);
    return true;
}

static bool may_have_crossed(const search *s) {
    return s->course->in_tank && !(stokeslet_motion_reach(s->course, s->motion) <
                                   SAFE_REACH * (s->from->nearest.gap + s->to->nearest.gap));
}

static void update_least_gap(const stokeslet_course *course, stokeslet_stance *stance) {
    if (stance->nearest.gap >= course->contact_gap)
        stance->least_gap = course->contact_gap;
    else if (course->in_tank && stance->least_gap < course->narrowest_gap)
        stance->least_gap = fmin(WIDENING * stance->least_gap, course->narrowest_gap);
}

bool stokeslet_move_in_contact(const stokeslet_course *course, const stokeslet_response *response,
                               const stokeslet_stance *from, double motion[6],
                               stokeslet_stance *to) {
    search s = {course, response, from, .to = to};
    double unit = fmin(course->resolution, from->least_gap);
    memcpy(s.free, motion, sizeof s.free);
    *to = *from;
    if (course->in_tank && to->count) {
        if (!satisfy_contacts(&s))
            return false;
        renew_planes(&s);
    }
    for (int try = 0; try < MOST_TRIES && satisfy_contacts(&s); try++) {
        to->nearest = stokeslet_approach_at(course, &to->pose, from->nearest.gap);
        if (may_have_crossed(&s))
            return false;
        if (to->nearest.gap >= to->least_gap - (try || !to->count ? SLACK : FIRST_SLACK) * unit) {
            remove_idle(&s);
            update_least_gap(course, to);
            memcpy(motion, s.motion, sizeof s.motion);
            return true;
        }
        if (!add_nearest(&s))
            return false;
    }
    return false;
}

double stokeslet_gap_after(const stokeslet_course *course, const stokeslet_stance *stance,
                           double share, const double motion[6]) {
    const stokeslet_approach *nearest = &stance->nearest;
    double load[6];
    stokeslet_unit_load(course, &stance->pose, nearest->point, nearest->normal, load);
    return nearest->gap + share * stokeslet_dot6(load, motion);
}
