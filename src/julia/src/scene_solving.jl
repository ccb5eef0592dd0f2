# A scene's gaps, velocities, matrix and motion in time.

"The least `width` between two `bodies`, of which `nothing` is the boundary. Overlap throws."
function gap(scene::Scene; limits...)
    width, pair = Ref{Cdouble}(NaN), zeros(Csize_t, 2)
    long_call(scene; limits...) do control
        @ccall libstokeslet.stokeslet_scene_gap(
            scene::Ptr{CScene}, control::Ref{CControl}, width::Ref{Cdouble}, pair::Ptr{Csize_t}
        )::Cint
    end
    bodies = Tuple(each == typemax(Csize_t) ? nothing : Int(each) + 1 for each in pair)
    return (; width = width[], bodies)
end

"""
    velocities(scene; limits...)

The n x 6 `motions` `[V; Ω]` at the present poses, without forming the matrix, and the `forces`
`[F; τ]` that each body exerts on the fluid: its load, plus what its joints or whatever holds it
add. `error_estimate` is a share of `speed`.
"""
function velocities(scene::Scene; limits...)
    info, moving, exerted = CSceneInfo(), zeros(6, 0), zeros(6, 0)
    met = long_call(scene; limits...) do control
        moving, exerted = zeros(6, body_count(scene)), zeros(6, body_count(scene))
        @ccall libstokeslet.stokeslet_scene_velocities(
            scene::Ptr{CScene},
            control::Ref{CControl},
            moving::Ptr{Cdouble},
            exerted::Ptr{Cdouble},
            info::Ref{CSceneInfo},
        )::Cint
    end
    motions, forces = permutedims(moving), permutedims(exerted)
    return (; motions, forces, unpack(info)..., converged = met)
end

function solve_matrix(scene::Scene, control, matrix, info)
    return @ccall libstokeslet.stokeslet_scene_mobility(
        scene::Ptr{CScene}, control::Ref{CControl}, matrix::Ptr{Cdouble}, info::Ref{CSceneInfo}
    )::Cint
end

"The 6n x 6n `matrix` of the bodies as if none were joined or fixed, with its `error_estimate`."
function mobility(scene::Scene; limits...)
    info, matrix = CSceneInfo(), zeros(0, 0)
    met = long_call(scene; limits...) do control
        check(solve_matrix(scene, control, C_NULL, info))  # refuses what cannot fit
        matrix = zeros(6body_count(scene), 6body_count(scene))
        return solve_matrix(scene, control, matrix, info)
    end
    # Being symmetric, it needs no transposing.
    return (; matrix, unpack(info)..., converged = met)
end

function hear_frame(user::Ptr{Cvoid}, time::Cdouble, count::Csize_t, rows::Ptr{Cdouble})::Cint
    return call_back(user) do watch
        watch.frame === nothing || watch.frame(time, rows_out(rows, count, 7))
    end
end

text_in(::Nothing) = Cstring(C_NULL)
text_in(text::String) = Base.unsafe_convert(Cstring, text)

"Gives `call` the options of a path and a control, in a long call."
function follow(call, scene; checkpoint = nothing, series = nothing, frame = nothing, keywords...)
    options, (limits, rest) = CScenePathOptions(), split_limits(keywords)
    defaults = @ccall libstokeslet.stokeslet_scene_path_options_defaults(
        options::Ref{CScenePathOptions}, sizeof(CScenePathOptions)::Csize_t
    )::Cint
    check(defaults)
    configure!(options, (; rest...))
    files = [path === nothing ? nothing : abspath(String(path)) for path in (checkpoint, series)]
    options.checkpoint, options.series = map(text_in, files)
    options.frame = @cfunction(hear_frame, Cint, (Ptr{Cvoid}, Cdouble, Csize_t, Ptr{Cdouble}))
    return GC.@preserve files long_call(scene; frame, limits...) do control
        options.user = control.user
        return call(options, control)
    end
end

"""
    sediment!(scene; duration, interval, contact_gap, checkpoint, series, frame, limits...)

Moves the scene on. Gives the `times` of the frames, and their `poses[frame, body, 1:7]`, of which
`positions` and `orientations` are views. After an error or Ctrl-C the scene is at the end of its
last whole step.

`checkpoint` is a file that keeps the state and the frames as they come: the same call on the scene
as it was at the start goes on from there. `series` is a ParaView collection (`.pvd`) to write.
`frame(time, poses)` is called as each frame is made, and may not use the scene.
"""
function sediment!(scene::Scene; frame = nothing, keywords...)
    times, frames = Float64[], Matrix{Float64}[]
    function keep(time, rows)
        push!(times, time)
        push!(frames, copy(rows))
        return frame === nothing || frame(time, rows)
    end
    met = follow(scene; frame = keep, keywords...) do options, control
        @ccall libstokeslet.stokeslet_scene_sediment(
            scene::Ptr{CScene}, options::Ref{CScenePathOptions}, control::Ref{CControl}
        )::Cint
    end
    poses = [rows[body, k] for rows in frames, body in axes(first(frames), 1), k in 1:7]
    positions, orientations = view(poses, :, :, 1:3), view(poses, :, :, 4:7)
    return (; times, poses, positions, orientations, converged = met, warnings = copy(scene.said))
end

"Moves the scene on as [`sediment!`](@ref) does, and writes one HTML page that plays the motion."
function report!(path::AbstractString, scene::Scene; title = nothing, keywords...)
    heading = something(title, C_NULL)
    follow(scene; keywords...) do options, control
        @ccall libstokeslet.stokeslet_scene_write_report(
            scene::Ptr{CScene},
            options::Ref{CScenePathOptions},
            heading::Cstring,
            control::Ref{CControl},
            path::Cstring,
        )::Cint
    end
    return nothing
end
