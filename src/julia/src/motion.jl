function load_in(load::NamedTuple)
    driven = CLoad()
    status = @ccall libstokeslet.stokeslet_load_defaults(
        driven::Ref{CLoad}, sizeof(CLoad)::Csize_t
    )::Cint
    check(status)
    return configure!(driven, load)
end

"Gives `call` the trajectory options that these keywords make. Returns its status."
function with_motion_options(
    call; surroundings = nothing, position = nothing, orientation = nothing, keywords...
)
    if surroundings === nothing && get(keywords, :contact_gap, nothing) !== nothing
        throw(ArgumentError("contact_gap needs surroundings"))
    end
    options = CTrajectoryOptions()
    defaults = @ccall libstokeslet.stokeslet_trajectory_options_defaults(
        options::Ref{CTrajectoryOptions}, sizeof(CTrajectoryOptions)::Csize_t
    )::Cint
    check(defaults)
    configure!(options, (; start = state_in(position, orientation), keywords...))
    options.surroundings = surroundings_in(surroundings)
    return GC.@preserve surroundings call(options)
end

"""
    trajectory(body; load, position, orientation, duration, step, tolerance, interval,
               thermal_energy, seed, stream, surroundings, contact_gap, limits...)

The motion from time 0, as `times`, `positions` (n x 3), `orientations` (n x 4) and
`force_directions` (n x 3, in the body frame). `load` is a named tuple with any of `force` (default
`[0, 0, -1]`), `torque`, `dipole`, `field`, `rotation`, `switch_period`, `switched_force` and
`gradient`. Each `stream` of a `seed` is an independent Brownian path. A fixed `step` that proves
too long is logged, and listed in `warnings`. So is contact with `surroundings`, in which the body
is solved again along its path; `converged` is false if that missed the tolerance.
"""
function trajectory(
    body::Mobility;
    load = NamedTuple(),
    threads = nothing,
    memory_limit = nothing,
    time_limit = nothing,
    keywords...,
)
    driven, control = load_in(load), control_in((; threads, memory_limit, time_limit))
    made = Ref{Ptr{CTrajectory}}(C_NULL)
    status = with_motion_options(; keywords...) do options
        @ccall libstokeslet.stokeslet_trajectory_compute(
            body::Ptr{CMobility},
            driven::Ref{CLoad},
            options::Ref{CTrajectoryOptions},
            control::Ref{CControl},
            made::Ref{Ptr{CTrajectory}},
        )::Cint
    end
    reached = converged(status)
    rows, warnings = take_trajectory(made[])
    announce(warnings)
    return (
        times = rows[:, 1],
        positions = rows[:, 2:4],
        orientations = rows[:, 5:8],
        force_directions = rows[:, 9:11],
        warnings = warnings,
        converged = reached,
    )
end

"The trajectory's rows and warnings. Frees the trajectory."
function take_trajectory(path::Ptr{CTrajectory})
    try
        rows = @ccall libstokeslet.stokeslet_trajectory_rows(path::Ptr{CTrajectory})::Csize_t
        address = @ccall libstokeslet.stokeslet_trajectory_values(
            path::Ptr{CTrajectory}
        )::Ptr{Cdouble}
        warnings = strings() do index
            @ccall libstokeslet.stokeslet_trajectory_warning(
                path::Ptr{CTrajectory}, index::Csize_t
            )::Cstring
        end
        return rows_out(address, rows, 11), warnings
    finally
        @ccall libstokeslet.stokeslet_trajectory_free(path::Ptr{CTrajectory})::Cvoid
    end
end

"The `position` and `orientation` after one RK4 step of that duration."
function advance(body::Mobility, place, orientation, duration; load = NamedTuple(), time = 0)
    state, driven = state_in(place, orientation), load_in(load)
    status = @ccall libstokeslet.stokeslet_step(
        body::Ptr{CMobility},
        driven::Ref{CLoad},
        time::Cdouble,
        duration::Cdouble,
        state::Ptr{Cdouble},
    )::Cint
    check(status)
    return (position = state[1:3], orientation = state[4:7])
end

function fixed_point(analysis::Ptr{CAnalysis}, index)
    point = CFixedPoint()
    status = @ccall libstokeslet.stokeslet_analysis_get_fixed_point(
        analysis::Ptr{CAnalysis}, (index - 1)::Csize_t, point::Ref{CFixedPoint}
    )::Cint
    check(status)
    return unpack(point)
end

function limit_cycle(analysis::Ptr{CAnalysis}, index)
    cycle = CLimitCycle()
    status = @ccall libstokeslet.stokeslet_analysis_get_limit_cycle(
        analysis::Ptr{CAnalysis}, (index - 1)::Csize_t, cycle::Ref{CLimitCycle}
    )::Cint
    check(status)
    return unpack(cycle)
end

"What the analysis found. Frees the analysis."
function take_analysis(analysis::Ptr{CAnalysis})
    try
        info = CAnalysisInfo()
        status = @ccall libstokeslet.stokeslet_analysis_get_info(
            analysis::Ptr{CAnalysis}, info::Ref{CAnalysisInfo}
        )::Cint
        check(status)
        fixed_points = [fixed_point(analysis, index) for index in 1:Int(info.fixed_points)]
        limit_cycles = [limit_cycle(analysis, index) for index in 1:Int(info.limit_cycles)]
        return merge(unpack(info), (; fixed_points, limit_cycles))
    finally
        @ccall libstokeslet.stokeslet_analysis_free(analysis::Ptr{CAnalysis})::Cvoid
    end
end

"Where the orientation ends up: `verdict`, `summary`, `fixed_points` and `limit_cycles`."
function analyze(body::Mobility; load = NamedTuple(), limits...)
    driven, control, made = load_in(load), control_in(limits), Ref{Ptr{CAnalysis}}(C_NULL)
    status = @ccall libstokeslet.stokeslet_analysis_compute(
        body::Ptr{CMobility}, driven::Ref{CLoad}, control::Ref{CControl}, made::Ref{Ptr{CAnalysis}}
    )::Cint
    check(status)
    return take_analysis(made[])
end

"Analyzes the body with the force at each of n x 3 offsets, and gives the results as columns."
function sweep_offsets(body::Mobility, offsets::AbstractMatrix; force = 1, limits...)
    rows, control, made = rows_in(Cdouble, offsets, 3), control_in(limits), Ref{Ptr{CTable}}(C_NULL)
    status = @ccall libstokeslet.stokeslet_offset_sweep(
        body::Ptr{CMobility},
        force::Cdouble,
        rows::Ptr{Cdouble},
        size(rows, 2)::Csize_t,
        control::Ref{CControl},
        made::Ref{Ptr{CTable}},
    )::Cint
    check(status)
    sweep = take_table(made[])
    return merge(sweep, (; verdict = [VERDICTS[Int(code)+1] for code in sweep.verdict]))
end

"The smallest offset at which a unit force along `direction` is stable at that rate."
function stabilize(body::Mobility, direction; rate = 0)
    along, offset = vector_in(direction, 3), zeros(3)
    status = @ccall libstokeslet.stokeslet_offset_stabilize(
        body::Ptr{CMobility}, along::Ptr{Cdouble}, rate::Cdouble, offset::Ptr{Cdouble}
    )::Cint
    check(status)
    return offset
end
