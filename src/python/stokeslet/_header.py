"""stokeslet.h and stokeslet_scene.h in ctypes: their enums, structs, callbacks and functions."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
    sizeof,
)
from typing import Any, ClassVar


class Flag(c_int):
    """An int that means yes or no."""


class Enumeration(c_int):
    names: ClassVar[tuple[str, ...]]


class Status(Enumeration):
    first = -7
    names = (
        "error_cancelled",
        "error_numerical",
        "error_memory",
        "error_geometry",
        "error_format",
        "error_io",
        "error_argument",
        "ok",
        "inexact",
    )


class Method(Enumeration):
    names = ("auto", "panel", "oseen", "rpy", "regularized")


class Solver(Enumeration):
    names = ("auto", "dense", "iterative", "tree")


class Boundary(Enumeration):
    names = ("none", "wall", "free_surface", "tank")


class Verdict(Enumeration):
    names = ("no_rotation", "closed_orbits", "attractors")


class Stability(Enumeration):
    names = ("stable", "unstable", "saddle", "center")


class JointKind(Enumeration):
    names = ("none", "hinge", "motor")


class Handle(c_void_p):
    """A pointer to what the library owns."""


class File(Handle): ...


class Table(Handle): ...


class Mesh(Handle): ...


class Mobility(Handle): ...


class Surroundings(Handle): ...


class Trajectory(Handle): ...


class Analysis(Handle): ...


class Scene(Handle): ...


Doubles = POINTER(c_double)
Vector = c_double * 3
Matrix3 = Vector * 3
Matrix6 = c_double * 6 * 6

ProgressFn = CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)
LoadFn = CFUNCTYPE(c_int, c_void_p, c_double, Doubles, Doubles, Doubles)
RowFn = CFUNCTYPE(c_int, c_void_p, Doubles)
WarningFn = CFUNCTYPE(None, c_void_p, c_char_p)
SlipFn = CFUNCTYPE(c_int, c_void_p, c_size_t, Doubles, Doubles, Doubles)
FrameFn = CFUNCTYPE(c_int, c_void_p, c_double, c_size_t, Doubles)


class Sized(Structure):
    def __init__(self) -> None:
        super().__init__(size=sizeof(self))


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    named = [(name, kind) for kind, names in groups for name in names.split()]
    return [("size", c_size_t), *named]


class Control(Sized):
    _fields_ = _fields(
        (c_size_t, "threads memory_limit"),
        (c_double, "time_limit"),
        (ProgressFn, "progress"),
        (c_void_p, "user"),
    )


class ReadOptions(Sized):
    _fields_ = _fields((c_char_p, "columns file_name"))


class MeshInfo(Sized):
    _fields_ = _fields(
        (c_char_p, "format name"),
        (c_size_t, "vertices triangles parts"),
        (c_double, "area wetted_area volume"),
        (Vector, "centroid"),
        (c_double, "radius"),
        (Vector, "lower upper"),
        (c_size_t, "triangles_read welded_vertices unused_vertices repeated_points t_junctions"),
        (c_size_t, "empty_triangles doubled_triangles flipped_triangles"),
        (c_size_t, "open_edges holes nonmanifold_edges cavities buried_triangles"),
        (c_double, "spacing_median spacing_min spacing_max spacing_spread"),
        (c_double, "area_change volume_change"),
        (c_size_t, "beads"),
    )


class MobilityOptions(Sized):
    _fields_ = _fields(
        (Method, "method"),
        (Solver, "solver"),
        (c_double, "tolerance"),
        (c_size_t, "points"),
        (c_double, "beta radius"),
        (Vector, "origin"),
        (c_double, "viscosity unit"),
        (Flag, "normalize strain estimate"),
        (c_uint64, "ignore_radii"),
    )


class MobilityInfo(Sized):
    _fields_ = _fields(
        (Matrix6, "matrix resistance"),
        (Matrix3, "a b c"),
        (c_double, "error_estimate"),
        (Vector, "origin"),
        (c_double, "scale unit viscosity volume area radius"),
        (Vector, "centroid center_of_mobility center_of_resistance"),
        (c_double, "stokeslet_radius"),
        (Method, "method"),
        (Solver, "solver"),
        (c_size_t, "points iterations elements"),
        (Flag, "has_strain"),
    )


class Transport(Sized):
    _fields_ = _fields(
        (Matrix6, "diffusion"),
        (c_double, "translational_diffusion rotational_diffusion"),
        (c_double, "translational_radius rotational_radius"),
        (c_double * 5, "relaxation_times"),
        (c_double, "mean_mobility intrinsic_viscosity"),
    )


class Slip(Sized):
    _fields_ = _fields((c_size_t, "slips"), (SlipFn, "callback"), (c_void_p, "user"))


class FlowOptions(Sized):
    _fields_ = _fields(
        (c_double * 6, "load"),
        (Matrix3, "gradient"),
        (POINTER(Slip), "slip"),
        (Doubles, "amplitudes"),
        (c_double, "tolerance effort"),
        (c_uint64, "write_errors"),
    )


class FlowInfo(Sized):
    _fields_ = _fields(
        (c_double * 6, "motion"),
        (Matrix3, "stresslet"),
        (c_double, "speed error_estimate"),
        (c_size_t, "missed elements"),
    )


class Placement(Sized):
    _fields_ = _fields(
        (Flag, "placed"),
        (Boundary, "boundary"),
        (c_double * 7, "pose"),
        (c_double, "gap"),
        (Vector, "normal"),
        (c_char_p, "tank"),
        (Vector, "tank_lower tank_upper"),
        (c_double, "tank_volume"),
        (Matrix6, "unbounded"),
        (Vector, "speed_ratios"),
        (c_double, "parallel_mobility normal_mobility"),
    )


class WeightOptions(Sized):
    _fields_ = _fields(
        (c_double, "particle_density mass fluid_density gravity thickness"),
        (Vector, "mass_offset"),
        (Doubles, "masses"),
        (c_size_t, "mass_count"),
    )


class Weight(Sized):
    _fields_ = _fields(
        (c_double, "mass"),
        (Vector, "center_of_mass"),
        (c_double, "force"),
        (Vector, "force_center dipole"),
        (c_double, "speed_mean speed_min speed_max reynolds"),
        (Flag, "beyond_stokes"),
    )


class Settling(Sized):
    _fields_ = _fields((c_double * 6, "load motion unbounded"))


class Load(Sized):
    _fields_ = _fields(
        (Vector, "force torque dipole field rotation"),
        (c_double, "switch_period"),
        (Vector, "switched_force"),
        (Matrix3, "gradient"),
        (LoadFn, "callback"),
        (c_void_p, "user"),
    )


class TrajectoryOptions(Sized):
    _fields_ = _fields(
        (c_double, "duration step tolerance interval"),
        (c_double * 7, "start"),
        (c_double, "thermal_energy"),
        (c_uint64, "seed stream"),
        (Flag, "independent_streams"),
        (WarningFn, "warning"),
        (c_void_p, "user"),
        (Surroundings, "surroundings"),
        (c_double, "contact_gap"),
    )


class AnalysisInfo(Sized):
    _fields_ = _fields(
        (Verdict, "verdict"),
        (Flag, "uncertain"),
        (c_double, "settling_tolerance"),
        (c_char_p, "summary"),
        (c_size_t, "fixed_points limit_cycles"),
    )


class FixedPoint(Sized):
    _fields_ = _fields(
        (Stability, "stability"),
        (Vector, "direction"),
        (c_double, "spin settling_speed helix_radius helix_pitch drift_angle"),
        (c_double, "convergence_time share"),
    )


class LimitCycle(Sized):
    _fields_ = _fields(
        (Stability, "stability"),
        (Vector, "direction"),
        (c_double, "period convergence_time share"),
    )


class OffsetEstimate(Sized):
    _fields_ = _fields(
        (Vector, "offset"),
        (Matrix3, "covariance"),
        (c_double, "residual"),
        (c_size_t, "undetermined"),
        (Matrix3, "directions"),
    )


class SceneOptions(Sized):
    _fields_ = _fields(
        (c_double, "tolerance viscosity unit"),
        (Vector, "origin"),
        (c_double, "fluid_density gravity"),
        (Surroundings, "surroundings"),
        (c_uint64, "once"),
    )


class SceneBody(Sized):
    _fields_ = _fields(
        (c_size_t, "shape"),
        (c_double * 7, "pose"),
        (c_double * 6, "load"),
        (c_double, "density"),
        (c_double * 2, "squirmer"),
        (c_uint64, "fixed"),
    )


class Joint(Sized):
    _fields_ = _fields(
        (JointKind, "kind"),
        (c_size_t, "parent"),
        (Vector, "point axis"),
        (c_double, "stiffness rate angle"),
    )


class SceneInfo(Sized):
    _fields_ = _fields((c_double, "error_estimate speed"), (c_size_t, "unknowns iterations"))


class ScenePathOptions(Sized):
    _fields_ = _fields(
        (c_double, "duration interval contact_gap thermal_energy"),
        (c_char_p, "checkpoint series"),
        (FrameFn, "frame"),
        (c_void_p, "user"),
    )


Text, Size, Indices = c_char_p, c_size_t, POINTER(c_uint32)
_CONTROL, _OPTIONS, _LOAD = POINTER(Control), POINTER(MobilityOptions), POINTER(Load)
_READING = POINTER(ReadOptions)
_MOTION = (Mobility, _LOAD, POINTER(TrajectoryOptions))
_LOADED = (Mobility, Doubles, Doubles)
_REFINED, _FLOW_INFO = (Mobility, POINTER(FlowOptions)), POINTER(FlowInfo)
_GRID, _FIELDS = (Doubles, Doubles, POINTER(Size)), (Doubles, Doubles, Doubles)
_SCENE_OPTIONS, _SCENE_PATH = POINTER(SceneOptions), POINTER(ScenePathOptions)

# Each name, less its prefix, with the type of its result and then those of its parameters.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "version": (Text,),
    "error_message": (Text,),
    "control_defaults": (Status, _CONTROL, Size),
    "file_open": (Status, Text, POINTER(File)),
    "file_write": (Status, File, c_void_p, Size),
    "file_commit": (Status, File),
    "file_free": (None, File),
    "table_read": (Status, Text, POINTER(Table)),
    "table_from_array": (Status, Doubles, Size, Size, POINTER(Text), POINTER(Table)),
    "table_rows": (Size, Table),
    "table_columns": (Size, Table),
    "table_values": (Doubles, Table),
    "table_name": (Text, Table, Size),
    "table_write": (Status, Table, Text),
    "table_free": (None, Table),
    "mesh_read": (Status, Text, _CONTROL, POINTER(Mesh)),
    "mesh_parse": (Status, c_void_p, Size, _CONTROL, POINTER(Mesh)),
    "read_options_defaults": (Status, _READING, Size),
    "mesh_read_with": (Status, Text, _READING, _CONTROL, POINTER(Mesh)),
    "mesh_parse_with": (Status, c_void_p, Size, _READING, _CONTROL, POINTER(Mesh)),
    "mesh_from_beads": (Status, Doubles, Doubles, Size, _CONTROL, POINTER(Mesh)),
    "mesh_from_arrays": (Status, Doubles, Size, Indices, Size, _CONTROL, POINTER(Mesh)),
    "mesh_from_shape": (Status, Text, Text, POINTER(Mesh)),
    "shape_name": (Text, Size),
    "shape_description": (Text, Size),
    "mesh_from_spheres": (Status, Doubles, Size, Size, _CONTROL, POINTER(Mesh)),
    "mesh_normalize": (Status, Mesh, POINTER(Mesh)),
    "mesh_smooth": (Status, Mesh, c_double, _CONTROL, POINTER(Mesh)),
    "mesh_is_curved": (c_int, Mesh),
    "mesh_remesh": (Status, Mesh, Size, _CONTROL, POINTER(Mesh)),
    "mesh_get_info": (Status, Mesh, POINTER(MeshInfo)),
    "mesh_vertices": (Doubles, Mesh),
    "mesh_radii": (Doubles, Mesh),
    "mesh_triangles": (Indices, Mesh),
    "mesh_warning": (Text, Mesh, Size),
    "mesh_write": (Status, Mesh, Text, Text),
    "mesh_free": (None, Mesh),
    "mobility_options_defaults": (Status, _OPTIONS, Size),
    "length_unit": (Status, Text, Doubles),
    "mobility_compute": (Status, Mesh, _OPTIONS, _CONTROL, POINTER(Mobility)),
    "mobility_read": (Status, Text, _OPTIONS, _CONTROL, POINTER(Mobility)),
    "mobility_parse": (Status, c_void_p, Size, _OPTIONS, _CONTROL, POINTER(Mobility)),
    "mobility_from_matrix": (Status, Doubles, c_double, POINTER(Mobility)),
    "mobility_shift": (Status, Mobility, Doubles, POINTER(Mobility)),
    "mobility_get_info": (Status, Mobility, POINTER(MobilityInfo)),
    "mobility_warning": (Text, Mobility, Size),
    "mobility_write": (Status, Mobility, Text),
    "mobility_free": (None, Mobility),
    "mobility_respond": (Status, *_LOADED, Doubles, Doubles),
    "mobility_transport": (Status, Mobility, c_double, POINTER(Transport)),
    "mobility_forces": (Status, *_LOADED, POINTER(Table)),
    "mobility_write_forces": (Status, *_LOADED, Text),
    "mobility_flow": (Status, *_LOADED, Doubles, Size, _CONTROL, Doubles, Doubles),
    "mobility_write_flow": (Status, *_LOADED, Doubles, Doubles, POINTER(Size), _CONTROL, Text),
    "mobility_interior_flow": (Status, Mobility, Mesh, Doubles, _CONTROL, Doubles),
    "slip_defaults": (Status, POINTER(Slip), Size),
    "squirmer_slip": (c_int, c_void_p, Size, *_FIELDS),
    "mobility_swim": (Status, Mobility, POINTER(Slip), _CONTROL, *_FIELDS),
    "flow_options_defaults": (Status, POINTER(FlowOptions), Size),
    "mobility_flow_with": (Status, *_REFINED, Doubles, Size, _CONTROL, *_FIELDS, _FLOW_INFO),
    "mobility_write_flow_with": (Status, *_REFINED, *_GRID, _CONTROL, Text, _FLOW_INFO),
    "mobility_forces_with": (Status, *_REFINED, _CONTROL, POINTER(Table), _FLOW_INFO),
    "mobility_write_forces_with": (Status, *_REFINED, _CONTROL, Text, _FLOW_INFO),
    "surroundings_wall": (Status, Doubles, POINTER(Surroundings)),
    "surroundings_free_surface": (Status, Doubles, POINTER(Surroundings)),
    "surroundings_tank": (Status, Mesh, _CONTROL, POINTER(Surroundings)),
    "surroundings_free": (None, Surroundings),
    "surroundings_shear": (Status, Surroundings, c_double, Doubles),
    "mobility_gap": (Status, Mobility, Surroundings, Doubles, _CONTROL, Doubles),
    "mesh_gaps": (Status, Mesh, _OPTIONS, Surroundings, Doubles, Size, _CONTROL, Doubles),
    "mobility_place": (Status, Mobility, Surroundings, Doubles, Size, _CONTROL, POINTER(Mobility)),
    "mobility_get_placement": (Status, Mobility, POINTER(Placement)),
    "mobility_boundary_distance": (Status, Mobility, Doubles, Size, _CONTROL, Doubles),
    "mobility_write_surfaces": (Status, Mobility, c_double, Text),
    "weight_options_defaults": (Status, POINTER(WeightOptions), Size),
    "mobility_weigh": (Status, Mobility, POINTER(WeightOptions), POINTER(Weight)),
    "mobility_settle": (Status, Mobility, POINTER(Weight), POINTER(Settling)),
    "load_defaults": (Status, _LOAD, Size),
    "step": (Status, Mobility, _LOAD, c_double, c_double, Doubles),
    "trajectory_options_defaults": (Status, POINTER(TrajectoryOptions), Size),
    "trajectory_compute": (Status, *_MOTION, _CONTROL, POINTER(Trajectory)),
    "trajectory_compute_many": (Status, *_MOTION, Doubles, Size, _CONTROL, POINTER(Trajectory)),
    "trajectory_stream": (Status, *_MOTION, _CONTROL, RowFn, c_void_p),
    "trajectory_rows": (Size, Trajectory),
    "trajectory_values": (Doubles, Trajectory),
    "trajectory_warning": (Text, Trajectory, Size),
    "trajectory_free": (None, Trajectory),
    "analysis_compute": (Status, Mobility, _LOAD, _CONTROL, POINTER(Analysis)),
    "analysis_get_info": (Status, Analysis, POINTER(AnalysisInfo)),
    "analysis_get_fixed_point": (Status, Analysis, Size, POINTER(FixedPoint)),
    "analysis_get_limit_cycle": (Status, Analysis, Size, POINTER(LimitCycle)),
    "analysis_free": (None, Analysis),
    "offset_sweep": (Status, Mobility, c_double, Doubles, Size, _CONTROL, POINTER(Table)),
    "offset_stabilize": (Status, Mobility, Doubles, c_double, Doubles),
    "offset_fit": (Status, Mobility, c_double, Table, POINTER(OffsetEstimate)),
    "report_write": (Status, Mobility, Mesh, _LOAD, Text, _CONTROL, Text),
    "report_write_path": (Status, Mobility, Mesh, *_MOTION[1:], Text, _CONTROL, Text),
    "scene_options_defaults": (Status, _SCENE_OPTIONS, Size),
    "scene_create": (Status, _SCENE_OPTIONS, POINTER(Scene)),
    "scene_read": (Status, Text, _SCENE_OPTIONS, _CONTROL, POINTER(Scene)),
    "scene_free": (None, Scene),
    "scene_add_shape": (Status, Scene, Mesh, Doubles, POINTER(Slip), POINTER(Size)),
    "scene_body_defaults": (Status, POINTER(SceneBody), Size),
    "scene_add_body": (Status, Scene, POINTER(SceneBody), POINTER(Size)),
    "joint_defaults": (Status, POINTER(Joint), Size),
    "scene_add_joint": (Status, Scene, Size, POINTER(Joint)),
    "scene_body_count": (Size, Scene),
    "scene_shape_count": (Size, Scene),
    "scene_time": (c_double, Scene),
    "scene_shape": (Mesh, Scene, Size),
    "scene_shape_path": (Text, Scene, Size),
    "scene_warning": (Text, Scene, Size),
    "scene_get_body": (Status, Scene, Size, POINTER(SceneBody)),
    "scene_get_joint": (Status, Scene, Size, POINTER(Joint)),
    "scene_get_poses": (Status, Scene, Doubles),
    "scene_set_poses": (Status, Scene, Doubles),
    "scene_set_loads": (Status, Scene, Doubles),
    "scene_set_gradient": (Status, Scene, Doubles),
    "scene_set_slip": (Status, Scene, Size, Doubles, Doubles),
    "scene_set_rate": (Status, Scene, Size, c_double),
    "scene_gap": (Status, Scene, _CONTROL, Doubles, POINTER(Size)),
    "scene_velocities": (Status, Scene, _CONTROL, Doubles, Doubles, POINTER(SceneInfo)),
    "scene_mobility": (Status, Scene, _CONTROL, Doubles, POINTER(SceneInfo)),
    "scene_path_options_defaults": (Status, _SCENE_PATH, Size),
    "scene_sediment": (Status, Scene, _SCENE_PATH, _CONTROL),
    "scene_write_report": (Status, Scene, _SCENE_PATH, Text, _CONTROL, Text),
}
