# The enums and structs of stokeslet.h and stokeslet_scene.h.

const METHODS = (:auto, :panel, :oseen, :rpy, :regularized)
const SOLVERS = (:auto, :dense, :iterative, :tree)
const BOUNDARIES = (:none, :wall, :free_surface, :tank)
const VERDICTS = (:no_rotation, :closed_orbits, :attractors)
const STABILITIES = (:stable, :unstable, :saddle, :center)
const JOINT_KINDS = (:none, :hinge, :motor)

# The names of the failures -1, -2 and so on.
const FAILURES = (:argument, :io, :format, :geometry, :memory, :numerical, :cancelled)

struct CTable end
struct CMesh end
struct CMobility end
struct CSurroundings end
struct CTrajectory end
struct CAnalysis end
struct CScene end

mutable struct CControl
    size::Csize_t
    threads::Csize_t
    memory_limit::Csize_t
    time_limit::Cdouble
    progress::Ptr{Cvoid}
    user::Ptr{Cvoid}
    CControl() = new(sizeof(CControl))
end

mutable struct CReadOptions
    size::Csize_t
    columns::Cstring
    file_name::Cstring
    CReadOptions() = new(sizeof(CReadOptions))
end

mutable struct CMeshInfo
    size::Csize_t
    format::Cstring
    name::Cstring
    vertices::Csize_t
    triangles::Csize_t
    parts::Csize_t
    area::Cdouble
    wetted_area::Cdouble
    volume::Cdouble
    centroid::NTuple{3,Cdouble}
    radius::Cdouble
    lower::NTuple{3,Cdouble}
    upper::NTuple{3,Cdouble}
    triangles_read::Csize_t
    welded_vertices::Csize_t
    unused_vertices::Csize_t
    repeated_points::Csize_t
    t_junctions::Csize_t
    empty_triangles::Csize_t
    doubled_triangles::Csize_t
    flipped_triangles::Csize_t
    open_edges::Csize_t
    holes::Csize_t
    nonmanifold_edges::Csize_t
    cavities::Csize_t
    buried_triangles::Csize_t
    spacing_median::Cdouble
    spacing_min::Cdouble
    spacing_max::Cdouble
    spacing_spread::Cdouble
    area_change::Cdouble
    volume_change::Cdouble
    beads::Csize_t
    CMeshInfo() = new(sizeof(CMeshInfo))
end

mutable struct CMobilityOptions
    size::Csize_t
    method::Cint
    solver::Cint
    tolerance::Cdouble
    points::Csize_t
    beta::Cdouble
    radius::Cdouble
    origin::NTuple{3,Cdouble}
    viscosity::Cdouble
    unit::Cdouble
    normalize::Cint
    strain::Cint
    estimate::Cint
    ignore_radii::UInt64
    CMobilityOptions() = new(sizeof(CMobilityOptions))
end

mutable struct CMobilityInfo
    size::Csize_t
    matrix::NTuple{36,Cdouble}
    resistance::NTuple{36,Cdouble}
    a::NTuple{9,Cdouble}
    b::NTuple{9,Cdouble}
    c::NTuple{9,Cdouble}
    error_estimate::Cdouble
    origin::NTuple{3,Cdouble}
    scale::Cdouble
    unit::Cdouble
    viscosity::Cdouble
    volume::Cdouble
    area::Cdouble
    radius::Cdouble
    centroid::NTuple{3,Cdouble}
    center_of_mobility::NTuple{3,Cdouble}
    center_of_resistance::NTuple{3,Cdouble}
    stokeslet_radius::Cdouble
    method::Cint
    solver::Cint
    points::Csize_t
    iterations::Csize_t
    elements::Csize_t
    has_strain::Cint
    CMobilityInfo() = new(sizeof(CMobilityInfo))
end

mutable struct CTransport
    size::Csize_t
    diffusion::NTuple{36,Cdouble}
    translational_diffusion::Cdouble
    rotational_diffusion::Cdouble
    translational_radius::Cdouble
    rotational_radius::Cdouble
    relaxation_times::NTuple{5,Cdouble}
    mean_mobility::Cdouble
    intrinsic_viscosity::Cdouble
    CTransport() = new(sizeof(CTransport))
end

mutable struct CSlip
    size::Csize_t
    slips::Csize_t
    callback::Ptr{Cvoid}
    user::Ptr{Cvoid}
    CSlip() = new(sizeof(CSlip))
end

mutable struct CFlowOptions
    size::Csize_t
    load::NTuple{6,Cdouble}
    gradient::NTuple{9,Cdouble}
    slip::Ptr{CSlip}
    amplitudes::Ptr{Cdouble}
    tolerance::Cdouble
    effort::Cdouble
    write_errors::UInt64
    CFlowOptions() = new(sizeof(CFlowOptions))
end

mutable struct CFlowInfo
    size::Csize_t
    motion::NTuple{6,Cdouble}
    stresslet::NTuple{9,Cdouble}
    speed::Cdouble
    error_estimate::Cdouble
    missed::Csize_t
    elements::Csize_t
    CFlowInfo() = new(sizeof(CFlowInfo))
end

mutable struct CPlacement
    size::Csize_t
    placed::Cint
    boundary::Cint
    pose::NTuple{7,Cdouble}
    gap::Cdouble
    normal::NTuple{3,Cdouble}
    tank::Cstring
    tank_lower::NTuple{3,Cdouble}
    tank_upper::NTuple{3,Cdouble}
    tank_volume::Cdouble
    unbounded::NTuple{36,Cdouble}
    speed_ratios::NTuple{3,Cdouble}
    parallel_mobility::Cdouble
    normal_mobility::Cdouble
    CPlacement() = new(sizeof(CPlacement))
end

mutable struct CWeightOptions
    size::Csize_t
    particle_density::Cdouble
    mass::Cdouble
    fluid_density::Cdouble
    gravity::Cdouble
    thickness::Cdouble
    mass_offset::NTuple{3,Cdouble}
    masses::Ptr{Cdouble}
    mass_count::Csize_t
    CWeightOptions() = new(sizeof(CWeightOptions))
end

mutable struct CWeight
    size::Csize_t
    mass::Cdouble
    center_of_mass::NTuple{3,Cdouble}
    force::Cdouble
    force_center::NTuple{3,Cdouble}
    dipole::NTuple{3,Cdouble}
    speed_mean::Cdouble
    speed_min::Cdouble
    speed_max::Cdouble
    reynolds::Cdouble
    beyond_stokes::Cint
    CWeight() = new(sizeof(CWeight))
end

mutable struct CSettling
    size::Csize_t
    load::NTuple{6,Cdouble}
    motion::NTuple{6,Cdouble}
    unbounded::NTuple{6,Cdouble}
    CSettling() = new(sizeof(CSettling))
end

mutable struct CLoad
    size::Csize_t
    force::NTuple{3,Cdouble}
    torque::NTuple{3,Cdouble}
    dipole::NTuple{3,Cdouble}
    field::NTuple{3,Cdouble}
    rotation::NTuple{3,Cdouble}
    switch_period::Cdouble
    switched_force::NTuple{3,Cdouble}
    gradient::NTuple{9,Cdouble}
    callback::Ptr{Cvoid}
    user::Ptr{Cvoid}
    CLoad() = new(sizeof(CLoad))
end

mutable struct CTrajectoryOptions
    size::Csize_t
    duration::Cdouble
    step::Cdouble
    tolerance::Cdouble
    interval::Cdouble
    start::NTuple{7,Cdouble}
    thermal_energy::Cdouble
    seed::UInt64
    stream::UInt64
    independent_streams::Cint
    warning::Ptr{Cvoid}
    user::Ptr{Cvoid}
    surroundings::Ptr{CSurroundings}
    contact_gap::Cdouble
    CTrajectoryOptions() = new(sizeof(CTrajectoryOptions))
end

mutable struct CAnalysisInfo
    size::Csize_t
    verdict::Cint
    uncertain::Cint
    settling_tolerance::Cdouble
    summary::Cstring
    fixed_points::Csize_t
    limit_cycles::Csize_t
    CAnalysisInfo() = new(sizeof(CAnalysisInfo))
end

mutable struct CFixedPoint
    size::Csize_t
    stability::Cint
    direction::NTuple{3,Cdouble}
    spin::Cdouble
    settling_speed::Cdouble
    helix_radius::Cdouble
    helix_pitch::Cdouble
    drift_angle::Cdouble
    convergence_time::Cdouble
    share::Cdouble
    CFixedPoint() = new(sizeof(CFixedPoint))
end

mutable struct CLimitCycle
    size::Csize_t
    stability::Cint
    direction::NTuple{3,Cdouble}
    period::Cdouble
    convergence_time::Cdouble
    share::Cdouble
    CLimitCycle() = new(sizeof(CLimitCycle))
end

mutable struct CSceneOptions
    size::Csize_t
    tolerance::Cdouble
    viscosity::Cdouble
    unit::Cdouble
    origin::NTuple{3,Cdouble}
    fluid_density::Cdouble
    gravity::Cdouble
    surroundings::Ptr{CSurroundings}
    once::UInt64
    CSceneOptions() = new(sizeof(CSceneOptions))
end

mutable struct CSceneBody
    size::Csize_t
    shape::Csize_t
    pose::NTuple{7,Cdouble}
    load::NTuple{6,Cdouble}
    density::Cdouble
    squirmer::NTuple{2,Cdouble}
    fixed::UInt64
    CSceneBody() = new(sizeof(CSceneBody))
end

mutable struct CJoint
    size::Csize_t
    kind::Cint
    parent::Csize_t
    point::NTuple{3,Cdouble}
    axis::NTuple{3,Cdouble}
    stiffness::Cdouble
    rate::Cdouble
    angle::Cdouble
    CJoint() = new(sizeof(CJoint))
end

mutable struct CSceneInfo
    size::Csize_t
    error_estimate::Cdouble
    speed::Cdouble
    unknowns::Csize_t
    iterations::Csize_t
    CSceneInfo() = new(sizeof(CSceneInfo))
end

mutable struct CScenePathOptions
    size::Csize_t
    duration::Cdouble
    interval::Cdouble
    contact_gap::Cdouble
    thermal_energy::Cdouble
    checkpoint::Cstring
    series::Cstring
    frame::Ptr{Cvoid}
    user::Ptr{Cvoid}
    CScenePathOptions() = new(sizeof(CScenePathOptions))
end
