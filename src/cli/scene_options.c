#include "scene_options.h"

#include "message.h"

#include <string.h>

/* Any other is refused, so that a new option is never ignored. */
static const option_id taken[] = {
    OPT_SCENE,    OPT_CHECKPOINT,   OPT_SERIES,     OPT_TIME,         OPT_INTERVAL,
    OPT_WALL,     OPT_FREE_SURFACE, OPT_TANK,       OPT_CONTACT_GAP,  OPT_SHEAR,
    OPT_GRADIENT, OPT_ORIGIN,       OPT_UNIT,       OPT_VISCOSITY,    OPT_FLUID_DENSITY,
    OPT_GRAVITY,  OPT_TOL,          OPT_TIME_LIMIT, OPT_OUTPUT,       OPT_TITLE,
    OPT_JSON,     OPT_QUIET,        OPT_THREADS,    OPT_MEMORY_LIMIT, OPT_NONE};

static const struct {
    option_id ids[8];
    const char *reason;
} refusals[] = {
    {{OPT_TEMPERATURE, OPT_KT, OPT_SEED, OPT_STREAM},
     "Brownian motion and diffusion are for one body alone"},
    {{OPT_POSITION, OPT_ORIENTATION, OPT_POSES, OPT_HEIGHTS, OPT_STARTS, OPT_ORIENTATIONS},
     "the table's columns x,y,z and qw,qx,qy,qz place each body"},
    {{OPT_FORCE, OPT_TORQUE}, "the table's columns fx,fy,fz and tx,ty,tz load each body"},
    {{OPT_DIPOLE, OPT_FIELD, OPT_ROTATE, OPT_SWITCH_PERIOD, OPT_SWITCHED_FORCE},
     "its loads are steady in the lab"},
    {{OPT_SQUIRMER}, "the table's columns b1,b2 make a body swim"},
    {{OPT_DENSITY, OPT_MASS, OPT_THICKNESS, OPT_MASS_OFFSET, OPT_MASSES},
     "the table's column density weighs each body, as a uniform solid"},
    {{OPT_DT, OPT_STEP_TOL}, "its steps are chosen to keep --tol, and --interval spaces the rows"},
    {{OPT_METHOD, OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS, OPT_ESTIMATE, OPT_SOLVER},
     "it is always solved on panels, to --tol and with an estimate"},
    {{OPT_SHIFT, OPT_NORMALIZE}, "--origin and --unit set the reference points and the lengths"},
    {{OPT_COLUMNS, OPT_SMOOTH, OPT_CREASE_ANGLE}, "its files are taken as they are"},
    {{OPT_STRAIN}, "velocity takes --shear and --gradient"},
    {{OPT_CSV}, "-o saves the matrix as rows of numbers, and --json prints it"},
};

static bool is_among(const option_id *ids, option_id id) {
    while (*ids && *ids != id)
        ids++;
    return *ids == id;
}

static bool is_taken(const arguments *given, option_id id) {
    if (id == OPT_METHOD)
        return !strcmp(text_of(given, id), "panel");
    return id == OPT_CSV ? given->command->bit == IN_VELOCITY : is_among(taken, id);
}

static int refuse(const option *row) {
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++)
        if (is_among(refusals[i].ids, row->id))
            return MISUSE("--%s does not apply to a scene: %s", row->name, refusals[i].reason);
    return MISUSE("--%s does not apply to a scene", row->name);
}

int check_scene_options(const arguments *given) {
    if (given->operand_count)
        return MISUSE("--scene takes the place of FILE, so \"%s\" is one too many",
                      given->operands[0]);
    for (const option *row = NULL; (row = option_next(row, given->command->bit));)
        if (has(given, row->id) && !is_taken(given, row->id))
            return refuse(row);
    if (has(given, OPT_TOL) && given->values[OPT_TOL].numbers[0] < 1e-5)
        return MISUSE("--tol is %s: for a scene it must be from 1e-05 to 0.01",
                      text_of(given, OPT_TOL));
    return EXIT_DONE;
}
