#include "motion/orbit.h"

#define ORDER STOKESLET_TAYLOR_ORDER
#define TRUNCATION 1e-16
#define LONGEST_PIECE 1e12
#define ROOT_STEPS 60

static vec3 point_at(const stokeslet_piece *piece, double time) {
    vec3 point = piece->terms[ORDER];
    for (int k = ORDER - 1; k >= 0; k--)
        point = vec3_add_scaled(piece->terms[k], time, point);
    return point;
}

static vec3 velocity_at(const stokeslet_piece *piece, double time) {
    vec3 velocity = {0, 0, 0};
    for (int k = ORDER; k > 0; k--)
        velocity = vec3_add_scaled(vec3_scale(piece->terms[k], k), time, velocity);
    return velocity;
}

/* Unlike the Euclidean norm, does not underflow for the high terms of a slow orbit. */
static double taxicab_norm(vec3 v) {
    return fabs(v.x) + fabs(v.y) + fabs(v.z);
}

void stokeslet_piece_from(const double p[9], vec3 start, stokeslet_piece *piece) {
    vec3 *terms = piece->terms, spins[ORDER];
    terms[0] = start;
    for (int k = 0; k < ORDER; k++) {
        spins[k] = mat3_apply(p, terms[k]);
        vec3 sum = {0, 0, 0};
        for (int j = 0; j <= k; j++)
            sum = vec3_add(sum, vec3_cross(terms[j], spins[k - j]));
        terms[k + 1] = vec3_scale(sum, 1.0 / (k + 1));
    }
    /* Relative to the speed, so that a piece of a tiny loop is still less than a quarter turn. */
    double allowed = TRUNCATION * taxicab_norm(terms[1]);
    piece->duration = LONGEST_PIECE;
    for (int k = ORDER - 1; k <= ORDER; k++)
        piece->duration = fmin(piece->duration, pow(allowed / taxicab_norm(terms[k]), 1.0 / k));
    piece->end = vec3_unit(point_at(piece, piece->duration));
}

/* Newton's method, kept inside the bracket. */
static double crossing_time(const stokeslet_piece *piece, vec3 normal) {
    double before = 0, after = piece->duration, time = after / 2;
    for (int i = 0; i < ROOT_STEPS; i++) {
        double height = vec3_dot(normal, point_at(piece, time));
        *(height < 0 ? &before : &after) = time;
        double next = time - height / vec3_dot(normal, velocity_at(piece, time));
        if (fabs(next - time) <= 1e-9 * piece->duration)
            return next;
        time = next > before && next < after ? next : (before + after) / 2;
    }
    return time;
}

bool stokeslet_piece_cut(stokeslet_piece *piece, const stokeslet_section *section, double sense,
                         double *place) {
    vec3 normal = vec3_scale(section->normal, sense);
    if (!(vec3_dot(normal, piece->terms[0]) < 0 && vec3_dot(normal, piece->end) >= 0))
        return false;
    double time = crossing_time(piece, normal);
    vec3 point = vec3_unit(point_at(piece, time));
    *place = atan2(vec3_dot(point, section->toward), vec3_dot(point, section->start));
    if (!(*place > 0 && *place < section->length))
        return false;
    piece->duration = time;
    piece->end = point;
    return true;
}

vec3 stokeslet_piece_integral(const stokeslet_piece *piece) {
    vec3 sum = {0, 0, 0};
    for (int k = ORDER; k >= 0; k--)
        sum = vec3_scale(vec3_add_scaled(sum, 1.0 / (k + 1), piece->terms[k]), piece->duration);
    return sum;
}

double stokeslet_spherical_area(vec3 a, vec3 b, vec3 c) {
    return 2 * atan2(vec3_dot(a, vec3_cross(b, c)),
                     1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a));
}

/* The triangle under the chord, and by Gauss's rule the sliver between chord and orbit. */
double stokeslet_piece_area(const stokeslet_piece *piece, vec3 apex) {
    static const double nodes[4] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                    0.9305681557970263};
    static const double weights[4] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                      0.1739274225687269};
    vec3 start = piece->terms[0];
    double sliver = 0;
    for (int i = 0; i < 4; i++) {
        double time = nodes[i] * piece->duration;
        vec3 point = point_at(piece, time);
        sliver += weights[i] * vec3_dot(start, vec3_cross(point, velocity_at(piece, time))) /
                  (1 + vec3_dot(start, point));
    }
    return stokeslet_spherical_area(apex, start, piece->end) + sliver * piece->duration;
}
