// The real eigenvalues and eigenvectors of a 3x3 matrix.
import {
  AXES, apply, clamp, cross, dot, matrixAdd, matrixNorm, matrixScale, multiply, norm, tangents,
  trace, transpose, unit,
} from "./vector.js";

// The matrix less its mean eigenvalue, scaled to norm 1 if anything is left.
export function deviatorOf(matrix) {
  const mean = trace(matrix) / 3;
  const rest = matrixAdd(matrix, AXES, -mean);
  const size = matrixNorm(rest) > 1e-12 * Math.abs(mean) ? matrixNorm(rest) : 0;
  return { mean, size, deviator: matrixScale(rest, size > 0 ? 1 / size : 0) };
}

// The real roots of a deviator's characteristic polynomial, x^3 - 3 p x - 2 q.
function rootsOf(deviator) {
  const p = trace(multiply(deviator, deviator)) / 6;
  const q = dot(deviator[0], cross(deviator[1], deviator[2])) / 2;
  const excess = q * q - p * p * p;
  if (p <= 0 || excess > 1e-16) {
    return [Math.cbrt(q + Math.sqrt(excess)) + Math.cbrt(q - Math.sqrt(excess))];
  }
  const angle = Math.acos(clamp(q / p ** 1.5, -1, 1)) / 3;
  return [0, 1, 2].map((k) => 2 * Math.sqrt(p) * Math.cos(angle - (2 * Math.PI * k) / 3));
}

export function largestEigenvalue(matrix) {
  const { mean, size, deviator } = deviatorOf(matrix);
  return mean + size * rootsOf(deviator)[0];
}

// Null if the matrix sends a whole plane to zero.
function nullVector(rows) {
  const normals = rows.map((row, i) => cross(row, rows[(i + 1) % 3]));
  const longest = normals.reduce((best, normal) => (norm(normal) > norm(best) ? normal : best));
  return norm(longest) > 1e-7 ? unit(longest) : null;
}

// Unit eigenvectors, each with its left one. Those that fill a plane are left out.
export function modesOf(matrix) {
  const { deviator } = deviatorOf(matrix);
  return rootsOf(deviator)
    .map((root) => matrixAdd(deviator, AXES, -root))
    .map((singular) => ({ direction: nullVector(singular), left: nullVector(transpose(singular)) }))
    .filter(({ direction, left }) => direction && left);
}

// The trace and determinant of the direction's motion about a fixed point.
export function linearize(spin, point) {
  const [u, v] = tangents(point);
  const value = dot(point, apply(spin, point));
  const [uu, uv, vu, vv] = [[u, u], [u, v], [v, u], [v, v]].map(([a, b]) => dot(a, apply(spin, b)));
  return { growth: uv - vu, determinant: (uu - value) * (vv - value) - uv * vu };
}
