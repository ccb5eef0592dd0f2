# Julia's values to the library's and back. C is row-major, so every matrix is transposed.

"A failed call, with its `kind`, such as `:io` or `:geometry`, and the library's `message`."
struct StokesletError <: Exception
    kind::Symbol
    message::String
end

Base.showerror(io::IO, failure::StokesletError) = print(io, "StokesletError: ", failure.message)

"Throws a failure, and returns any other status."
function check(status::Cint)
    status >= 0 && return status
    message = @ccall libstokeslet.stokeslet_error_message()::Cstring
    throw(StokesletError(FAILURES[-status], unsafe_string(message)))
end

"The library's release."
function version()
    text = @ccall libstokeslet.stokeslet_version()::Cstring
    return VersionNumber(unsafe_string(text))
end

"The strings that `text_at` gives for the indices from 0 until it gives NULL."
function strings(text_at)
    found = String[]
    while true
        text = text_at(length(found))
        text == C_NULL && return found
        push!(found, unsafe_string(text))
    end
end

function announce(warnings, already = String[])
    for message in setdiff(warnings, already)
        @warn message
    end
    return nothing
end

function vector_in(values, count)
    length(values) == count ||
        throw(DimensionMismatch("expected $count numbers, not $(length(values))"))
    return vec(Cdouble[value for value in values])
end

"A matrix of that many columns, with each row contiguous in memory."
function rows_in(::Type{T}, matrix::AbstractMatrix, columns) where {T}
    size(matrix, 2) == columns ||
        throw(DimensionMismatch("expected $columns columns, not $(size(matrix, 2))"))
    return Matrix{T}(permutedims(matrix))
end

square_in(matrix, order) = vector_in(rows_in(Cdouble, matrix, order), order^2)

"A copy of a C array of rows x columns."
function rows_out(address::Ptr{T}, rows, columns) where {T}
    rows == 0 && return Matrix{T}(undef, 0, Int(columns))
    return permutedims(unsafe_wrap(Array, address, (Int(columns), Int(rows))))
end

const ENUMS = (
    method = METHODS,
    solver = SOLVERS,
    boundary = BOUNDARIES,
    verdict = VERDICTS,
    stability = STABILITIES,
    kind = JOINT_KINDS,
)

function field_in(::Type{Cint}, name, value)
    haskey(ENUMS, name) || return Cint(value)
    index = findfirst(isequal(Symbol(value)), ENUMS[name])
    index === nothing && throw(ArgumentError("$name must be one of $(ENUMS[name]), not $value"))
    return Cint(index - 1)
end

function field_in(kind::Type, name, value)
    kind <: Tuple || return convert(kind, value)
    count = fieldcount(kind)
    return Tuple(count == 9 ? square_in(value, 3) : vector_in(value, count))
end

"Sets the struct's fields from keywords. `nothing` leaves a default as it is."
function configure!(target, options)
    kind = typeof(target)
    for (name, value) in pairs(options)
        if name == :size || !hasfield(kind, name) || fieldtype(kind, name) <: Ptr
            throw(ArgumentError("unknown option $name"))
        end
        value === nothing || setfield!(target, name, field_in(fieldtype(kind, name), name, value))
    end
    return target
end

field_out(name, value::Cdouble) = value
field_out(name, value::Csize_t) = Int(value)
field_out(name, value::Cstring) = unsafe_string(value)
field_out(name, value::Cint) = haskey(ENUMS, name) ? ENUMS[name][value+1] : value != 0

function field_out(name, value::Tuple)
    numbers = collect(value)
    length(numbers) in (9, 36) || return numbers
    order = isqrt(length(numbers))
    return permutedims(reshape(numbers, order, order))
end

"The struct's fields, less its size, as a named tuple."
function unpack(source)
    labels = Base.tail(fieldnames(typeof(source)))
    return NamedTuple{labels}(map(name -> field_out(name, getfield(source, name)), labels))
end

function control_in(limits)
    control = CControl()
    status = @ccall libstokeslet.stokeslet_control_defaults(
        control::Ref{CControl}, sizeof(CControl)::Csize_t
    )::Cint
    check(status)
    return configure!(control, limits)
end

"The table's columns as a named tuple. Frees the table."
function take_table(table::Ptr{CTable})
    try
        rows = @ccall libstokeslet.stokeslet_table_rows(table::Ptr{CTable})::Csize_t
        columns = @ccall libstokeslet.stokeslet_table_columns(table::Ptr{CTable})::Csize_t
        address = @ccall libstokeslet.stokeslet_table_values(table::Ptr{CTable})::Ptr{Cdouble}
        numbers = rows_out(address, rows, columns)
        named = Pair{Symbol,Vector{Float64}}[]
        for column in 1:Int(columns)
            name = @ccall libstokeslet.stokeslet_table_name(
                table::Ptr{CTable}, (column - 1)::Csize_t
            )::Cstring
            push!(named, Symbol(unsafe_string(name)) => numbers[:, column])
        end
        return (; named...)
    finally
        @ccall libstokeslet.stokeslet_table_free(table::Ptr{CTable})::Cvoid
    end
end
