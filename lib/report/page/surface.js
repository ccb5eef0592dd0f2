// The body's surface, and the traction on it under any load.
import { roundUp } from "./format.js";
import { AXES, add, cross, scale } from "./vector.js";

const PLAIN_LEVEL = 80;

// Stands for a body whose shape is not known: a thin double pyramid along each of its axes.
function axisStar() {
  const nodes = [], triangles = [], levels = [];
  AXES.forEach((axis, k) => {
    const [u, v] = [AXES[(k + 1) % 3], AXES[(k + 2) % 3]];
    const waist = [u, v, scale(u, -1), scale(v, -1)].map((side) => scale(side, 0.2));
    const first = levels.length;
    nodes.push(...waist.flat(), ...axis, ...scale(axis, -0.6));
    levels.push(...new Array(6).fill(30 + 105 * k));
    for (let i = 0; i < 8; i++) {
      triangles.push(first + (i % 4), first + ((i + 1) % 4), first + (i < 4 ? 4 : 5));
    }
  });
  return { nodes, triangles, levels, tractions: [], known: false };
}

export function surfaceOf(picture) {
  if (!picture.nodes.levels.length) {
    return axisStar();
  }
  const nodes = Float32Array.from(picture.nodes.levels, (level) => level * picture.nodes.step);
  return {
    nodes,
    triangles: Uint32Array.from(picture.triangles),
    levels: new Float32Array(nodes.length / 3).fill(PLAIN_LEVEL),
    tractions: Int16Array.from(picture.tractions.levels),
    known: true,
    picture,
  };
}

// The traction's size at each node when the load points along `direction` in the body.
export function tractionSizes({ tractions, picture }, model, direction) {
  const arm = add(model.moment, picture.center, -model.force);
  const torque = scale(cross(arm, direction), 1 / picture.radius);
  const load = [...scale(direction, model.force), ...torque];
  const sizes = new Float64Array(tractions.length / 18);
  for (let node = 0; node < sizes.length; node++) {
    let x = 0, y = 0, z = 0;
    for (let mode = 0, at = 18 * node; mode < 6; mode++, at += 3) {
      x += load[mode] * tractions[at];
      y += load[mode] * tractions[at + 1];
      z += load[mode] * tractions[at + 2];
    }
    sizes[node] = picture.tractions.step * Math.sqrt(x * x + y * y + z * z);
  }
  return sizes;
}

// The top of the color scale. Traction has no bound at an edge, so the highest few run over it.
export function scaleTop(sizes) {
  const sorted = sizes.slice().sort();
  const quantile = (share) => sorted[Math.floor(share * sorted.length)];
  const high = Math.min(quantile(0.95), 2.2 * quantile(0.5));
  if (!(high > 0)) {
    return 1;
  }
  const step = roundUp(high / 20);
  return step * Math.ceil((1.1 * high) / step);
}

export const levelsOf = (sizes, top) => sizes.map((size) => 1 + 253 * Math.min(size / top, 1));
