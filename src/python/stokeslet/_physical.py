"""Diffusion, weight and buoyancy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _header as c
from ._convert import Array, doubles, make_struct, read_struct
from ._errors import warn
from ._library import call
from ._motion import Load

if TYPE_CHECKING:
    from ._mobility import Mobility

BOLTZMANN = 1.380649e-23


@dataclass(frozen=True, eq=False)
class Transport:
    """Diffusion about the center of mobility, and averages over orientations."""

    diffusion: Array
    translational_diffusion: float
    rotational_diffusion: float
    translational_radius: float
    rotational_radius: float
    relaxation_times: Array
    mean_mobility: float
    intrinsic_viscosity: float


@dataclass(frozen=True, eq=False)
class Weight:
    """Weight less buoyancy, in SI. force and the speeds are positive downward."""

    mass: float
    center_of_mass: Array
    force: float
    force_center: Array
    dipole: Array
    speed_mean: float
    speed_min: float
    speed_max: float
    reynolds: float
    beyond_stokes: bool

    @property
    def load(self) -> Load:
        """Gravity along -z, for a trajectory, an analysis or a report of the same tensor."""
        return Load(force=(0, 0, -self.force), dipole=self.dipole)


@dataclass(frozen=True, eq=False)
class Settling:
    """A body that falls at one pose, in lab axes and at its reference point.

    load is (F, tau). motion is (V, Omega), and unbounded the same in endless fluid.
    """

    load: Array
    motion: Array
    unbounded: Array


def transport(self: "Mobility", thermal_energy: float = 1) -> Transport:
    """Diffusion at kT, which for a tensor in SI is stokeslet.BOLTZMANN times kelvins.

    Of a placed tensor, diffusion is about the reference point, and the averages are NaN.
    """
    struct = c.Transport()
    call("mobility_transport", self._handle, float(thermal_energy), struct)
    return read_struct(struct, Transport)


def weigh(
    self: "Mobility",
    *,
    particle_density: float | None = None,
    mass: float | None = None,
    fluid_density: float | None = None,
    gravity: float | None = None,
    thickness: float | None = None,
    mass_offset: ArrayLike | None = None,
    masses: ArrayLike | None = None,
) -> Weight:
    """Weight, buoyancy and settling speed of a tensor in SI, from particle_density or mass.

    thickness gives a sheet its volume. mass_offset goes from the centroid to the center of that
    mass. masses are embedded, one a row: x, y, z from the centroid, and the extra kilograms.
    """
    values = {
        "particle_density": particle_density,
        "mass": mass,
        "fluid_density": fluid_density,
        "gravity": gravity,
        "thickness": thickness,
        "mass_offset": mass_offset,
    }
    options = make_struct(c.WeightOptions, "weight_options_defaults", values)
    if masses is not None:
        rows = doubles(masses, "masses", -1, 4)
        options.masses, options.mass_count = rows.ctypes.data_as(c.Doubles), len(rows)
    struct = c.Weight()
    call("mobility_weigh", self._handle, options, struct)
    weight = read_struct(struct, Weight)
    if weight.beyond_stokes:
        warn([f"the Reynolds number is {weight.reynolds:.2g}: inertia is not negligible"])
    return weight


def settle(self: "Mobility", weight: Weight) -> Settling:
    """How a placed tensor's body falls at its pose, under the weight of its unbounded tensor."""
    if not isinstance(weight, Weight):
        raise TypeError(f"weight must come from Mobility.weigh, not be {weight!r}")
    given, struct = c.Weight(), c.Settling()
    given.force = float(weight.force)
    given.dipole = c.Vector(*doubles(weight.dipole, "dipole", 3))
    call("mobility_settle", self._handle, given, struct)
    return read_struct(struct, Settling)
