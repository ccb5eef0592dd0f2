// Limit cycles of the direction's motion, from return maps about its spiral points.
import { directionRate, stepDirection } from "./model.js";
import { add, apply, cross, dot, scale, tangents } from "./vector.js";

// Times are for a spin matrix of norm 1.
const RETURN_STEP = 0.08;
const MOST_RETURN_STEPS = 2500;
const RAY_SAMPLES = 48;
const NEAREST_START = 0.01;
const BISECTIONS = 26;

// A return that misses by less is the integration's error.
const LEAST_GAP = 1e-6;

// A great circle that leaves a fixed point where the flow crosses it most steeply. The cycles about
// that point lie in the hemisphere of its left eigenvector.
class Ray {
  constructor(spin, { direction: pole, left }) {
    const [u, v] = tangents(pole);
    const sweep = (w) => Math.abs(dot(w, apply(spin, w)) - dot(pole, apply(spin, pole)));
    const along = Array.from({ length: 12 }, (_, i) => (i * Math.PI) / 12)
      .map((angle) => add(scale(u, Math.cos(angle)), v, Math.sin(angle)))
      .reduce((best, w) => (sweep(w) > sweep(best) ? w : best));
    const hemisphere = scale(left, Math.sign(dot(left, pole)));
    Object.assign(this, { spin, pole, along, hemisphere, normal: cross(pole, along) });
    this.side = Math.sign(dot(directionRate(spin, this.at(NEAREST_START)), this.normal));
  }

  at(angle) {
    return add(scale(this.pole, Math.cos(angle)), this.along, Math.sin(angle));
  }

  // How much farther out the orbit from that angle next crosses the ray the same way, and when.
  returnFrom(angle) {
    const { spin, normal, side } = this;
    let f = this.at(angle);
    const leaves = side * dot(directionRate(spin, f), normal) > 0;
    for (let i = 0; leaves && i < MOST_RETURN_STEPS && dot(f, this.hemisphere) > 0; i++) {
      const next = stepDirection(spin, f, RETURN_STEP);
      const crosses = i > 0 && side * dot(f, normal) < 0 && side * dot(next, normal) >= 0;
      if (crosses && dot(next, this.along) > 0) {
        const { point, time } = this.crossingAfter(f);
        const gap = Math.atan2(dot(point, this.along), dot(point, this.pole)) - angle;
        return { angle, gap, period: i * RETURN_STEP + time };
      }
      f = next;
    }
    return { angle, gap: NaN };
  }

  crossingAfter(f) {
    let time = 0, point = f;
    for (let i = 0; i < 4; i++) {
      time -= dot(point, this.normal) / dot(directionRate(this.spin, point), this.normal);
      point = stepDirection(this.spin, f, time);
    }
    return { point, time };
  }

  // Between two returns that miss on opposite sides; null if the map jumps there instead.
  cycleBetween(first, last) {
    let [inner, outer] = [first, last];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = this.returnFrom((inner.angle + outer.angle) / 2);
      [inner, outer] = middle.gap * first.gap > 0 ? [middle, outer] : [inner, middle];
    }
    const closes = Math.abs(inner.gap) < LEAST_GAP && Math.abs(outer.gap) < LEAST_GAP;
    const stability = first.gap > 0 ? "stable" : "unstable";
    return closes ? { stability, direction: this.at(inner.angle), period: inner.period } : null;
  }

  // Next to the last orbit that returns, where a cycle may hug the loop of a saddle.
  lastReturnBetween(first, last) {
    let [inner, outer] = [first, last];
    for (let i = 0; i < 12; i++) {
      const middle = this.returnFrom((inner.angle + outer.angle) / 2);
      if (middle.gap * first.gap < 0 && Math.abs(middle.gap) < 0.2) {
        return middle;
      }
      [inner, outer] = middle.gap * first.gap > 0 ? [middle, outer] : [inner, middle];
    }
    return inner;
  }

  // The innermost cycle that the ray crosses.
  firstCycle() {
    let inner = this.returnFrom(NEAREST_START);
    for (let i = 1; i < RAY_SAMPLES && !Number.isNaN(inner.gap); i++) {
      const outer = this.returnFrom((i * Math.PI) / RAY_SAMPLES);
      if (!(inner.gap * outer.gap > 0)) {
        const beyond = this.lastReturnBetween(inner, outer);
        const real = Math.max(Math.abs(inner.gap), Math.abs(outer.gap) || 0) > LEAST_GAP;
        return real && beyond.gap * inner.gap < 0 ? this.cycleBetween(inner, beyond) : null;
      }
      inner = outer;
    }
    return null;
  }
}

// The motion at -f is that at f run backward, so cycles come in pairs, one of them stable.
// spin has norm 1; wells are its modes that are neither saddles nor centers.
export function findCycles(spin, wells) {
  return wells.map((well) => new Ray(spin, well).firstCycle()).filter(Boolean).flatMap((cycle) => {
    const stability = cycle.stability === "stable" ? "unstable" : "stable";
    return [cycle, { ...cycle, stability, direction: scale(cycle.direction, -1) }];
  });
}
