#include "lab.h"

#include "message.h"
#include "poses.h"

#include <math.h>
#include <stdlib.h>

static const option_id boundaries[] = {OPT_WALL, OPT_FREE_SURFACE, OPT_TANK, OPT_NONE};
static const option_id for_poses[] = {OPT_POSITION, OPT_ORIENTATION, OPT_POSES, OPT_HEIGHTS,
                                      OPT_NONE};
/* A report in endless fluid is on a steady load, from every orientation. */
static const option_id for_paths[] = {
    OPT_TIME,          OPT_DT,    OPT_STEP_TOL, OPT_INTERVAL,    OPT_TORQUE, OPT_ROTATE,
    OPT_SWITCH_PERIOD, OPT_SHEAR, OPT_GRADIENT, OPT_TEMPERATURE, OPT_KT,     OPT_NONE};

const char *boundary_option(const arguments *given) {
    return first_given(given, boundaries);
}

const char *placing_option(const arguments *given) {
    return boundary_option(given) ? boundary_option(given) : first_given(given, for_poses);
}

const double *ambient_gradient(const arguments *given) {
    return has(given, OPT_SHEAR) || has(given, OPT_GRADIENT) ? given->lab->gradient : NULL;
}

static const char *needs_boundary(const arguments *given) {
    unsigned chosen = given->command->bit;
    if (chosen == IN_REPORT && first_given(given, for_paths))
        return first_given(given, for_paths);
    return chosen & (IN_REPORT | IN_FLOW) ? first_given(given, for_poses) : NULL;
}

int check_lab(const arguments *given) {
    if (has(given, OPT_SCENE) || given->command->bit == IN_VELOCITY)
        return EXIT_DONE;
    if (!boundary_option(given) && needs_boundary(given))
        return MISUSE("%s takes --%s only with --wall, --free-surface or --tank",
                      given->command->name, needs_boundary(given));
    if (has(given, OPT_SQUIRMER) && placing_option(given))
        return MISUSE("--squirmer does not go with --%s: a slip is solved only in endless fluid, "
                      "in the body's own axes, by %s; velocity takes both",
                      placing_option(given), given->command->name);
    return EXIT_DONE;
}

static int make_plane(const arguments *given, lab *around) {
    bool wall = has(given, OPT_WALL);
    const double *normal = given->values[wall ? OPT_WALL : OPT_FREE_SURFACE].numbers;
    double length = hypot(hypot(normal[0], normal[1]), normal[2]);
    for (size_t i = 0; i < 3; i++)
        around->normal[i] = normal[i] / length;
    around->boundary = wall ? STOKESLET_BOUNDARY_WALL : STOKESLET_BOUNDARY_FREE_SURFACE;
    return check(wall ? stokeslet_surroundings_wall(normal, &around->surroundings)
                      : stokeslet_surroundings_free_surface(normal, &around->surroundings),
                 NULL);
}

static int read_tank(const arguments *given, lab *around) {
    const char *path = text_of(given, OPT_TANK);
    around->boundary = STOKESLET_BOUNDARY_TANK;
    TRY(check(stokeslet_mesh_read(path, &given->control, &around->tank), path));
    TRY(check(stokeslet_surroundings_tank(around->tank, &given->control, &around->surroundings),
              path));
    for (size_t i = 0; stokeslet_mesh_warning(around->tank, i); i++)
        warn(path, stokeslet_mesh_warning(around->tank, i));
    return EXIT_DONE;
}

int read_lab(const arguments *given, lab *around) {
    *around = (lab){.normal = {NAN, NAN, NAN}};
    if (boundary_option(given))
        TRY(has(given, OPT_TANK) ? read_tank(given, around) : make_plane(given, around));
    take_numbers(given, OPT_GRADIENT, around->gradient);
    if (has(given, OPT_SHEAR))
        TRY(check(stokeslet_surroundings_shear(
                      around->surroundings, given->values[OPT_SHEAR].numbers[0], around->gradient),
                  NULL));
    return read_poses(given, around);
}

void release_lab(lab *around) {
    stokeslet_surroundings_free(around->surroundings);
    stokeslet_mesh_free(around->tank);
    free(around->poses);
}
