# A scene's state, which costs little to read and to change.

"How far [`sediment!`](@ref) and [`report!`](@ref) have moved the scene on."
function scene_time(scene::Scene)
    return exclusively(scene) do
        @ccall libstokeslet.stokeslet_scene_time(scene::Ptr{CScene})::Cdouble
    end
end

"The present `shape` (its index), `pose`, `load`, `density`, `squirmer` and `fixed` of a body."
function scene_body(scene::Scene, body::Integer)
    found = CSceneBody()
    exclusively(scene) do
        status = @ccall libstokeslet.stokeslet_scene_get_body(
            scene::Ptr{CScene}, body_in(scene, body)::Csize_t, found::Ref{CSceneBody}
        )::Cint
        check(status)
    end
    return (; unpack(found)..., shape = Int(found.shape) + 1, fixed = found.fixed != 0)
end

"The `kind`, `parent`, `point`, `axis`, `stiffness`, `rate` and `angle` of a joint, or `nothing`."
function scene_joint(scene::Scene, body::Integer)
    found = CJoint()
    exclusively(scene) do
        status = @ccall libstokeslet.stokeslet_scene_get_joint(
            scene::Ptr{CScene}, body_in(scene, body)::Csize_t, found::Ref{CJoint}
        )::Cint
        check(status)
    end
    return found.kind == 0 ? nothing : (; unpack(found)..., parent = Int(found.parent) + 1)
end

"n x 7: the position of each body's reference point, then its orientation."
function poses(scene::Scene)
    return exclusively(scene) do
        found = zeros(7, body_count(scene))
        status = @ccall libstokeslet.stokeslet_scene_get_poses(
            scene::Ptr{CScene}, found::Ptr{Cdouble}
        )::Cint
        check(status)
        return permutedims(found)
    end
end

"n x 6: the force and torque on each body, without what a density adds."
function loads(scene::Scene)
    found = zeros(length(scene), 6)
    for body in axes(found, 1)
        found[body, :] = scene_body(scene, body).load
    end
    return found
end

function body_rows(scene::Scene, rows::AbstractMatrix, columns)
    size(rows, 1) == body_count(scene) ||
        throw(DimensionMismatch("expected $(body_count(scene)) rows, not $(size(rows, 1))"))
    return rows_in(Cdouble, rows, columns)
end

"Changes the scene by a call that gives a status."
function change!(call, scene::Scene)
    exclusively(() -> check(call()), scene)
    return scene
end

"Of a jointed body's pose only the angle about its axis is taken, within half a turn of the last."
function set_poses!(scene::Scene, rows::AbstractMatrix)
    return change!(scene) do
        @ccall libstokeslet.stokeslet_scene_set_poses(
            scene::Ptr{CScene}, body_rows(scene, rows, 7)::Ptr{Cdouble}
        )::Cint
    end
end

"Sets the n x 6 [`loads`](@ref)."
function set_loads!(scene::Scene, rows::AbstractMatrix)
    return change!(scene) do
        @ccall libstokeslet.stokeslet_scene_set_loads(
            scene::Ptr{CScene}, body_rows(scene, rows, 6)::Ptr{Cdouble}
        )::Cint
    end
end

"The ambient flow `gradient * x`, which is traceless. `nothing` is still fluid."
function set_gradient!(scene::Scene, gradient)
    rows = gradient === nothing ? C_NULL : square_in(gradient, 3)
    return change!(scene) do
        @ccall libstokeslet.stokeslet_scene_set_gradient(
            scene::Ptr{CScene}, rows::Ptr{Cdouble}
        )::Cint
    end
end

"Changes a body's `squirmer = (b1, b2)`, or the `amplitudes` of its shape's slips."
function set_slip!(scene::Scene, body::Integer; squirmer = nothing, amplitudes = nothing)
    stored = scene_body(scene, body).shape
    return change!(scene) do
        slips = scene.shapes[stored].slips
        modes = squirmer === nothing ? C_NULL : vector_in(squirmer, 2)
        weights = amplitudes === nothing ? C_NULL : vector_in(amplitudes, slips)
        @ccall libstokeslet.stokeslet_scene_set_slip(
            scene::Ptr{CScene},
            body_in(scene, body)::Csize_t,
            modes::Ptr{Cdouble},
            weights::Ptr{Cdouble},
        )::Cint
    end
end

"Changes the rate of the motor that joins a body to its parent."
function set_rate!(scene::Scene, body::Integer, rate::Real)
    return change!(scene) do
        @ccall libstokeslet.stokeslet_scene_set_rate(
            scene::Ptr{CScene}, body_in(scene, body)::Csize_t, rate::Cdouble
        )::Cint
    end
end
