# Making a scene: its shapes, bodies and joints.

function scene_options(surroundings; unit = nothing, rest...)
    options = CSceneOptions()
    status = @ccall libstokeslet.stokeslet_scene_options_defaults(
        options::Ref{CSceneOptions}, sizeof(CSceneOptions)::Csize_t
    )::Cint
    check(status)
    options.surroundings = surroundings_in(surroundings)
    return configure!(options, (; unit = length_unit(unit), rest...))
end

function Scene(; surroundings = nothing, keywords...)
    options, made = scene_options(surroundings; keywords...), Ref{Ptr{CScene}}(C_NULL)
    status = GC.@preserve surroundings @ccall libstokeslet.stokeslet_scene_create(
        options::Ref{CSceneOptions}, made::Ref{Ptr{CScene}}
    )::Cint
    check(status)
    return Scene(made[])
end

const LIMITS = (:threads, :memory_limit, :time_limit, :progress)

"The keywords that are a long call's limits, and the others."
function split_limits(keywords)
    return [each for each in keywords if first(each) in LIMITS],
    [each for each in keywords if !(first(each) in LIMITS)]
end

function Scene(table::AbstractString; surroundings = nothing, keywords...)
    limits, rest = split_limits(keywords)
    options, made = scene_options(surroundings; rest...), Ref{Ptr{CScene}}(C_NULL)
    scene = Scene(made[])
    status = GC.@preserve surroundings watched(; limits...) do control
        read = @ccall libstokeslet.stokeslet_scene_read(
            table::Cstring,
            options::Ref{CSceneOptions},
            control::Ref{CControl},
            made::Ref{Ptr{CScene}},
        )::Cint
        scene.handle = made[]
        return read
    end
    check(status)
    list_new_shapes!(scene, 0)
    return announce_new(scene)
end

function list_new_shapes!(scene::Scene, slips)
    count = @ccall libstokeslet.stokeslet_scene_shape_count(scene::Ptr{CScene})::Csize_t
    GC.@preserve scene for index in length(scene.shapes)+1:Int(count)
        handle = @ccall libstokeslet.stokeslet_scene_shape(
            scene::Ptr{CScene}, (index - 1)::Csize_t
        )::Ptr{CMesh}
        mesh = describe!(Mesh(handle, Val(:borrowed)))
        name = @ccall libstokeslet.stokeslet_scene_shape_path(
            scene::Ptr{CScene}, (index - 1)::Csize_t
        )::Cstring
        path = name == C_NULL ? nothing : unsafe_string(name)
        stored = SceneShape(index, mesh.vertices, mesh.faces, mesh.radii, mesh.info, slips, path)
        push!(scene.shapes, stored)
    end
    return scene.shapes
end

"The scene's [`SceneShape`](@ref)s."
function scene_shapes(scene::Scene)
    return exclusively(() -> copy(scene.shapes), scene)
end

"""
    add_shape!(scene, path_or_mesh; origin, slip)

A shape for [`add_body!`](@ref), with a reference point or slips of its own. A slip is as for
[`swim`](@ref), and must always give the same for the same points. Each body has the sum of its
shape's slips, until [`set_slip!`](@ref) weights them.
"""
function add_shape!(scene::Scene, mesh::Mesh; origin = nothing, slip = nothing)
    point = origin === nothing ? C_NULL : vector_in(origin, 3)
    given, state = slip === nothing ? (nothing, nothing) : slip_in(slip)
    return exclusively(scene) do
        address = Ptr{CSlip}(given === nothing ? C_NULL : pointer_from_objref(given))
        status = GC.@preserve given state @ccall libstokeslet.stokeslet_scene_add_shape(
            scene::Ptr{CScene},
            mesh::Ptr{CMesh},
            point::Ptr{Cdouble},
            address::Ptr{CSlip},
            C_NULL::Ptr{Csize_t},
        )::Cint
        state === nothing || state.failure === nothing || throw(state.failure)
        check(status)
        state === nothing || push!(scene.slips, state)
        return last(list_new_shapes!(scene, given === nothing ? 0 : given.slips))
    end
end

function add_shape!(scene::Scene, path::AbstractString; keywords...)
    return add_shape!(scene, Mesh(path); keywords...)
end

source_key(mesh::Mesh) = mesh
source_key(path::AbstractString) = isfile(path) ? (realpath(path), mtime(path)) : String(path)

function find_shape!(scene::Scene, body::Union{Mesh,AbstractString})
    key = source_key(body)
    known = exclusively(() -> get(scene.known, key, nothing), scene)
    known === nothing || return known
    stored = add_shape!(scene, body)
    return exclusively(() -> scene.known[key] = stored, scene)
end

function find_shape!(scene::Scene, stored::SceneShape)
    own = exclusively(() -> get(scene.shapes, stored.index, nothing), scene)
    own === stored || throw(ArgumentError("this shape belongs to another scene"))
    return stored
end

"""
    add_body!(scene, body; position, orientation, force, torque, density, squirmer, fixed)

Adds a body, and gives its number. `body` is a path, an exact body's name, a `Mesh` or a shape; the
same one is stored once. `force` is `[0, 0, -1]` by default, but none if a `density` (kg/m³) adds
weight and buoyancy. `squirmer` is `(b1, b2)`. A `fixed` body is held still.
"""
function add_body!(
    scene::Scene,
    body;
    position = nothing,
    orientation = nothing,
    density = nothing,
    force = (0, 0, density === nothing ? -1 : 0),
    torque = (0, 0, 0),
    squirmer = nothing,
    fixed::Bool = false,
)
    given, index = CSceneBody(), Ref{Csize_t}(0)
    defaults = @ccall libstokeslet.stokeslet_scene_body_defaults(
        given::Ref{CSceneBody}, sizeof(CSceneBody)::Csize_t
    )::Cint
    check(defaults)
    pose, load = state_in(position, orientation), [vector_in(force, 3); vector_in(torque, 3)]
    configure!(given, (; pose, load, density, squirmer, fixed))
    given.shape = find_shape!(scene, body).index - 1
    exclusively(scene) do
        status = @ccall libstokeslet.stokeslet_scene_add_body(
            scene::Ptr{CScene}, given::Ref{CSceneBody}, index::Ref{Csize_t}
        )::Cint
        check(status)
    end
    announce_new(scene)
    return Int(index[]) + 1
end

function add_joint!(scene::Scene, body, parent, values)
    joint = CJoint()
    defaults = @ccall libstokeslet.stokeslet_joint_defaults(
        joint::Ref{CJoint}, sizeof(CJoint)::Csize_t
    )::Cint
    check(defaults)
    configure!(joint, values)
    exclusively(scene) do
        joint.parent = body_in(scene, parent)
        status = @ccall libstokeslet.stokeslet_scene_add_joint(
            scene::Ptr{CScene}, body_in(scene, body)::Csize_t, joint::Ref{CJoint}
        )::Cint
        check(status)
    end
    return scene
end

"""
    add_hinge!(scene, body, parent; point, axis, stiffness = 0, angle = 0)

Joins a body to its one parent, about an axis through a point that move with the parent. The
spring's torque is `stiffness` per radian, and it is already bent by `angle`.
"""
function add_hinge!(scene::Scene, body, parent; point, axis, stiffness = 0, angle = 0)
    return add_joint!(scene, body, parent, (; kind = :hinge, point, axis, stiffness, angle))
end

"Such a joint that turns at a `rate` relative to the parent. At rate 0 it is locked."
function add_motor!(scene::Scene, body, parent; point, axis, rate = 0)
    return add_joint!(scene, body, parent, (; kind = :motor, point, axis, rate))
end
