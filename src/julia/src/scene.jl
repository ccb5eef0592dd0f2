# The library's scene, which changes, and so is lent to one call at a time.

"""
A shape that a scene stores and solves once for all its bodies. Its `vertices`, `faces`, `radii` and
`info` are those of its [`Mesh`](@ref), and `slips` counts its modes of slip. `path` is that of its
file, if a table named one.
"""
mutable struct SceneShape
    index::Int
    vertices::Matrix{Float64}
    faces::Matrix{Int}
    radii::Vector{Float64}
    info::NamedTuple
    slips::Int
    path::Union{String,Nothing}
end

function Base.show(io::IO, stored::SceneShape)
    return print(io, "SceneShape(", stored.index, ")")
end

"""
    Scene(; tolerance, viscosity, unit, origin, fluid_density, gravity, surroundings, once)
    Scene(table; the same, limits...)

Many bodies in one fluid, in lab axes: none yet, or those of a table as for the command's `--scene`.
Bodies count from 1 here, and from 0 in a table and in the library's messages. With a `unit`, which
is that of the shapes, the tank and the table, all else is in SI. With `once`, the velocities are
wanted only once, which for a few bodies spares preparing the shapes.

Its long calls take `progress` among their limits: a function of the stage's name and the share that
is done, which cancels by throwing. So does Ctrl-C. A second call on a scene while one runs, from a
task or a callback, is refused.
"""
mutable struct Scene
    handle::Ptr{CScene}
    busy::Threads.Atomic{Bool}
    shapes::Vector{SceneShape}
    known::Dict{Any,SceneShape}
    slips::Vector{SlipState}  # which the library calls for as long as the scene lives
    said::Vector{String}

    function Scene(handle::Ptr{CScene})
        return finalizer(free!, new(handle, Threads.Atomic{Bool}(false), [], Dict(), [], []))
    end
end

Base.unsafe_convert(::Type{Ptr{CScene}}, scene::Scene) = scene.handle

function free!(scene::Scene)
    scene.busy[] && return nothing
    handle = scene.handle
    scene.handle = Ptr{CScene}(C_NULL)
    @ccall libstokeslet.stokeslet_scene_free(handle::Ptr{CScene})::Cvoid
    return nothing
end

function Base.deepcopy_internal(::Scene, ::IdDict)
    throw(ArgumentError("a Scene cannot be copied: build or read it again"))
end

function Base.show(io::IO, scene::Scene)
    (scene.busy[] || scene.handle == C_NULL) && return print(io, "Scene(...)")
    return print(io, "Scene(", length(scene), " bodies at t = ", scene_time(scene), ")")
end

"Gives what `call` gives, having the scene to itself meanwhile."
function exclusively(call, scene::Scene)
    scene.handle == C_NULL && throw(ArgumentError("the scene has been finalized"))
    Threads.atomic_xchg!(scene.busy, true) &&
        error("the scene is in use, by another task or by the call that this callback serves")
    try
        return call()
    finally
        scene.busy[] = false
    end
end

"The functions that one long call calls back, and what one of them threw."
mutable struct Watch
    progress::Any
    frame::Any
    failure::Any
end

# No exception may cross C, so Ctrl-C is let in only here.
function call_back(call, user)::Cint
    watch = unsafe_pointer_to_objref(user)::Watch
    try
        watch.failure === nothing && reenable_sigint(() -> call(watch))
    catch failure
        watch.failure = failure
    end
    return watch.failure === nothing ? 0 : 1
end

function hear_progress(user::Ptr{Cvoid}, stage::Cstring, share::Cdouble)::Cint
    return call_back(user) do watch
        watch.progress === nothing || watch.progress(unsafe_string(stage), share)
    end
end

"Gives `call` a control, and throws what a callback threw meanwhile. Gives the call's status."
function watched(call, slips = SlipState[]; progress = nothing, frame = nothing, limits...)
    watch, control, task = Watch(progress, frame, nothing), control_in(limits), current_task()
    control.progress = @cfunction(hear_progress, Cint, (Ptr{Cvoid}, Cstring, Cdouble))
    control.user = pointer_from_objref(watch)
    foreach(state -> state.failure = nothing, slips)
    # A callback that yields must come back on the thread that the library called it on.
    sticky, task.sticky = task.sticky, true
    status = try
        GC.@preserve watch disable_sigint(() -> call(control))
    finally
        task.sticky = sticky
    end
    for state in (watch, slips...)
        state.failure === nothing || throw(state.failure)
    end
    return status
end

"A long call on a scene. Logs its new warnings, and tells whether it met the tolerance."
function long_call(call, scene::Scene; limits...)
    met = exclusively(() -> converged(watched(call, scene.slips; limits...)), scene)
    announce_new(scene)
    return met
end

"All that the scene has warned of."
function scene_warnings(scene::Scene)
    return exclusively(scene) do
        strings() do index
            @ccall libstokeslet.stokeslet_scene_warning(scene::Ptr{CScene}, index::Csize_t)::Cstring
        end
    end
end

function announce_new(scene::Scene)
    warnings = scene_warnings(scene)
    announce(warnings, scene.said)
    scene.said = warnings
    return scene
end

"For the caller that has the scene to itself."
function body_count(scene::Scene)
    return Int(@ccall libstokeslet.stokeslet_scene_body_count(scene::Ptr{CScene})::Csize_t)
end

Base.length(scene::Scene) = exclusively(() -> body_count(scene), scene)

"The library's number for a body."
function body_in(scene::Scene, body::Integer)
    1 <= body <= body_count(scene) || throw(BoundsError(1:body_count(scene), body))
    return Csize_t(body - 1)
end
