"The functions that the library calls back, and what one of them threw."
mutable struct SlipState
    functions::Vector{Any}
    failure::Any
end

# The library calls this on the thread that called it. No exception may cross C.
function fill_slips(user, count, points, normals, velocities)::Cint
    state = unsafe_pointer_to_objref(user)::SlipState
    try
        places, outward = rows_out(points, count, 3), rows_out(normals, count, 3)
        answers = unsafe_wrap(Array, velocities, (3, Int(count), length(state.functions)))
        for (index, slip) in enumerate(state.functions)
            answer = slip(places, outward)
            size(answer) == size(places) ||
                throw(DimensionMismatch("a slip gave $(size(answer)), not $(size(places))"))
            answers[:, :, index] = permutedims(answer)
        end
        return 0
    catch failure
        state.failure = failure
        return 1
    end
end

is_several(slip) = slip isa Union{AbstractVector,Tuple}

"The struct for one slip or several, and the state that must live as long as it is used."
function slip_in(slip)
    state, given = SlipState(is_several(slip) ? collect(Any, slip) : Any[slip], nothing), CSlip()
    defaults = @ccall libstokeslet.stokeslet_slip_defaults(
        given::Ref{CSlip}, sizeof(CSlip)::Csize_t
    )::Cint
    check(defaults)
    given.slips = length(state.functions)
    given.callback = @cfunction(
        fill_slips, Cint, (Ptr{Cvoid}, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble})
    )
    given.user = pointer_from_objref(state)
    return given, state
end

"Gives `call` that struct, and throws what a slip threw meanwhile."
function with_slip(call, slip)
    given, state = slip_in(slip)
    status = GC.@preserve state given call(given)
    state.failure === nothing || throw(state.failure)
    return status
end

"Throws a failure, logs a missed tolerance, and tells whether it was met."
function converged(status)
    check(status) == 0 && return true
    message = @ccall libstokeslet.stokeslet_error_message()::Cstring
    announce([unsafe_string(message)])
    return false
end

"The slip `(b1 + b2 n⋅e)((n⋅e) n - e)`, with `e` the body's +z. A sphere swims at `2b1 / 3`."
function squirmer(b1::Real, b2::Real = 0)
    modes = Cdouble[b1, b2]
    return function (points, normals)
        places, outward = rows_in(Cdouble, points, 3), rows_in(Cdouble, normals, 3)
        velocities = similar(outward)
        @ccall libstokeslet.stokeslet_squirmer_slip(
            modes::Ptr{Cvoid},
            size(outward, 2)::Csize_t,
            places::Ptr{Cdouble},
            outward::Ptr{Cdouble},
            velocities::Ptr{Cdouble},
        )::Cint
        return permutedims(velocities)
    end
end

"""
    swim(body, slip; limits...)

`velocity`, `angular_velocity`, `stresslet`, `error_estimate` and `converged` of the body with no
load, to the tensor's tolerance. For a vector of slips it gives a vector of those.

`slip(points, normals)` gets n x 3 points of the surface in the file's coordinates, and unit normals
out of the body. It returns the fluid's n x 3 velocities relative to the body, in the tensor's
units, which must carry no net flux out of a closed part.
"""
function swim(body::Mobility, slip; limits...)
    count = is_several(slip) ? length(slip) : 1
    motions, stresses, estimate = zeros(6, count), zeros(3, 3, count), Ref{Cdouble}(NaN)
    control, wanted = control_in(limits), (body.info.has_strain ? stresses : C_NULL)
    status = with_slip(slip) do given
        @ccall libstokeslet.stokeslet_mobility_swim(
            body::Ptr{CMobility},
            given::Ref{CSlip},
            control::Ref{CControl},
            motions::Ptr{Cdouble},
            wanted::Ptr{Cdouble},
            estimate::Ref{Cdouble},
        )::Cint
    end
    met = converged(status)
    found = map(1:count) do index
        return (;
            velocity = motions[1:3, index],
            angular_velocity = motions[4:6, index],
            stresslet = body.info.has_strain ? stresses[:, :, index] : nothing,
            error_estimate = estimate[],
            converged = met,
        )
    end
    return is_several(slip) ? found : only(found)
end
