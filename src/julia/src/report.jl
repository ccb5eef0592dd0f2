function hear(heard::Ptr{Cvoid}, text::Cstring)::Cvoid
    push!(unsafe_pointer_to_objref(heard)::Vector{String}, unsafe_string(text))
    return nothing
end

function report_path(path, body, surface, driven, heading, control; keywords...)
    heard = String[]
    status = GC.@preserve heard with_motion_options(; keywords...) do options
        options.warning = @cfunction(hear, Cvoid, (Ptr{Cvoid}, Cstring))
        options.user = pointer_from_objref(heard)
        @ccall libstokeslet.stokeslet_report_write_path(
            body::Ptr{CMobility},
            surface::Ptr{CMesh},
            driven::Ref{CLoad},
            options::Ref{CTrajectoryOptions},
            heading::Cstring,
            control::Ref{CControl},
            path::Cstring,
        )::Cint
    end
    converged(status)
    return announce(heard)
end

"""
    report(path, body; mesh, title, load, limits...)

Writes one self-contained HTML page. `mesh` is the one that was solved for. With `surroundings` the
page shows the path, and the call takes the keywords of [`trajectory`](@ref).
"""
function report(
    path::AbstractString,
    body::Mobility;
    mesh::Union{Mesh,Nothing} = nothing,
    title::Union{AbstractString,Nothing} = nothing,
    load = NamedTuple(),
    threads = nothing,
    memory_limit = nothing,
    time_limit = nothing,
    keywords...,
)
    driven, control = load_in(load), control_in((; threads, memory_limit, time_limit))
    surface, heading = something(mesh, C_NULL), something(title, C_NULL)
    if get(keywords, :surroundings, nothing) !== nothing
        return report_path(path, body, surface, driven, heading, control; keywords...)
    end
    for (name, value) in keywords
        value === nothing || throw(ArgumentError("a report without surroundings has no $name"))
    end
    status = @ccall libstokeslet.stokeslet_report_write(
        body::Ptr{CMobility},
        surface::Ptr{CMesh},
        driven::Ref{CLoad},
        heading::Cstring,
        control::Ref{CControl},
        path::Cstring,
    )::Cint
    check(status)
    return nothing
end
