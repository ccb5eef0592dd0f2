// Where the motion ends up once the sliders have moved. At rest the library's own analysis shows.
import { findCycles } from "./cycles.js";
import { familiesNear } from "./families.js";
import { deviatorOf, linearize, modesOf } from "./spectrum.js";
import { apply, cross, dot, matrixNorm, matrixScale, norm, scale } from "./vector.js";

// The error of a tensor that has no estimate, and a growth rate that rounding may leave.
const ROUNDING = 1e-11;
const NO_GROWTH = 1e-9;

// A verdict is uncertain if this many times the error would change it.
const DOUBT = 2;
const NOTICEABLE_DRIFT = 0.01;
const ORDER = ["stable", "unstable", "saddle", "center"];

export const isStable = ({ stability }) => stability === "stable";

// The simplest kind of motion within the error, and a spin matrix that has it exactly.
function rule(model, error) {
  const { still, closed, mixed } = familiesNear(model);
  const within = ({ distance }) => distance <= error;
  if (within(still)) {
    return { verdict: "no_rotation", spin: still.spin, uncertain: still.distance > ROUNDING };
  }
  const toClosed = Math.min(...closed.map(({ distance }) => distance));
  const doubt = toClosed > ROUNDING ? Math.min(toClosed, still.distance) : still.distance;
  return {
    verdict: closed.some(within) ? "closed_orbits" : "attractors",
    spin: ([...closed, ...mixed].find(within) || model).spin,
    uncertain: error > ROUNDING && doubt <= DOUBT * error,
  };
}

function stabilityOf({ growth, determinant }) {
  if (determinant < 0) {
    return "saddle";
  }
  if (Math.abs(growth) < NO_GROWTH) {
    return "center";
  }
  return growth < 0 ? "stable" : "unstable";
}

function describePoint(model, spinMatrix, direction, error) {
  const { size, deviator } = deviatorOf(spinMatrix);
  const map = linearize(deviator, direction);
  const slowest = map.growth / 2 + Math.sqrt(Math.max(map.growth ** 2 / 4 - map.determinant, 0));
  const along = (matrix) => dot(direction, apply(matrix, direction));
  const spin = along(spinMatrix), drift = norm(cross(apply(model.drift, direction), direction));
  const straight = spin ** 2 <= error ** 2 * along(model.rotation) * along(model.dissipation);
  return {
    direction,
    spin,
    stability: stabilityOf(map),
    settlingSpeed: along(model.drift),
    helixRadius: straight || Math.abs(spin) <= NO_GROWTH * size ? null : drift / Math.abs(spin),
    convergenceTime: 1 / Math.abs(slowest * size),
    drifts: drift > NOTICEABLE_DRIFT * Math.abs(along(model.drift)),
  };
}

function finalPath({ helixRadius, drifts }) {
  if (helixRadius === null) {
    return drifts ? "glides along a straight, slanted line" : "stops turning";
  }
  return drifts ? "follows a helix" : "spins about the force";
}

function doubtAbout({ uncertain }, { errorEstimate, method }) {
  if (uncertain) {
    return ` The tensor's error of ${errorEstimate.toExponential(1)} could change this verdict.`;
  }
  return errorEstimate === null && method
    ? " The tensor has no error estimate and was taken as exact." : "";
}

function sentenceOn({ verdict, fixedPoints, cycles }) {
  if (verdict === "no_rotation") {
    return "The body does not turn: it keeps whatever orientation it starts with.";
  }
  if (verdict === "closed_orbits") {
    return "The body never settles: the force's direction goes round a closed orbit that " +
      "depends on the start.";
  }
  const stable = fixedPoints.filter(isStable);
  const rest = fixedPoints.some(({ stability }) => stability === "center")
    ? "; but some starting orientations lie on closed orbits and never settle." : ".";
  if (stable.length === 1 && !cycles.length) {
    return `The body settles into one stable orientation, and then ${finalPath(stable[0])}${rest}`;
  }
  const ends = [
    ["", "a stable orientation", "one of two stable orientations"][stable.length],
    cycles.length && "a steady wobble (a limit cycle)",
  ].filter(Boolean).join(" or ");
  return `Depending on its start, the body settles into ${ends || "a steady orientation"}${rest}`;
}

// Gives what the library's analysis does, but for the shares of starting orientations.
export function analyze({ tensor }, model) {
  const error = Math.max(tensor.errorEstimate, ROUNDING);
  const { verdict, spin, uncertain } = rule(model, error);
  const { size, deviator } = deviatorOf(spin);
  const modes = modesOf(spin);
  const fixedPoints = modes
    .flatMap(({ direction }) => [direction, scale(direction, -1)])
    .map((direction) => describePoint(model, spin, direction, error))
    .sort((a, b) => ORDER.indexOf(a.stability) - ORDER.indexOf(b.stability));
  const wells = modes.filter(({ direction }) => (
    stabilityOf(linearize(deviator, direction)).endsWith("stable")));
  const cycles = findCycles(deviator, wells).map((cycle) => (
    { ...cycle, period: cycle.period / size }));
  const analysis = { verdict, uncertain, fixedPoints, cycles };
  return { ...analysis, summary: sentenceOn(analysis) + doubtAbout(analysis, tensor) };
}

// The spin to draw with: what the verdict takes for the tensor's error is left out.
export function drawnSpin(model, { verdict }) {
  if (verdict === "attractors") {
    return model.spin;
  }
  if (verdict === "no_rotation" || matrixNorm(model.spin) === 0) {
    return matrixScale(model.spin, 0);
  }
  return familiesNear(model).closed.sort((a, b) => a.distance - b.distance)[0].spin;
}
