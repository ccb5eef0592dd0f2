"""
    Mesh(path; columns, limits...)
    Mesh(vertices, [faces]; limits...)

One rigid body, from an STL, OBJ, PLY, OFF, point or bead file, or from n x 3 vertices and m x 3
faces whose indices start at 1. Its fields are `vertices`, `faces`, `radii` (empty but for
[`beads`](@ref)), `info`, `warnings`, and `curved`, which is true of an exact or a smoothed body.
A path like `"torus:radius=1,tube=0.25"` names an exact body.

`columns` names those of a table, like `"id,x,y,z,r"` or `[:x, :y, :z, :diameter]`.
The limits of a long call are `threads`, `memory_limit` and `time_limit`.
"""
mutable struct Mesh
    handle::Ptr{CMesh}
    vertices::Matrix{Float64}
    faces::Matrix{Int}
    radii::Vector{Float64}
    info::NamedTuple
    warnings::Vector{String}
    curved::Bool

    Mesh(handle::Ptr{CMesh}) = finalizer(free!, new(handle))
    Mesh(handle::Ptr{CMesh}, ::Val{:borrowed}) = new(handle)
end

# A ccall that is given the Mesh itself keeps it from being finalized meanwhile.
Base.unsafe_convert(::Type{Ptr{CMesh}}, mesh::Mesh) = mesh.handle

function free!(mesh::Mesh)
    handle = mesh.handle
    mesh.handle = Ptr{CMesh}(C_NULL)
    @ccall libstokeslet.stokeslet_mesh_free(handle::Ptr{CMesh})::Cvoid
    return nothing
end

mesh_slot() = Ref{Ptr{CMesh}}(C_NULL)

"Owns the mesh that a call with that status made."
function take_mesh(status, made, already = String[])
    check(status)
    mesh = describe!(Mesh(made[]))
    announce(mesh.warnings, already)
    return mesh
end

"Fills the fields that the handle tells."
function describe!(mesh::Mesh)
    info = CMeshInfo()
    described = @ccall libstokeslet.stokeslet_mesh_get_info(
        mesh::Ptr{CMesh}, info::Ref{CMeshInfo}
    )::Cint
    check(described)
    GC.@preserve mesh begin
        vertices = @ccall libstokeslet.stokeslet_mesh_vertices(mesh::Ptr{CMesh})::Ptr{Cdouble}
        triangles = @ccall libstokeslet.stokeslet_mesh_triangles(mesh::Ptr{CMesh})::Ptr{UInt32}
        radii = @ccall libstokeslet.stokeslet_mesh_radii(mesh::Ptr{CMesh})::Ptr{Cdouble}
        mesh.vertices = rows_out(vertices, info.vertices, 3)
        mesh.faces = Int.(rows_out(triangles, info.triangles, 3)) .+ 1
        mesh.radii = vec(rows_out(radii, info.beads, 1))
        mesh.info = unpack(info)
        curved = @ccall libstokeslet.stokeslet_mesh_is_curved(mesh::Ptr{CMesh})::Cint
        mesh.curved = curved != 0
        mesh.warnings = strings() do index
            @ccall libstokeslet.stokeslet_mesh_warning(mesh::Ptr{CMesh}, index::Csize_t)::Cstring
        end
    end
    return mesh
end

column_list(names::AbstractString) = String(names)
column_list(names::Union{AbstractVector,Tuple}) = join(names, ",")

function Mesh(path::AbstractString; columns = nothing, limits...)
    options, control, made = CReadOptions(), control_in(limits), mesh_slot()
    defaults = @ccall libstokeslet.stokeslet_read_options_defaults(
        options::Ref{CReadOptions}, sizeof(CReadOptions)::Csize_t
    )::Cint
    check(defaults)
    names = columns === nothing ? nothing : column_list(columns)
    GC.@preserve names begin
        names === nothing || (options.columns = Base.unsafe_convert(Cstring, names))
        status = @ccall libstokeslet.stokeslet_mesh_read_with(
            path::Cstring, options::Ref{CReadOptions}, control::Ref{CControl}, made::Ref{Ptr{CMesh}}
        )::Cint
    end
    return take_mesh(status, made)
end

function Mesh(vertices::AbstractMatrix, faces::AbstractMatrix = zeros(Int, 0, 3); limits...)
    size(vertices, 2) == 4 &&
        throw(DimensionMismatch("expected 3 columns, not 4: for radii, use beads(centers, radii)"))
    all(index -> 1 <= index <= size(vertices, 1), faces) ||
        throw(ArgumentError("faces must be indices from 1 to $(size(vertices, 1))"))
    points, triangles = rows_in(Cdouble, vertices, 3), rows_in(UInt32, faces .- 1, 3)
    control, made = control_in(limits), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_from_arrays(
        points::Ptr{Cdouble},
        size(points, 2)::Csize_t,
        triangles::Ptr{UInt32},
        size(triangles, 2)::Csize_t,
        control::Ref{CControl},
        made::Ref{Ptr{CMesh}},
    )::Cint
    return take_mesh(status, made)
end

"The union of true spheres, which may overlap: n x 3 centers, and n radii or one for all."
function beads(centers::AbstractMatrix, radii; limits...)
    places, count = rows_in(Cdouble, centers, 3), size(centers, 1)
    sizes = vector_in(radii isa Real ? fill(radii, count) : radii, count)
    control, made = control_in(limits), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_from_beads(
        places::Ptr{Cdouble},
        sizes::Ptr{Cdouble},
        count::Csize_t,
        control::Ref{CControl},
        made::Ref{Ptr{CMesh}},
    )::Cint
    return take_mesh(status, made)
end

"A built-in body, like `shape(\"cylinder\"; radius = 2, height = 0.5)`."
function shape(name::AbstractString; parameters...)
    listed = join([string(key, "=", Float64(value)) for (key, value) in parameters], ",")
    given, made = (isempty(listed) ? C_NULL : listed), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_from_shape(
        name::Cstring, given::Cstring, made::Ref{Ptr{CMesh}}
    )::Cint
    return take_mesh(status, made)
end

"Triangles around spheres, one a row as x, y, z, radius, each of about that many facets."
function spheres(beads::AbstractMatrix; facets = 0, limits...)
    rows, control, made = rows_in(Cdouble, beads, 4), control_in(limits), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_from_spheres(
        rows::Ptr{Cdouble},
        size(rows, 2)::Csize_t,
        facets::Csize_t,
        control::Ref{CControl},
        made::Ref{Ptr{CMesh}},
    )::Cint
    return take_mesh(status, made)
end

"The same body with its centroid at 0 and its farthest vertex at distance 1."
function normalized(mesh::Mesh)
    made = mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_normalize(
        mesh::Ptr{CMesh}, made::Ref{Ptr{CMesh}}
    )::Cint
    return take_mesh(status, made, mesh.warnings)
end

"""
    smooth(mesh; crease_angle, limits...)

The body that a mesh samples: curved through its vertices. Rims stay sharp, and so do edges that
bend by more than `crease_angle`: in radians, by default 40° and at most 80°.
"""
function smooth(mesh::Mesh; crease_angle::Real = NaN, limits...)
    control, made = control_in(limits), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_smooth(
        mesh::Ptr{CMesh}, crease_angle::Cdouble, control::Ref{CControl}, made::Ref{Ptr{CMesh}}
    )::Cint
    return take_mesh(status, made, mesh.warnings)
end

"About that many evenly spaced nodes on the wetted surface, and triangles between them."
function remesh(mesh::Mesh, points::Integer; limits...)
    control, made = control_in(limits), mesh_slot()
    status = @ccall libstokeslet.stokeslet_mesh_remesh(
        mesh::Ptr{CMesh}, points::Csize_t, control::Ref{CControl}, made::Ref{Ptr{CMesh}}
    )::Cint
    return take_mesh(status, made, mesh.warnings)
end

"Writes a mesh in the format that the path's extension names."
function save(path::AbstractString, mesh::Mesh)
    status = @ccall libstokeslet.stokeslet_mesh_write(
        mesh::Ptr{CMesh}, path::Cstring, C_NULL::Cstring
    )::Cint
    check(status)
    return nothing
end

# A copy of the pointer would outlive what it points to.
Base.deepcopy_internal(mesh::Mesh, ::IdDict) = mesh

function Base.show(io::IO, mesh::Mesh)
    mesh.info.beads > 0 && return print(io, "Mesh(", mesh.info.beads, " beads)")
    print(io, "Mesh(", mesh.info.vertices, " vertices, ", mesh.info.triangles, " triangles)")
end
