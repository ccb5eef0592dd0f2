// Paths through the lab, where the load points along -z.
import { stepDirection } from "./model.js";
import { apply, cross, dot, norm, rotationOf, scale } from "./vector.js";

// A state is the position and then the orientation.
function stateRate({ spin, drift }, state) {
  const rotation = rotationOf(state.slice(3));
  const f = scale(rotation[2], -1);
  const [vx, vy, vz] = apply(rotation, apply(drift, f));
  const [a, b, c] = scale(apply(spin, f), 0.5);
  const w = state[3], x = state[4], y = state[5], z = state[6];
  return [vx, vy, vz,
    -x * a - y * b - z * c, w * a + y * c - z * b, w * b + z * a - x * c, w * c + x * b - y * a];
}

function stepState(model, state, step) {
  const ahead = (rate, time) => state.map((value, i) => value + time * rate[i]);
  const k1 = stateRate(model, state);
  const k2 = stateRate(model, ahead(k1, step / 2));
  const k3 = stateRate(model, ahead(k2, step / 2));
  const k4 = stateRate(model, ahead(k3, step));
  return state.map((value, i) => value + (step / 6) * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]));
}

// The least turn that brings a direction of the body, other than +z, to point down.
function orientationWith(direction) {
  const down = [0, 0, -1];
  const turn = [1 + dot(direction, down), ...cross(direction, down)];
  return turn.map((part) => part / Math.hypot(...turn));
}

// Positions are in units of `radius`.
export function pathFrom(model, direction, duration, steps, radius) {
  const path = { positions: [], orientations: [], directions: [] };
  let state = [0, 0, 0, ...orientationWith(direction)];
  for (let i = 0; i <= steps; i++) {
    const orientation = state.slice(3);
    path.positions.push(scale(state, 1 / radius));
    path.orientations.push(orientation);
    path.directions.push(scale(rotationOf(orientation)[2], -1));
    state = stepState(model, state, duration / steps);
  }
  return path;
}

// The direction's orbit alone, until the time is up or the orbit has that length.
export function orbitFrom(spin, direction, duration, steps, length = Infinity) {
  const orbit = [direction];
  for (let i = 0, covered = 0; i < steps && covered < length; i++) {
    orbit.push(stepDirection(spin, orbit[i], duration / steps));
    covered += norm(cross(orbit[i], orbit[i + 1]));
  }
  return orbit;
}
