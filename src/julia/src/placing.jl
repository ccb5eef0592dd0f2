function state_in(position, orientation)
    place, turn = something(position, (0, 0, 0)), something(orientation, (1, 0, 0, 0))
    return vcat(vector_in(place, 3), vector_in(turn, 4))
end

"""
    gap(body, surroundings; position, orientation)

The least distance from the body to the boundary. It throws if the body is not in the fluid.
"""
function gap(
    body::Mobility, around::Surroundings; position = nothing, orientation = nothing, limits...
)
    pose, control, found = state_in(position, orientation), control_in(limits), Ref{Cdouble}(0.0)
    status = @ccall libstokeslet.stokeslet_mobility_gap(
        body::Ptr{CMobility},
        around::Ptr{CSurroundings},
        pose::Ptr{Cdouble},
        control::Ref{CControl},
        found::Ref{Cdouble},
    )::Cint
    check(status)
    return found[]
end

"Refuses a pose across the boundary before anything is solved."
function check_gap(mesh::Mesh, options, around::Surroundings, pose, control)
    found = Ref{Cdouble}(0.0)
    status = @ccall libstokeslet.stokeslet_mesh_gaps(
        mesh::Ptr{CMesh},
        options::Ref{CMobilityOptions},
        around::Ptr{CSurroundings},
        pose::Ptr{Cdouble},
        1::Csize_t,
        control::Ref{CControl},
        found::Ref{Cdouble},
    )::Cint
    return check(status)
end

"`poses` has 7 numbers a pose, one after another."
function place_with(body::Mobility, around, poses, control)
    handle, made = surroundings_in(around), fill(Ptr{CMobility}(C_NULL), length(poses) ÷ 7)
    status = GC.@preserve around @ccall libstokeslet.stokeslet_mobility_place(
        body::Ptr{CMobility},
        handle::Ptr{CSurroundings},
        poses::Ptr{Cdouble},
        length(made)::Csize_t,
        control::Ref{CControl},
        made::Ptr{Ptr{CMobility}},
    )::Cint
    check(status)
    tensors, said = Mobility.(made), copy(body.warnings)
    for tensor in tensors
        describe!(tensor, said)
        union!(said, tensor.warnings)
        missed = status != 0 && any(contains("was not reached"), tensor.warnings)
        tensor.converged, tensor.unbounded = body.converged && !missed, body
    end
    return tensors
end

"""
    place(body, [surroundings]; position, orientation, limits...)
    place(body, surroundings, poses; limits...)

The body solved again with its reference point at `position`, and turned about it. The result is in
lab axes and holds at that pose alone: see its `placement`. With no surroundings, or `nothing`, any
tensor is only turned.

`poses` gives a vector of tensors that share their set-up. It has a row `x, y, z, qw, qx, qy, qz`
for each, or `x, y, z` with the keyword `orientation` for all.
"""
function place(
    body::Mobility,
    around::Union{Surroundings,Nothing} = nothing;
    position = nothing,
    orientation = nothing,
    limits...,
)
    return only(place_with(body, around, state_in(position, orientation), control_in(limits)))
end

function place(
    body::Mobility,
    around::Union{Surroundings,Nothing},
    poses::AbstractMatrix;
    orientation = nothing,
    limits...,
)
    if size(poses, 2) == 3 || orientation !== nothing
        places = rows_in(Cdouble, poses, 3)
        rows = vcat(places, repeat(state_in(nothing, orientation)[4:7], 1, size(places, 2)))
    else
        rows = rows_in(Cdouble, poses, 7)
    end
    return place_with(body, around, rows, control_in(limits))
end

"""
    settle(placed, weight)

The `load` (F, τ) and the `motion` (V, Ω) of a body that falls at its pose, and as `unbounded` the
motion in endless fluid. `weight` is from [`weigh`](@ref), of the tensor that was placed.
"""
function settle(placed::Mobility, weight::NamedTuple)
    given = configure!(CWeight(), (; force = weight.force, dipole = weight.dipole))
    result = CSettling()
    status = @ccall libstokeslet.stokeslet_mobility_settle(
        placed::Ptr{CMobility}, given::Ref{CWeight}, result::Ref{CSettling}
    )::Cint
    check(status)
    return unpack(result)
end
