#include "commands.h"

#include <stdint.h>

const command commands[] = {
    {"mobility", IN_MOBILITY, run_mobility, "FILE...", 1, SIZE_MAX,
     "the 6x6 mobility tensor and what follows from it",
     "Solves for the tensor M in (V, Omega) = M (F, tau), and gives its error estimate, both "
     "centers and the hydrodynamic radii. Densities add the settling speed, and a temperature "
     "adds diffusion. Beside a plane or in a tank the tensor is that at one pose, in lab axes, "
     "with "
     "the gap and the ratios to the speeds in endless fluid. A bad file is named on standard error "
     "and the rest go on. With --scene it gives the 6N x 6N matrix of N bodies, in lab axes.",
     "stokeslet mobility grain.stl --unit mm --viscosity 1e-3 -o grain.txt"},
    {"velocity", IN_VELOCITY, run_velocity, "FILE", 1, 1,
     "how one body, or each of a scene, moves under its load",
     "Gives the motion (V, Omega) of each body's reference point, and the force and torque that "
     "the body exerts on the fluid, in lab axes. With --scene the bodies move each other, and may "
     "swim, be joined or be held; their matrix is never formed, so there may be thousands.",
     "stokeslet velocity grain.stl --wall 0,0,1 --position 0,0,10 --force 1,0,0"},
    {"sediment", IN_SEDIMENT, run_sediment, "FILE", 1, 1, "a trajectory, as CSV",
     "Integrates position and orientation by RK4. The columns are t, the reference point's "
     "position x,y,z, the orientation qw,qx,qy,qz, and the force's unit direction fx,fy,fz in the "
     "body frame. Several starts add the column start, which counts them from 0. In surroundings "
     "the body is solved again along its path, and contact forces keep it off the boundary. "
     "With --scene the columns are t,body,x,y,z,qw,qx,qy,qz, with a row for each body at each "
     "time, and the steps are chosen to keep --tol.",
     "stokeslet sediment grain.stl --shift 0.02,0,0 --time 500 -o path.csv"},
    {"analyze", IN_ANALYZE, run_analyze, "FILE", 1, 1,
     "where the orientation ends up, and how the body then moves",
     "Finds the fixed points and limit cycles of the force's direction in the body frame, and "
     "weighs the verdict against the tensor's error estimate.",
     "stokeslet analyze grain.stl --shift 0.002,0.002,0.002"},
    {"report", IN_REPORT, run_report, "FILE", 1, 1, "all of that as pictures, on one HTML page",
     "Writes one page that needs no network: the body, its path, the orbits of the force's "
     "direction, the tensor and the verdict, with sliders that move the center of mass. In "
     "surroundings it shows the boundary, the path and the tensor at the start instead, and only "
     "there does it take a pose, a time and loads that are not steady. With --scene the page "
     "plays the motion of all the bodies.",
     "stokeslet report grain.stl -o grain.html"},
    {"sweep", IN_SWEEP, run_sweep, "FILE", 1, 1,
     "the outcome for each offset of the force center, as CSV",
     "Moves the force center along a line or over a plane, with no new solve. A row has the "
     "offset from the reference point, the verdict (0 no rotation, 1 closed orbits, 2 "
     "attractors), and the stable orientation that most starts end in.",
     "stokeslet sweep grain.stl --to 0.05,0,0 --samples 11 -o sweep.csv"},
    {"stabilize", IN_STABILIZE, run_stabilize, "FILE", 1, 1,
     "the smallest offset that makes an orientation stable",
     "Gives the offset of the force center from the reference point at which the body falls "
     "steadily with the force along a chosen direction.",
     "stokeslet stabilize grain.stl --direction 0,0,-1 --rate 1e-3"},
    {"fit", IN_FIT, run_fit, "FILE DATA", 2, 2, "the offset that explains measured motion",
     "Fits the offset of the force center from the reference point. DATA is CSV with a header. "
     "Each row has an orientation (qw,qx,qy,qz) or the force's direction in the body (fx,fy,fz); "
     "and a body-frame angular velocity (wx,wy,wz), a time (t), or neither for a final "
     "orientation.",
     "stokeslet fit grain.stl path.csv"},
    {"flow", IN_FLOW, run_flow, "FILE", 1, 1, "what the fluid does, and the tractions",
     "Gives the body's motion and stresslet under a load, and on request the fluid's velocity "
     "ux,uy,uz and pressure p or the forces on the surface. Everything is in the body frame, with "
     "positions measured from the reference point; in surroundings, which a pose needs, everything "
     "is in the lab. The fluid and the tractions need a mesh or a "
     "point list. With panels the velocity meets --tol as a share of the body's speed, or a "
     "warning says what it reached.",
     "stokeslet flow grain.stl --plane xz --samples 41 -o slice.vtk"},
    {"info", IN_INFO, run_info, "FILE...", 1, SIZE_MAX, "what was read and what was repaired",
     "Reads and repairs a mesh or a point list, and gives its measures and a count of every "
     "repair.",
     "stokeslet info grain.stl"},
    {"remesh", IN_REMESH, run_remesh, "FILE", 1, 1, "evenly spaced nodes on the surface",
     "Writes the mesh of stokeslets that the point methods use, and gives the spread of its "
     "spacing and the change of area and volume.",
     "stokeslet remesh grain.stl --points 2000 -o nodes.stl"},
    {"shape", IN_SHAPE, run_shape, "NAME [PARAMETER=VALUE]...", 0, SIZE_MAX, "a built-in body",
     "Writes a built-in body, or with --spheres a union of spheres. With no arguments it lists "
     "the bodies and their parameters.",
     "stokeslet shape sphere radius=2 -o ball.stl"},
};

const size_t command_count = sizeof commands / sizeof *commands;
