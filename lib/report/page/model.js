// The body's equations of motion under the report's load, with the center of mass moved.
import {
  add, apply, cross, dot, matrixAdd, matrixScale, multiply, norm, scale, skew, transpose, unit,
} from "./vector.js";

function blockOf(matrix, row, column) {
  return [0, 1, 2].map((i) => matrix.slice(6 * (row + i) + column, 6 * (row + i) + column + 3));
}

// For the load's unit direction f in the body, the force is force f and the torque is moment x f.
// The body turns at spin f, and its reference point, moved by the offset, goes at drift f; the
// load does work at the rate f . dissipation f. The offset is in radii; with no force it is a
// change of the dipole, in units of its size.
export function modelOf({ tensor, load, picture }, offset) {
  const force = norm(load.force);
  const dipole = scale(load.dipole, dot(load.field, unit(force > 0 ? load.force : load.field)));
  const shift = scale(offset, force > 0 ? picture.radius : 0);
  const moment = force > 0 ? add(dipole, shift, force) : add(dipole, offset, norm(dipole));
  const [a, b, c] = [[0, 0], [3, 0], [3, 3]].map((corner) => blockOf(tensor.matrix, ...corner));
  const spin = matrixAdd(matrixScale(b, force), multiply(c, skew(moment)));
  const unshifted = matrixAdd(matrixScale(a, force), multiply(transpose(b), skew(moment)));
  return {
    force,
    moment,
    spin,
    drift: matrixAdd(unshifted, multiply(skew(shift), spin), -1),
    rotation: c,
    dissipation: matrixAdd(matrixScale(unshifted, force), multiply(skew(moment), spin), -1),
    forceCenter: force > 0 ? scale(moment, 1 / force) : null,
  };
}

// The rate at which the direction f moves over the sphere.
export const directionRate = (spin, f) => cross(f, apply(spin, f));

// One RK4 step of that motion.
export function stepDirection(spin, f, step) {
  const k1 = directionRate(spin, f);
  const k2 = directionRate(spin, add(f, k1, step / 2));
  const k3 = directionRate(spin, add(f, k2, step / 2));
  const k4 = directionRate(spin, add(f, k3, step));
  return unit(add(f, add(add(k1, k4), add(k2, k3), 2), step / 6));
}
