"""
A boundary of the fluid, at rest in the lab, from [`wall`](@ref), [`free_surface`](@ref) or
[`tank`](@ref). Its `boundary` is the name of that function.
"""
mutable struct Surroundings
    handle::Ptr{CSurroundings}
    boundary::Symbol

    Surroundings(handle::Ptr{CSurroundings}, boundary) = finalizer(free!, new(handle, boundary))
end

Base.unsafe_convert(::Type{Ptr{CSurroundings}}, around::Surroundings) = around.handle

function free!(around::Surroundings)
    handle = around.handle
    around.handle = Ptr{CSurroundings}(C_NULL)
    @ccall libstokeslet.stokeslet_surroundings_free(handle::Ptr{CSurroundings})::Cvoid
    return nothing
end

surroundings_slot() = Ref{Ptr{CSurroundings}}(C_NULL)

"The library would take a freed handle for endless fluid. Preserve `around` while this is in use."
surroundings_in(::Nothing) = Ptr{CSurroundings}(C_NULL)

function surroundings_in(around::Surroundings)
    around.handle == C_NULL && throw(ArgumentError("the surroundings have been finalized"))
    return around.handle
end

"A no-slip plane through the lab's origin. The normal points into the fluid."
function wall(normal)
    direction, made = vector_in(normal, 3), surroundings_slot()
    status = @ccall libstokeslet.stokeslet_surroundings_wall(
        direction::Ptr{Cdouble}, made::Ref{Ptr{CSurroundings}}
    )::Cint
    check(status)
    return Surroundings(made[], :wall)
end

"Such a plane that stays flat and bears no shear."
function free_surface(normal)
    direction, made = vector_in(normal, 3), surroundings_slot()
    status = @ccall libstokeslet.stokeslet_surroundings_free_surface(
        direction::Ptr{Cdouble}, made::Ref{Ptr{CSurroundings}}
    )::Cint
    check(status)
    return Surroundings(made[], :free_surface)
end

"""
    tank(path_or_mesh; limits...)

A closed no-slip surface with the fluid inside. It is in lab coordinates: in the unit of the body's
file if the tensor has a length unit, and else in the tensor's lengths.
"""
function tank(mesh::Mesh; limits...)
    control, made = control_in(limits), surroundings_slot()
    status = @ccall libstokeslet.stokeslet_surroundings_tank(
        mesh::Ptr{CMesh}, control::Ref{CControl}, made::Ref{Ptr{CSurroundings}}
    )::Cint
    check(status)
    return Surroundings(made[], :tank)
end

tank(path::AbstractString; limits...) = tank(Mesh(path; limits...); limits...)

"""
    shear(wall, rate)

The `gradient` of the flow `rate` times the height, along the lab's x projected on the plane, or
along y if the normal is along x.
"""
function shear(around::Surroundings, rate::Real)
    handle, gradient = surroundings_in(around), zeros(3, 3)
    status = GC.@preserve around @ccall libstokeslet.stokeslet_surroundings_shear(
        handle::Ptr{CSurroundings}, rate::Cdouble, gradient::Ptr{Cdouble}
    )::Cint
    check(status)
    return permutedims(gradient)
end

Base.deepcopy_internal(around::Surroundings, ::IdDict) = around

Base.show(io::IO, around::Surroundings) = print(io, "Surroundings(", around.boundary, ")")
