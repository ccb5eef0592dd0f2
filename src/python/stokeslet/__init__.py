"""From a particle's shape to its motion in a viscous fluid.

    grain = stokeslet.mobility("grain.stl")
    grain.matrix                  # (V, Omega) = M (F, tau)
    grain.trajectory().positions  # as it settles
    grain.analyze().summary       # where it ends up

F and tau are the external force and torque on the body. A sphere of radius a has 1 / (6 pi mu a)
and 1 / (8 pi mu a^3) on the diagonal. An orientation is a unit quaternion (w, x, y, z) that takes
body vectors to the lab, or SciPy's Rotation.
"""

from ._analysis import VERDICTS, Analysis, FixedPoint, LimitCycle, OffsetEstimate
from ._batch import batch
from ._batch_table import Batch, BatchRow
from ._control import Control
from ._errors import (
    ArgumentError,
    CancelledError,
    FileError,
    FormatError,
    GeometryError,
    NumericalError,
    OutOfMemoryError,
    StokesletError,
    StokesletWarning,
    ToleranceWarning,
)
from ._flow import Flow, FlowInfo, FlowOptions, Response
from ._library import call as _call
from ._library import library_path
from ._mesh import Mesh, MeshInfo, beads, mesh, shape, shapes, spheres
from ._mobility import Mobility, MobilityInfo
from ._motion import Load, MotionOptions, Trajectory
from ._physical import BOLTZMANN, Settling, Transport, Weight
from ._placing import Placement
from ._report import Report
from ._scene import Scene, SceneOptions
from ._scene_path import ScenePath, ScenePathOptions
from ._scene_records import Gap, GrandMobility, Joint, SceneBody, SceneShape, Velocities
from ._slip import Slip, Swimming, squirmer
from ._solving import MobilityOptions, length_unit, mobility
from ._surroundings import Surroundings, free_surface, tank, wall
from ._table import Table

__version__: str = _call("version")

__all__ = [
    "BOLTZMANN",
    "VERDICTS",
    "Analysis",
    "ArgumentError",
    "Batch",
    "BatchRow",
    "CancelledError",
    "Control",
    "FileError",
    "FixedPoint",
    "Flow",
    "FlowInfo",
    "FlowOptions",
    "FormatError",
    "Gap",
    "GeometryError",
    "GrandMobility",
    "Joint",
    "LimitCycle",
    "Load",
    "Mesh",
    "MeshInfo",
    "Mobility",
    "MobilityInfo",
    "MobilityOptions",
    "MotionOptions",
    "NumericalError",
    "OffsetEstimate",
    "OutOfMemoryError",
    "Placement",
    "Report",
    "Response",
    "Scene",
    "SceneBody",
    "SceneOptions",
    "ScenePath",
    "ScenePathOptions",
    "SceneShape",
    "Settling",
    "Slip",
    "StokesletError",
    "StokesletWarning",
    "Surroundings",
    "Swimming",
    "Table",
    "ToleranceWarning",
    "Trajectory",
    "Transport",
    "Velocities",
    "Weight",
    "batch",
    "beads",
    "free_surface",
    "length_unit",
    "library_path",
    "mesh",
    "mobility",
    "shape",
    "shapes",
    "spheres",
    "squirmer",
    "tank",
    "wall",
]

# Pickles and tracebacks name the package, so that its private modules are free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
