"Gives `call` the flow options and the control that these keywords make. Returns its status."
function with_flow_options(
    call;
    tolerance = nothing,
    effort = nothing,
    slip = nothing,
    amplitudes = nothing,
    threads = nothing,
    memory_limit = nothing,
    time_limit = nothing,
    loading...,
)
    options, control = CFlowOptions(), control_in((; threads, memory_limit, time_limit))
    defaults = @ccall libstokeslet.stokeslet_flow_options_defaults(
        options::Ref{CFlowOptions}, sizeof(CFlowOptions)::Csize_t
    )::Cint
    check(defaults)
    load, _ = loading_in(; loading...)
    configure!(options, (; load, gradient = get(loading, :gradient, nothing), tolerance, effort))
    if slip === nothing
        amplitudes === nothing || throw(ArgumentError("there are amplitudes, but no slip"))
        return call(options, control)
    end
    return with_slip(slip) do given
        weights = amplitudes === nothing ? ones(given.slips) : vector_in(amplitudes, given.slips)
        options.slip = Ptr{CSlip}(pointer_from_objref(given))
        options.amplitudes = pointer(weights)
        return GC.@preserve weights call(options, control)
    end
end

"""
    forces(body; force, torque, gradient, slip, amplitudes)

The force of each node or panel on the fluid, as columns. With a slip, as for [`flow`](@ref), they
add up to the load, but each includes the stress of a fictitious fluid inside the body.
"""
function forces(body::Mobility; keywords...)
    made = Ref{Ptr{CTable}}(C_NULL)
    status = with_flow_options(; keywords...) do options, control
        @ccall libstokeslet.stokeslet_mobility_forces_with(
            body::Ptr{CMobility},
            options::Ref{CFlowOptions},
            control::Ref{CControl},
            made::Ref{Ptr{CTable}},
            C_NULL::Ptr{CFlowInfo},
        )::Cint
    end
    converged(status)
    return take_table(made[])
end

"""
    flow(body, points; force, torque, gradient, tolerance, effort, slip, amplitudes)

The fluid's `velocity` (n x 3) and `pressure` at n x 3 points.

Any of the last four keywords has the body solved further, until each velocity meets the `tolerance`
(default: the tensor's) or there are `effort` (default 8) times the panels. The result then has each
point's `error_estimate`, as a share of `info.speed`, and `converged`. `slip` is as for
[`swim`](@ref), and `amplitudes` are the weights of several in their sum.
"""
function flow(body::Mobility, points::AbstractMatrix; keywords...)
    places = rows_in(Cdouble, points, 3)
    refining = (:tolerance, :effort, :slip, :amplitudes)
    if all(name -> get(keywords, name, nothing) === nothing, refining)
        return plain_flow(body, places; filter(pair -> pair.first ∉ refining, collect(keywords))...)
    end
    count, info = size(places, 2), CFlowInfo()
    velocity, pressure, error_estimate = similar(places), zeros(count), zeros(count)
    status = with_flow_options(; keywords...) do options, control
        @ccall libstokeslet.stokeslet_mobility_flow_with(
            body::Ptr{CMobility},
            options::Ref{CFlowOptions},
            places::Ptr{Cdouble},
            count::Csize_t,
            control::Ref{CControl},
            velocity::Ptr{Cdouble},
            pressure::Ptr{Cdouble},
            error_estimate::Ptr{Cdouble},
            info::Ref{CFlowInfo},
        )::Cint
    end
    reached = (; error_estimate, converged = converged(status), info = unpack(info))
    return (; velocity = permutedims(velocity), pressure, reached...)
end

function plain_flow(
    body, places; threads = nothing, memory_limit = nothing, time_limit = nothing, loading...
)
    load, gradient = loading_in(; loading...)
    control = control_in((; threads, memory_limit, time_limit))
    velocity, pressure = similar(places), zeros(size(places, 2))
    status = @ccall libstokeslet.stokeslet_mobility_flow(
        body::Ptr{CMobility},
        load::Ptr{Cdouble},
        gradient::Ptr{Cdouble},
        places::Ptr{Cdouble},
        length(pressure)::Csize_t,
        control::Ref{CControl},
        velocity::Ptr{Cdouble},
        pressure::Ptr{Cdouble},
    )::Cint
    check(status)
    return (; velocity = permutedims(velocity), pressure)
end

"The distance from a placed tensor's boundary to n x 3 points in the lab; negative beyond it."
function boundary_distance(placed::Mobility, points::AbstractMatrix; limits...)
    places, control = rows_in(Cdouble, points, 3), control_in(limits)
    distances = zeros(size(places, 2))
    status = @ccall libstokeslet.stokeslet_mobility_boundary_distance(
        placed::Ptr{CMobility},
        places::Ptr{Cdouble},
        length(distances)::Csize_t,
        control::Ref{CControl},
        distances::Ptr{Cdouble},
    )::Cint
    check(status)
    return distances
end

"""
    write_surfaces(path, placed; extent)

Writes a placed body and its boundary as VTK: `.vtp`, `.vtu`, or else legacy. A plane is a square
with half the side `extent`; by default 3 radii and the gap.
"""
function write_surfaces(path::AbstractString, placed::Mobility; extent::Real = NaN)
    status = @ccall libstokeslet.stokeslet_mobility_write_surfaces(
        placed::Ptr{CMobility}, extent::Cdouble, path::Cstring
    )::Cint
    check(status)
    return nothing
end
