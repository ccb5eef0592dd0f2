#include "options.h"

#include "commands.h"

enum {
    FALLING = IN_SEDIMENT | IN_ANALYZE | IN_REPORT,
    MOVING = IN_SEDIMENT | IN_REPORT,
    INSTANT = IN_VELOCITY | IN_FLOW,
    SURROUNDED = IN_MOBILITY | MOVING | INSTANT,
    LOADED = FALLING | INSTANT,
    DESIGNING = IN_SWEEP | IN_STABILIZE | IN_FIT,
    SOLVING = IN_MOBILITY | LOADED | DESIGNING,
    ALL = SOLVING | IN_INFO | IN_REMESH | IN_SHAPE,
};

static const option scenes[] = {
    {OPT_SCENE, "scene", "TABLE", VALUE_INPUT, IN_MOBILITY | IN_VELOCITY | MOVING,
     .help = "many bodies in place of FILE: CSV with a row for each, and the columns file, x,y,z, "
             "qw,qx,qy,qz, fx,fy,fz, tx,ty,tz, density, fixed, b1,b2 (squirmer), and for a joint "
             "parent, joint (hinge or motor), px,py,pz, ax,ay,az, stiffness, rate; all but file "
             "have defaults"},
    {OPT_CHECKPOINT, "checkpoint", "FILE", VALUE_TEXT, MOVING,
     .help = "keep the state and the rows in FILE as they come; the same command goes on from "
             "there",
     .needs = {OPT_SCENE}},
    {OPT_SERIES, "series", "FILE.pvd", VALUE_TEXT, MOVING,
     .help = "also write a ParaView time series, with its frames in a folder beside it",
     .needs = {OPT_SCENE}},
    {0},
};

static const option trajectory[] = {
    {OPT_TIME, "time", "T", VALUE_NOT_NEGATIVE, MOVING,
     .help = "duration (default: a few turns, or a fall of 100 sizes; in a scene, what the fastest "
             "body takes at first for 20 radii)"},
    {OPT_DT, "dt", "DT", VALUE_POSITIVE, MOVING,
     .help = "a fixed RK4 step, with a warning if it proves too long (default: chosen from the "
             "rotation rate)",
     .conflicts = {OPT_STEP_TOL}},
    {OPT_STEP_TOL, "step-tol", "T", VALUE_POSITIVE, MOVING,
     .help = "error of the orientation per radian turned, which sets the step (default 1e-9)",
     .least = 1e-14, .most = 0.1},
    {OPT_INTERVAL, "interval", "T", VALUE_POSITIVE, MOVING,
     .help = "time between rows (default: a row for every step; in a scene, enough to follow the "
             "motion)"},
    {OPT_ORIENTATION, "orientation", "W,X,Y,Z", VALUE_NONZERO, MOVING,
     .help = "quaternion at time 0, from body to lab (default 1,0,0,0)",
     .conflicts = {OPT_STARTS, OPT_ORIENTATIONS}},
    {OPT_STARTS, "starts", "N", VALUE_COUNT, IN_SEDIMENT,
     .help = "run from N evenly spread orientations, in parallel", .conflicts = {OPT_ORIENTATIONS}},
    {OPT_ORIENTATIONS, "orientations", "FILE", VALUE_INPUT, IN_SEDIMENT,
     .help = "run from each row qw,qx,qy,qz of a table, in parallel"},
    {OPT_POSITION, "position", "X,Y,Z", VALUE_NUMBERS, MOVING,
     .help = "position at time 0 (default 0,0,0)"},
    {0},
};

static const char needs_endless_fluid[] =
    "its theory needs a mobility that is the same at every pose, as only in endless fluid; "
    "sediment and report follow a body in surroundings";

static const option surroundings[] = {
    {OPT_WALL, "wall", "NX,NY,NZ", VALUE_NONZERO, SURROUNDED,
     .help = "a no-slip plane through the lab's origin; the normal points into the fluid",
     .conflicts = {OPT_FREE_SURFACE, OPT_TANK}, .refused_by = IN_ANALYZE | DESIGNING,
     .reason = needs_endless_fluid},
    {OPT_FREE_SURFACE, "free-surface", "NX,NY,NZ", VALUE_NONZERO, SURROUNDED,
     .help = "such a plane that stays flat and bears no shear", .conflicts = {OPT_TANK},
     .refused_by = IN_ANALYZE | DESIGNING, .reason = needs_endless_fluid},
    {OPT_TANK, "tank", "FILE", VALUE_BODY, SURROUNDED,
     .help = "a closed no-slip surface with the fluid inside: a mesh or an exact body, in lab "
             "coordinates and in the unit of --unit",
     .refused_by = IN_ANALYZE | DESIGNING, .reason = needs_endless_fluid},
    {OPT_POSITION, "position", "X,Y,Z", VALUE_NUMBERS, IN_MOBILITY | INSTANT,
     .help = "of the reference point in the lab (default 0,0,0)"},
    {OPT_ORIENTATION, "orientation", "W,X,Y,Z", VALUE_NONZERO, IN_MOBILITY | INSTANT,
     .help = "quaternion from body to lab, about that point; results are then in lab axes "
             "(default 1,0,0,0)"},
    {OPT_POSES, "poses", "FILE", VALUE_INPUT, IN_MOBILITY,
     .help = "a result for each row of a table with any of the columns x,y,z, qw,qx,qy,qz and, "
             "above a plane, height; --position and --orientation give the rest",
     .conflicts = {OPT_HEIGHTS}},
    {OPT_HEIGHTS, "heights", "FROM,TO,N", VALUE_NUMBERS, IN_MOBILITY,
     .help = "a result at each of N evenly spaced heights of the reference point above the plane",
     .needs = {OPT_WALL, OPT_FREE_SURFACE}},
    {OPT_CONTACT_GAP, "contact-gap", "H", VALUE_POSITIVE, MOVING,
     .help = "the gap that contact forces keep (default: a small share of the body's radius)",
     .needs = {OPT_WALL, OPT_FREE_SURFACE, OPT_TANK, OPT_SCENE}},
    {0},
};

static const option offsets[] = {
    {OPT_TO, "to", "X,Y,Z", VALUE_NUMBERS, IN_SWEEP, .help = "the end of a line of offsets",
     .conflicts = {OPT_PLANE}},
    {OPT_FROM, "from", "X,Y,Z", VALUE_NUMBERS, IN_SWEEP, .help = "its start (default 0,0,0)",
     .needs = {OPT_TO}},
    {OPT_ACROSS, "across", "X,Y,Z", VALUE_NONZERO, IN_SWEEP,
     .help = "carry the line along this vector, over a plane", .needs = {OPT_TO}},
    {OPT_PLANE, "plane", "xy|xz|yz", VALUE_CHOICE, IN_SWEEP,
     .help = "a square of offsets about the reference point"},
    {OPT_EXTENT, "extent", "L", VALUE_POSITIVE, IN_SWEEP,
     .help = "half its side (default: 0.05 of the body's radius)", .needs = {OPT_PLANE}},
    {OPT_SAMPLES, "samples", "N", VALUE_COUNT, IN_SWEEP,
     .help = "offsets along each side (default 21)", .least = 2, .most = 1e6},
    {OPT_DIRECTION, "direction", "X,Y,Z", VALUE_NONZERO, IN_STABILIZE,
     .help = "the force's direction in the body frame that is to be stable",
     .required_by = IN_STABILIZE},
    {OPT_RATE, "rate", "R", VALUE_NOT_NEGATIVE, IN_STABILIZE,
     .help = "least rate at which a small tilt decays (default 0: the threshold)"},
    {0},
};

static const option field[] = {
    {OPT_AT, "at", "X,Y,Z", VALUE_NUMBERS, IN_FLOW, .help = "the flow at one point",
     .conflicts = {OPT_PROBES, OPT_PLANE, OPT_GRID, OPT_TO, OPT_TRACTIONS}},
    {OPT_PROBES, "probes", "FILE", VALUE_INPUT, IN_FLOW,
     .help = "the flow at each row x,y,z of a table",
     .conflicts = {OPT_PLANE, OPT_GRID, OPT_TO, OPT_TRACTIONS}},
    {OPT_PLANE, "plane", "xy|xz|yz", VALUE_CHOICE, IN_FLOW,
     .help = "the flow on a square through the centroid",
     .conflicts = {OPT_GRID, OPT_TO, OPT_TRACTIONS}},
    {OPT_GRID, "grid", NULL, VALUE_NONE, IN_FLOW, .help = "the flow in a cube about the centroid",
     .conflicts = {OPT_TO, OPT_TRACTIONS}},
    {OPT_EXTENT, "extent", "L", VALUE_POSITIVE, IN_FLOW,
     .help = "half the side of either (default: 3 times the body's radius, or past the nearest "
             "boundary)",
     .needs = {OPT_PLANE, OPT_GRID, OPT_SURFACES}},
    {OPT_FROM, "from", "X,Y,Z", VALUE_NUMBERS, IN_FLOW,
     .help = "the flow in a box, which may be flat: one corner", .needs = {OPT_TO}},
    {OPT_TO, "to", "X,Y,Z", VALUE_NUMBERS, IN_FLOW, .help = "the opposite corner",
     .needs = {OPT_FROM}, .conflicts = {OPT_TRACTIONS}},
    {OPT_SAMPLES, "samples", "N", VALUE_COUNT, IN_FLOW,
     .help = "points along each side (default: 101, or 31 in three dimensions)", .least = 2,
     .most = 1e6, .needs = {OPT_PLANE, OPT_GRID, OPT_TO}},
    {OPT_TRACTIONS, "tractions", NULL, VALUE_NONE, IN_FLOW,
     .help = "the force fx,fy,fz that each panel or node exerts on the fluid, and its area"},
    {OPT_SURFACES, "surfaces", NULL, VALUE_NONE, IN_FLOW,
     .help = "the body and its boundary as VTK, to open beside the flow; a plane is a square of "
             "--extent",
     .conflicts = {OPT_AT, OPT_PROBES, OPT_PLANE, OPT_GRID, OPT_TO, OPT_TRACTIONS},
     .needs = {OPT_WALL, OPT_FREE_SURFACE, OPT_TANK}},
    {OPT_INTERIOR, "interior", NULL, VALUE_NONE, IN_FLOW,
     .help = "the residual flow inside the body over its own speed, 0 if exact",
     .conflicts = {OPT_SHEAR, OPT_GRADIENT, OPT_SQUIRMER}},
    {OPT_ERRORS, "errors", NULL, VALUE_NONE, IN_FLOW,
     .help = "panel: add each point's error_estimate, as a share of the body's speed",
     .conflicts = {OPT_TRACTIONS}},
    {OPT_EFFORT, "effort", "N", VALUE_POSITIVE, IN_FLOW,
     .help = "panel: refine for the flow until it meets --tol, or has N times the panels (default "
             "8; 1 only estimates)",
     .least = 1, .most = 1e6, .conflicts = {OPT_TRACTIONS}},
    {0},
};

static const option shapes[] = {
    {OPT_LIST, "list", NULL, VALUE_NONE, IN_SHAPE, .help = "list the bodies and their parameters",
     .conflicts = {OPT_SPHERES, OPT_OUTPUT, OPT_FORMAT, OPT_NORMALIZE}},
    {OPT_SPHERES, "spheres", "FILE", VALUE_INPUT, IN_SHAPE,
     .help = "the union of the spheres in a table of beads, or of rows x y z r"},
    {OPT_FACETS, "facets", "N", VALUE_COUNT, IN_SHAPE,
     .help = "triangles on each sphere (default: chosen from their number)",
     .needs = {OPT_SPHERES}},
    {OPT_POINTS, "points", "N", VALUE_COUNT, IN_REMESH,
     .help = "number of nodes, met within 10% (default 4000)"},
    {OPT_NORMALIZE, "normalize", NULL, VALUE_NONE, IN_REMESH | IN_SHAPE,
     .help = "put the centroid at 0 and the farthest vertex at distance 1"},
    {OPT_UNIT, "unit", "NAME", VALUE_UNIT, IN_INFO,
     .help = "the file's length unit, for results in SI: m, cm, mm, um, nm, angstrom, in or ft"},
    {0},
};

static const option load[] = {
    {OPT_FORCE, "force", "X,Y,Z", VALUE_NUMBERS, LOADED,
     .help = "force at the reference point (default 0,0,-1)", .conflicts = {OPT_DENSITY, OPT_MASS}},
    {OPT_WEIGHT, "weight", "W", VALUE_POSITIVE, DESIGNING,
     .help = "size of the force, which is along -z (default 1)",
     .conflicts = {OPT_DENSITY, OPT_MASS}},
    {OPT_TORQUE, "torque", "X,Y,Z", VALUE_NUMBERS, MOVING | INSTANT,
     .help = "torque (default: none)"},
    {OPT_DIPOLE, "dipole", "X,Y,Z", VALUE_NUMBERS, FALLING,
     .help = "a vector fixed in the body, which adds the torque dipole x field",
     .conflicts = {OPT_DENSITY, OPT_MASS}},
    {OPT_FIELD, "field", "X,Y,Z", VALUE_NONZERO, FALLING, .help = "that field (default 0,0,-1)",
     .needs = {OPT_DIPOLE}},
    {OPT_ROTATE, "rotate", "X,Y,Z", VALUE_NUMBERS, MOVING,
     .help = "angular velocity at which force, torque and field turn"},
    {OPT_SWITCH_PERIOD, "switch-period", "T", VALUE_POSITIVE, MOVING,
     .help = "switch the force for the second half of each period",
     .conflicts = {OPT_DENSITY, OPT_MASS}},
    {OPT_SWITCHED_FORCE, "switched-force", "X,Y,Z", VALUE_NUMBERS, MOVING,
     .help = "the force in that half (default: the force reversed)", .needs = {OPT_SWITCH_PERIOD}},
    {OPT_SHEAR, "shear", "G", VALUE_NUMBERS, MOVING | INSTANT,
     .help = "the ambient flow u = (G y, 0, 0); with a wall, G times the height, along x "
             "projected on the plane (y if the normal is along x)",
     .conflicts = {OPT_GRADIENT}},
    {OPT_GRADIENT, "gradient", "XX,XY,XZ,YX,YY,YZ,ZX,ZY,ZZ", VALUE_NUMBERS, MOVING | INSTANT,
     .help = "any linear ambient flow: du_i/dx_j by rows, traceless"},
    {OPT_SQUIRMER, "squirmer", "B1,B2", VALUE_NUMBERS, IN_MOBILITY | INSTANT,
     .help = "panel: swim by the slip velocity (B1 + B2 n.e)((n.e) n - e), with e the body's +z "
             "and n the outward normal",
     .conflicts = {OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS}},
    {0},
};

static const option heat[] = {
    {OPT_TEMPERATURE, "temperature", "K", VALUE_POSITIVE, IN_MOBILITY,
     .help = "give diffusion at this many kelvins; needs SI", .conflicts = {OPT_KT}},
    {OPT_TEMPERATURE, "temperature", "K", VALUE_POSITIVE, MOVING,
     .help = "add Brownian motion at this many kelvins; needs SI", .conflicts = {OPT_KT}},
    {OPT_KT, "kt", "E", VALUE_POSITIVE, IN_MOBILITY | MOVING,
     .help = "the same at a thermal energy kT, in the tensor's units"},
    {OPT_SEED, "seed", "N", VALUE_SEED, MOVING, .help = "seed of the Brownian motion (default 0)",
     .needs = {OPT_TEMPERATURE, OPT_KT}},
    {OPT_STREAM, "stream", "N", VALUE_SEED, MOVING,
     .help = "which of the seed's independent random streams; start i has N + i (default 0)",
     .needs = {OPT_TEMPERATURE, OPT_KT}},
    {0},
};

static const option input[] = {
    {OPT_COLUMNS, "columns", "NAMES", VALUE_TEXT, ALL & ~IN_SHAPE,
     .help = "the columns of a table of points or beads, in order, such as id,x,y,z,r; r is the "
             "radius, diameter the diameter, and other names are skipped"},
    {OPT_COLUMNS, "columns", "NAMES", VALUE_TEXT, IN_SHAPE,
     .help = "the columns of the table of spheres, in order, such as id,x,y,z,diameter",
     .needs = {OPT_SPHERES}},
    {OPT_SMOOTH, "smooth", NULL, VALUE_NONE, SOLVING | IN_INFO,
     .help = "take the smooth surface through the mesh's vertices for the body, not its facets",
     .conflicts = {OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS}},
    {OPT_CREASE_ANGLE, "crease-angle", "DEGREES", VALUE_NOT_NEGATIVE, SOLVING | IN_INFO,
     .help = "edges that bend by more stay sharp; at most 80 (default 40)", .most = 80,
     .needs = {OPT_SMOOTH}},
    {0},
};

static const option frame[] = {
    {OPT_ORIGIN, "origin", "centroid|file|X,Y,Z", VALUE_ORIGIN, SOLVING,
     .help = "the reference point, in the file's coordinates (default: the centroid, or a saved "
             "tensor's own)"},
    {OPT_SHIFT, "shift", "X,Y,Z", VALUE_NUMBERS, SOLVING,
     .help = "move the reference point, where the force acts, from there",
     .conflicts = {OPT_DENSITY, OPT_MASS}},
    {OPT_NORMALIZE, "normalize", NULL, VALUE_NONE, SOLVING,
     .help = "scale the body so that its farthest point lies at distance 1 from the origin",
     .conflicts = {OPT_UNIT}},
    {OPT_UNIT, "unit", "NAME", VALUE_UNIT, SOLVING,
     .help = "the file's length unit: m, cm, mm, um, nm, angstrom, in or ft; lengths that you give "
             "are in it, and all else is in SI"},
    {OPT_VISCOSITY, "viscosity", "MU", VALUE_POSITIVE, SOLVING,
     .help = "of the fluid, in Pa s with a unit (default: 1, or a saved tensor's own)"},
    {0},
};

static const option weight[] = {
    {OPT_DENSITY, "density", "RHO", VALUE_NOT_NEGATIVE, SOLVING, .help = "of the body, in kg/m^3",
     .needs = {OPT_FLUID_DENSITY}},
    {OPT_MASS, "mass", "KG", VALUE_POSITIVE, SOLVING,
     .help = "of the body, in place of a density; a body with no volume may have both",
     .needs = {OPT_FLUID_DENSITY}},
    {OPT_FLUID_DENSITY, "fluid-density", "RHO", VALUE_NOT_NEGATIVE, SOLVING,
     .help = "of the fluid, in kg/m^3", .needs = {OPT_DENSITY, OPT_MASS, OPT_SCENE}},
    {OPT_GRAVITY, "gravity", "G", VALUE_POSITIVE, SOLVING,
     .help = "in m/s^2, along -z (default 9.80665)", .needs = {OPT_DENSITY, OPT_MASS, OPT_SCENE}},
    {OPT_THICKNESS, "thickness", "H", VALUE_POSITIVE, SOLVING, .help = "gives a sheet its volume",
     .needs = {OPT_DENSITY, OPT_MASS}},
    {OPT_MASS_OFFSET, "mass-offset", "X,Y,Z", VALUE_NUMBERS, IN_MOBILITY | LOADED,
     .help = "from the centroid to the center of mass", .needs = {OPT_DENSITY, OPT_MASS}},
    {OPT_MASSES, "masses", "FILE", VALUE_INPUT, IN_MOBILITY | LOADED,
     .help = "embedded masses: a table of rows x,y,z from the centroid and extra kg",
     .needs = {OPT_DENSITY, OPT_MASS}},
    {0},
};

static const option method[] = {
    {OPT_METHOD, "method", "panel|oseen|rpy|regularized", VALUE_CHOICE, SOLVING,
     .help =
         "panel reaches a tolerance; the others use point stokeslets, rpy with the beads' own "
         "radii (default: panel, but oseen for points without radii or with an option for points)"},
    {OPT_TOL, "tol", "T", VALUE_POSITIVE, SOLVING,
     .help = "panel: relative error to reach, 1e-5 to 1e-2, or from 1e-8 for an exact or a "
             "smoothed body (default 1e-3)",
     .least = 1e-8, .most = 1e-2, .conflicts = {OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS}},
    {OPT_TIME_LIMIT, "time-limit", "SECONDS", VALUE_POSITIVE, SOLVING,
     .help = "panel: stop after this long, with the best result so far",
     .conflicts = {OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS}},
    {OPT_POINTS, "points", "N", VALUE_COUNT, SOLVING,
     .help = "points: remesh to about N nodes (default 4000)", .conflicts = {OPT_NO_REMESH}},
    {OPT_NO_REMESH, "no-remesh", NULL, VALUE_NONE, SOLVING,
     .help = "points: use the file's own nodes", .conflicts = {OPT_ESTIMATE}},
    {OPT_BETA, "beta", "B", VALUE_POSITIVE, SOLVING,
     .help = "points: stokeslet radius over median spacing (default 0.25)",
     .conflicts = {OPT_RADIUS}},
    {OPT_RADIUS, "radius", "A", VALUE_POSITIVE, SOLVING,
     .help = "points: stokeslet radius in the file's unit"},
    {OPT_ESTIMATE, "estimate", NULL, VALUE_NONE, SOLVING,
     .help = "estimate the error from a second resolution; panel always does"},
    {OPT_STRAIN, "strain", NULL, VALUE_NONE, IN_MOBILITY | IN_FLOW,
     .help = "also solve for the coupling to a rate of strain"},
    {OPT_SOLVER, "solver", "auto|dense|iterative|tree", VALUE_CHOICE, SOLVING,
     .help = "a factorization, direct sums or hierarchical sums (default auto: by size)"},
    {0},
};

static const option output[] = {
    {OPT_OUTPUT, "output", "FILE", VALUE_TEXT, IN_MOBILITY,
     .help = "also save the tensor, as text that numpy.loadtxt and these commands read",
     .letter = 'o', .conflicts = {OPT_CSV}},
    {OPT_OUTPUT, "output", "FILE", VALUE_TEXT, IN_VELOCITY, .help = "also save the rows of --csv",
     .letter = 'o', .conflicts = {OPT_CSV}},
    {OPT_OUTPUT, "output", "FILE", VALUE_TEXT, IN_SEDIMENT,
     .help = "write to FILE (default: standard output); with --scene, a name in .pvd gets the "
             "ParaView series in place of CSV",
     .letter = 'o'},
    {OPT_OUTPUT, "output", "FILE", VALUE_TEXT, IN_SWEEP | IN_FLOW | IN_REMESH | IN_SHAPE,
     .help = "write to FILE (default: standard output)", .letter = 'o'},
    {OPT_OUTPUT, "output", "FILE", VALUE_TEXT, IN_REPORT, .help = "the page to write",
     .letter = 'o', .required_by = IN_REPORT},
    {OPT_FORMAT, "format", "stl|stl-text|obj|ply|xyz", VALUE_CHOICE, IN_REMESH | IN_SHAPE,
     .help = "of the mesh (default: by the file's extension, or stl-text on standard output)"},
    {OPT_FORMAT, "format", "csv|vtk", VALUE_CHOICE, IN_FLOW,
     .help = "of the fluid or the tractions (default: vtk for a file named *.vtk, *.vti, *.vtp or "
             "*.vtu, else csv)"},
    {OPT_TITLE, "title", "TEXT", VALUE_TEXT, IN_REPORT,
     .help = "the page's heading (default: the file's name)"},
    {OPT_JSON, "json", NULL, VALUE_NONE, ALL,
     .help = "print one JSON object on one line for each input", .conflicts = {OPT_CSV}},
    {OPT_CSV, "csv", NULL, VALUE_NONE, IN_MOBILITY | IN_INFO,
     .help = "print a header and one CSV row for each input"},
    {OPT_CSV, "csv", NULL, VALUE_NONE, IN_VELOCITY,
     .help = "print the header body,vx,vy,vz,wx,wy,wz,fx,fy,fz,tx,ty,tz and a row for each body"},
    {OPT_QUIET, "quiet", NULL, VALUE_NONE, ALL,
     .help = "print no warnings, no progress, and no summary of a file that is written",
     .letter = 'q'},
    {0},
};

static const option general[] = {
    {OPT_THREADS, "threads", "N", VALUE_COUNT, IN_SHAPE,
     .help = "threads to unite the spheres with", .needs = {OPT_SPHERES}},
    {OPT_MEMORY_LIMIT, "memory-limit", "SIZE", VALUE_BYTES, IN_SHAPE,
     .help = "refuse a union that needs more, such as 500M or 2GiB", .needs = {OPT_SPHERES}},
    {OPT_THREADS, "threads", "N", VALUE_COUNT, ALL & ~IN_SHAPE,
     .help = "threads to use (default: the processors that this process may use)"},
    {OPT_MEMORY_LIMIT, "memory-limit", "SIZE", VALUE_BYTES, ALL & ~IN_SHAPE,
     .help = "refuse work that needs more, such as 500M or 2GiB (default: what the machine or "
             "container allows)"},
    {OPT_HELP, "help", NULL, VALUE_NONE, ALL, .help = "print this help", .letter = 'h'},
    {0},
};

const option_group option_groups[] = {
    {"Scenes", scenes},
    {"Trajectory", trajectory},
    {"Surroundings and pose", surroundings},
    {"Offsets", offsets},
    {"Fluid", field},
    {"Shape", shapes},
    {"Load", load},
    {"Diffusion", heat},
    {"Input", input},
    {"Reference point and units", frame},
    {"Weight and buoyancy, in SI", weight},
    {"Method", method},
    {"Output", output},
    {"General", general},
    {0},
};

const option *option_next(const option *previous, unsigned wanted) {
    for (const option_group *group = option_groups; group->heading; group++)
        for (const option *row = group->options; row->id; row++) {
            if (!previous && (row->commands & wanted))
                return row;
            if (row == previous)
                previous = NULL;
        }
    return NULL;
}

const option *option_find(option_id id, unsigned wanted) {
    const option *row = option_next(NULL, wanted);
    while (row && row->id != id)
        row = option_next(row, wanted);
    return row;
}
