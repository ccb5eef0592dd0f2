// Three-vectors, 3x3 matrices as arrays of rows, and quaternions as (w, x, y, z).

export const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a) => Math.sqrt(dot(a, a));
export const scale = (a, s) => [s * a[0], s * a[1], s * a[2]];
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

// a + s b
export const add = (a, b, s = 1) => [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];

export function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

// Zero stays zero.
export function unit(a) {
  const length = norm(a);
  return length > 0 ? scale(a, 1 / length) : a;
}

// Two unit vectors that make a right-handed frame with this one.
export function tangents(direction) {
  const first = unit(cross(direction, AXES[Math.abs(direction[0]) < 0.7 ? 0 : 1]));
  return [first, cross(direction, first)];
}

export const apply = (m, v) => [dot(m[0], v), dot(m[1], v), dot(m[2], v)];
export const transpose = (m) => AXES.map((axis) => apply(m, axis));
export const multiply = (a, b) => a.map((row) => apply(transpose(b), row));
export const matrixScale = (m, s) => m.map((row) => scale(row, s));
export const matrixAdd = (a, b, s = 1) => a.map((row, i) => add(row, b[i], s));
export const matrixNorm = (m) => Math.hypot(...m.flat());
export const trace = (m) => m[0][0] + m[1][1] + m[2][2];

export function inverse([a, b, c]) {
  return matrixScale(transpose([cross(b, c), cross(c, a), cross(a, b)]), 1 / dot(a, cross(b, c)));
}

// The matrix that takes v to a x v.
export const skew = (a) => AXES.map((axis) => cross(axis, a));

export function rotationOf([w, x, y, z]) {
  const s = 2 / (w * w + x * x + y * y + z * z);
  return [
    [1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)],
    [s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)],
    [s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)],
  ];
}

export function rotationAbout(axis, angle) {
  return rotationOf([Math.cos(angle / 2), ...scale(axis, Math.sin(angle / 2))]);
}

// Directions spread evenly over the sphere, none of them on an axis.
export function spreadDirections(count) {
  return Array.from({ length: count }, (_, i) => {
    const z = 1 - (2 * i + 1) / count;
    const angle = 0.4 + i * Math.PI * (3 - Math.sqrt(5));
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });
}
