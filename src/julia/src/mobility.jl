"""
    Mobility(matrix; error_estimate = NaN)

The tensor of `[V; Ω] = M * [F; τ]`, from [`mobility`](@ref) or from a 6 x 6 matrix. Its fields are
`matrix`, `info`, `warnings`, and `converged`, which is false if the tolerance was missed. A tensor
from [`place`](@ref) has a `placement`, and in `unbounded` the tensor that was placed.
"""
mutable struct Mobility
    handle::Ptr{CMobility}
    matrix::Matrix{Float64}
    info::NamedTuple
    warnings::Vector{String}
    converged::Bool
    placement::Union{NamedTuple,Nothing}
    unbounded::Union{Mobility,Nothing}

    Mobility(handle::Ptr{CMobility}) = finalizer(free!, new(handle))
end

Base.unsafe_convert(::Type{Ptr{CMobility}}, body::Mobility) = body.handle

function free!(body::Mobility)
    handle = body.handle
    body.handle = Ptr{CMobility}(C_NULL)
    @ccall libstokeslet.stokeslet_mobility_free(handle::Ptr{CMobility})::Cvoid
    return nothing
end

mobility_slot() = Ref{Ptr{CMobility}}(C_NULL)

function read_placement(body::Mobility)
    site = CPlacement()
    status = @ccall libstokeslet.stokeslet_mobility_get_placement(
        body::Ptr{CMobility}, site::Ref{CPlacement}
    )::Cint
    check(status)
    return site.placed == 0 ? nothing : GC.@preserve(body, Base.tail(unpack(site)))
end

"Fills the fields that the handle tells, and logs the warnings that are new."
function describe!(body::Mobility, already)
    info = CMobilityInfo()
    described = @ccall libstokeslet.stokeslet_mobility_get_info(
        body::Ptr{CMobility}, info::Ref{CMobilityInfo}
    )::Cint
    check(described)
    body.info = unpack(info)
    body.matrix = body.info.matrix
    body.placement, body.unbounded = read_placement(body), nothing
    GC.@preserve body begin
        body.warnings = strings() do index
            @ccall libstokeslet.stokeslet_mobility_warning(
                body::Ptr{CMobility}, index::Csize_t
            )::Cstring
        end
    end
    announce(body.warnings, already)
    return body
end

"Owns the tensor that a call with that status made."
function take_mobility(status, made, already = String[])
    check(status)
    body = describe!(Mobility(made[]), already)
    body.converged = status == 0
    return body
end

function Mobility(matrix::AbstractMatrix; error_estimate = NaN)
    rows, made = square_in(matrix, 6), mobility_slot()
    status = @ccall libstokeslet.stokeslet_mobility_from_matrix(
        rows::Ptr{Cdouble}, error_estimate::Cdouble, made::Ref{Ptr{CMobility}}
    )::Cint
    return take_mobility(status, made)
end

length_unit(meters) = meters

function length_unit(name::Union{AbstractString,Symbol})
    text, meters = String(name), Ref{Cdouble}(0.0)
    status = @ccall libstokeslet.stokeslet_length_unit(text::Cstring, meters::Ref{Cdouble})::Cint
    check(status)
    return meters[]
end

function settings_in(;
    threads = nothing, memory_limit = nothing, time_limit = nothing, unit = nothing, rest...
)
    options = CMobilityOptions()
    status = @ccall libstokeslet.stokeslet_mobility_options_defaults(
        options::Ref{CMobilityOptions}, sizeof(CMobilityOptions)::Csize_t
    )::Cint
    check(status)
    configure!(options, (; unit = length_unit(unit), rest...))
    get(rest, :beta, nothing) === nothing || (options.ignore_radii = 1)
    return options, control_in((; threads, memory_limit, time_limit))
end

"""
    mobility(path_or_mesh; options...)

The tensor of a mesh, beads, a point list or a saved tensor: by default in the file's length unit,
for viscosity 1, about the centroid. The options are `method`, `solver`, `tolerance`, `points`,
`beta`, `radius`, `origin`, `viscosity`, `unit`, `normalize`, `strain`, `estimate`, `ignore_radii`,
`threads`, `memory_limit` and `time_limit`, and for a path `columns`, as in [`Mesh`](@ref).
With `surroundings`, `position` or `orientation` the result is that of [`place`](@ref).
"""
function mobility(
    body::Union{AbstractString,Mesh};
    surroundings = nothing,
    position = nothing,
    orientation = nothing,
    columns = nothing,
    keywords...,
)
    options, control = settings_in(; keywords...)
    if body isa Mesh
        columns === nothing || throw(ArgumentError("columns are for a path, not for a mesh"))
    elseif columns !== nothing || surroundings !== nothing
        limits = filter(pair -> hasfield(CControl, pair.first), collect(keywords))
        body = Mesh(body; columns, limits...)
    end
    all(isnothing, (surroundings, position, orientation)) && return solve(body, options, control)
    pose, started = state_in(position, orientation), time_ns()
    surroundings === nothing || check_gap(body, options, surroundings, pose, control)
    unbounded = solve(body, options, control)
    if control.time_limit > 0
        control.time_limit = max(control.time_limit - (time_ns() - started) / 1e9, floatmin())
    end
    return only(place_with(unbounded, surroundings, pose, control))
end

function solve(path::AbstractString, options, control)
    made = mobility_slot()
    status = @ccall libstokeslet.stokeslet_mobility_read(
        path::Cstring,
        options::Ref{CMobilityOptions},
        control::Ref{CControl},
        made::Ref{Ptr{CMobility}},
    )::Cint
    return take_mobility(status, made)
end

function solve(mesh::Mesh, options, control)
    made = mobility_slot()
    status = @ccall libstokeslet.stokeslet_mobility_compute(
        mesh::Ptr{CMesh},
        options::Ref{CMobilityOptions},
        control::Ref{CControl},
        made::Ref{Ptr{CMobility}},
    )::Cint
    return take_mobility(status, made, mesh.warnings)
end

"The same body with the reference point, where the force acts, moved by `offset`."
function shift(body::Mobility, offset)
    moved, made = vector_in(offset, 3), mobility_slot()
    status = @ccall libstokeslet.stokeslet_mobility_shift(
        body::Ptr{CMobility}, moved::Ptr{Cdouble}, made::Ref{Ptr{CMobility}}
    )::Cint
    shifted = take_mobility(status, made, body.warnings)
    shifted.converged = body.converged
    return shifted
end

"Saves a tensor as text that [`mobility`](@ref) reads as the same bits."
function save(path::AbstractString, body::Mobility)
    status = @ccall libstokeslet.stokeslet_mobility_write(body::Ptr{CMobility}, path::Cstring)::Cint
    check(status)
    return nothing
end

function loading_in(; force = zeros(3), torque = zeros(3), gradient = nothing)
    load = vcat(vector_in(force, 3), vector_in(torque, 3))
    return load, (gradient === nothing ? C_NULL : square_in(gradient, 3))
end

"""
    respond(body; force, torque, gradient)

`velocity`, `angular_velocity` and, for a tensor with strain, `stresslet`, all in the body frame.
`gradient[i, j]` is the ambient flow's ∂uᵢ/∂xⱼ.
"""
function respond(body::Mobility; loading...)
    load, gradient = loading_in(; loading...)
    motion, stress = zeros(6), zeros(3, 3)
    wanted = body.info.has_strain ? stress : C_NULL
    status = @ccall libstokeslet.stokeslet_mobility_respond(
        body::Ptr{CMobility},
        load::Ptr{Cdouble},
        gradient::Ptr{Cdouble},
        motion::Ptr{Cdouble},
        wanted::Ptr{Cdouble},
    )::Cint
    check(status)
    stresslet = body.info.has_strain ? permutedims(stress) : nothing
    return (; velocity = motion[1:3], angular_velocity = motion[4:6], stresslet)
end

"Diffusion at kT, which for a tensor in SI is 1.380649e-23 times kelvins."
function transport(body::Mobility, thermal_energy::Real = 1)
    result = CTransport()
    status = @ccall libstokeslet.stokeslet_mobility_transport(
        body::Ptr{CMobility}, thermal_energy::Cdouble, result::Ref{CTransport}
    )::Cint
    check(status)
    return unpack(result)
end

"""
    weigh(body; particle_density or mass, fluid_density, gravity, thickness, mass_offset, masses)

Weight, buoyancy and settling speed of a tensor in SI. `masses` are embedded, one a row: x, y, z
from the centroid, and the extra kilograms. The result's `load` is for `trajectory` and `analyze`.
"""
function weigh(body::Mobility; masses::AbstractMatrix = zeros(0, 4), keywords...)
    options, result, rows = CWeightOptions(), CWeight(), rows_in(Cdouble, masses, 4)
    defaults = @ccall libstokeslet.stokeslet_weight_options_defaults(
        options::Ref{CWeightOptions}, sizeof(CWeightOptions)::Csize_t
    )::Cint
    check(defaults)
    configure!(options, keywords)
    GC.@preserve rows begin
        options.masses = pointer(rows)
        options.mass_count = size(rows, 2)
        status = @ccall libstokeslet.stokeslet_mobility_weigh(
            body::Ptr{CMobility}, options::Ref{CWeightOptions}, result::Ref{CWeight}
        )::Cint
        check(status)
    end
    weight = unpack(result)
    if weight.beyond_stokes
        announce(["the Reynolds number is $(weight.reynolds): inertia is not negligible"])
    end
    return merge(weight, (; load = (; force = [0.0, 0.0, -weight.force], dipole = weight.dipole)))
end

Base.deepcopy_internal(body::Mobility, ::IdDict) = body

function Base.show(io::IO, body::Mobility)
    print(io, "Mobility(", body.info.method, ", error estimate ", body.info.error_estimate, ")")
end
