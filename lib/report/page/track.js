// A body and the rows that the library computed for it, with straight lines between them.
import { surfaceOf } from "./surface.js";
import { add, apply, clamp, norm, rotationOf } from "./vector.js";

// The last of the ascending times that is no later than `time`, and the share of the way from it
// to the next.
export function locate(times, time) {
  let row = 0;
  for (let after = times.length - 1; after - row > 1;) {
    const middle = (row + after) >> 1;
    [row, after] = times[middle] <= time ? [middle, after] : [row, middle];
  }
  const next = Math.min(row + 1, times.length - 1), step = times[next] - times[row];
  return { row, next, share: step > 0 ? clamp((time - times[row]) / step, 0, 1) : 0 };
}

// How far the nodes reach along +x, +y and +z.
const extentsOf = (nodes) => [0, 1, 2].map((k) => (
  nodes.reduce((most, part, i) => (i % 3 === k ? Math.max(most, part) : most), 0)));

// What all bodies of one shape share. The offset and the reach are from the reference point.
export function shapeOf(picture) {
  const surface = surfaceOf(picture), { radius, center: offset } = picture;
  const reach = norm(offset) + radius;
  return { surface, extents: extentsOf(surface.nodes), radius, offset, reach };
}

export class Track {
  constructor(shape, { times, states }) {
    Object.assign(this, shape);
    this.times = times;
    this.positions = times.map((_, i) => states.slice(7 * i, 7 * i + 3));
    this.orientations = times.map((_, i) => states.slice(7 * i + 3, 7 * i + 7));
  }

  // Gives the row before, the reference point, the rotation, and the center of the picture.
  poseAt(time) {
    const { row, next, share } = locate(this.times, time);
    const [from, to] = [this.orientations[row], this.orientations[next]];
    // A quaternion and its negative are the same turn.
    const sign = from.reduce((sum, part, k) => sum + part * to[k], 0) < 0 ? -1 : 1;
    const rotation = rotationOf(from.map((part, k) => part + share * (sign * to[k] - part)));
    const here = this.positions[row];
    const position = add(here, add(this.positions[next], here, -1), share);
    return { row, position, rotation, center: add(position, apply(rotation, this.offset)) };
  }
}
