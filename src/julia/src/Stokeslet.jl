"""
From a particle's shape to its motion in a viscous fluid.

`mobility("grain.stl").matrix` is the `M` of `[V; Ω] = M * [F; τ]`, where `F` and `τ` are the
external force and torque on the body. Lists of points have one row a point, indices start at 1,
and an orientation is a unit quaternion `(w, x, y, z)` that takes body vectors to the lab.
"""
module Stokeslet

using Libdl: dlopen

export Mesh, Mobility, StokesletError, Surroundings
export advance, analyze, beads, flow, forces, mobility, normalized, remesh, report, respond
export save, shape, shift, smooth, spheres, squirmer, stabilize, sweep_offsets, swim, trajectory
export transport, weigh
export boundary_distance, write_surfaces
export free_surface, gap, place, settle, shear, tank, wall
export Scene, SceneShape, add_body!, add_hinge!, add_motor!, add_shape!, report!, sediment!
export loads, poses, scene_body, scene_joint, scene_shapes, scene_time, scene_warnings, velocities
export set_gradient!, set_loads!, set_poses!, set_rate!, set_slip!

libstokeslet = "libstokeslet.so.1"

function __init__()
    global libstokeslet = get(ENV, "STOKESLET_LIBRARY", libstokeslet)
    dlopen(libstokeslet)
    return nothing
end

include("header.jl")
include("convert.jl")
include("mesh.jl")
include("mobility.jl")
include("surroundings.jl")
include("placing.jl")
include("slip.jl")
include("flow.jl")
include("motion.jl")
include("report.jl")
include("scene.jl")
include("scene_building.jl")
include("scene_state.jl")
include("scene_solving.jl")

end
