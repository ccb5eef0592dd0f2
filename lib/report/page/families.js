// The spin matrices that turn nothing, or whose orbits close, nearest to a body's own. Distances
// estimate the relative change of the tensor that would get there, to compare with its error.
import { largestEigenvalue, linearize, modesOf } from "./spectrum.js";
import {
  AXES, inverse, matrixAdd, matrixScale, multiply, norm, scale, tangents, trace, transpose, unit,
} from "./vector.js";

const ZERO = matrixScale(AXES, 0);

const dyad = (a, b) => a.map((part) => scale(b, part));
const symmetricPart = (m) => matrixScale(matrixAdd(m, transpose(m)), 0.5);

// A weighted least-squares fit of the spin by a sum of the terms, by Gram-Schmidt.
function nearest({ spin, rotation, dissipation }, terms) {
  // A torque alone does no work along its own axis, so the dissipation may be singular.
  const weights = inverse(matrixAdd(dissipation, AXES, 1e-9 * trace(dissipation)));
  const drag = inverse(rotation);
  const product = (a, b) => multiply(multiply(drag, a), multiply(weights, transpose(b)));
  const inner = (a, b) => trace(product(a, b));
  const less = (m, term) => matrixAdd(m, term, -inner(m, term) / inner(term, term));
  const basis = [];
  for (const term of terms) {
    basis.push(basis.reduce(less, term));
  }
  const rest = basis.reduce(less, spin);
  const distance = Math.sqrt(Math.max(largestEigenvalue(product(rest, rest)), 0));
  return { spin: terms.length ? matrixAdd(spin, rest, -1) : ZERO, distance };
}

// If the spin maps an axis and the plane across it to themselves, the mirror across that axis
// reverses time. All orbits close if the fixed point on the axis is a saddle.
function reversibleMembers(model) {
  const { spin } = model;
  const axial = [spin[2][1] - spin[1][2], spin[0][2] - spin[2][0], spin[1][0] - spin[0][1]];
  const axes = [...modesOf(symmetricPart(spin)).map(({ direction }) => direction), unit(axial)];
  return axes.filter(norm).map((axis) => {
    const [u, v] = tangents(axis);
    const member = nearest(model, [AXES, dyad(axis, axis), dyad(u, u), dyad(u, v), dyad(v, u)]);
    return { ...member, closed: linearize(member.spin, axis).determinant < 0 };
  }).sort((a, b) => a.distance - b.distance);
}

// `closed` has the simplest first; `mixed` members have an attractor, and may have centers too.
export function familiesNear(model) {
  const symmetric = AXES.flatMap((a, i) => AXES.slice(i).map((b) => symmetricPart(dyad(a, b))));
  const reversible = reversibleMembers(model);
  return {
    still: nearest(model, []),
    closed: [
      nearest(model, [AXES]), nearest(model, symmetric), ...reversible.filter((m) => m.closed),
    ],
    mixed: reversible.filter((member) => !member.closed),
  };
}
