// A scene's frames as a track for each body, and what they do as a whole.
import { PALETTE } from "./raster.js";
import { surfaceOf } from "./surface.js";
import { Track, shapeOf } from "./track.js";
import { add, norm, scale } from "./vector.js";

// The palette's ends are too dark and too pale for a trail.
const LEAST_LEVEL = 40;
const MOST_LEVEL = 215;

// Each number is stored as its change from the frame before, in whole steps.
function statesOf({ times, positions, orientations }, body, count) {
  const states = [], sums = [0, 0, 0, 0, 0, 0, 0];
  for (let frame = 0, at = body; frame < times.length; frame++, at += count) {
    for (let k = 0; k < 7; k++) {
      sums[k] += k < 3 ? positions.changes[3 * at + k] : orientations.changes[4 * at + k - 3];
      states.push(sums[k] * (k < 3 ? positions : orientations).step);
    }
  }
  return states;
}

function colorOf(share) {
  const level = Math.round(LEAST_LEVEL + share * (MOST_LEVEL - LEAST_LEVEL));
  const digits = (part) => Math.round(part).toString(16).padStart(2, "0");
  return { level, color: `#${[...PALETTE.slice(3 * level, 3 * level + 3)].map(digits).join("")}` };
}

export function tracksOf({ shapes, bodies, frames }) {
  const drawn = shapes.map(({ picture, coarse }) => (
    picture && { ...shapeOf(picture), coarse: coarse && surfaceOf(coarse.picture) }));
  const count = bodies.shapes.length;
  return bodies.shapes.map((shape, body) => new Track(
    { ...drawn[shape], ...colorOf(body / Math.max(count - 1, 1)) },
    { times: frames.times, states: statesOf(frames, body, count) }));
}

const meanOf = (points) => (
  scale(points.reduce((sum, point) => add(sum, point)), 1 / points.length));

// At each frame: the mean of the reference points, and their root mean square distance from it.
export function historyOf(tracks) {
  const means = [], spreads = [];
  tracks[0].times.forEach((_, frame) => {
    const points = tracks.map((track) => track.positions[frame]), mean = meanOf(points);
    const squares = points.reduce((sum, point) => sum + norm(add(point, mean, -1)) ** 2, 0);
    means.push(mean);
    spreads.push(Math.sqrt(squares / points.length));
  });
  return { means, spreads };
}
