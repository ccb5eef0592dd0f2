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

end
