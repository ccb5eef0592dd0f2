// All that is drawn for one offset of the center of mass.
import { analyze, drawnSpin, isStable } from "./analysis.js";
import { PATH_COLORS } from "./canvas.js";
import { modelOf } from "./model.js";
import { orbitFrom, pathFrom } from "./motion.js";
import { deviatorOf } from "./spectrum.js";
import { clamp, matrixNorm, multiply, spreadDirections, trace } from "./vector.js";

const STEPS_A_TURN = 40;
const LEAST_TURNS = 6;
const CLOSED_TURNS = 20;
const MOST_TURNS = 80;
const STRAIGHT_FALL = 100;
const STREAMS = 30;

// How long to follow the paths, in turns at the fastest rate: to see them settle, then circle.
function turnsToShow({ verdict, fixedPoints, cycles }, spin, turnTime) {
  if (verdict === "closed_orbits") {
    // Orbits go round at the pace of the eigenvalues, which may be far below the fastest rate.
    const slowness = matrixNorm(spin) / Math.sqrt(Math.abs(trace(multiply(spin, spin))));
    return Math.round(Math.min(CLOSED_TURNS * slowness, MOST_TURNS));
  }
  const times = fixedPoints.filter(isStable).flatMap((point) => [
    4 * point.convergenceTime, point.helixRadius ? (4 * Math.PI) / Math.abs(point.spin) : 0,
  ]);
  const turns = cycles.length ? MOST_TURNS : Math.max(0, ...times) / turnTime;
  return Math.round(clamp(turns, LEAST_TURNS, MOST_TURNS));
}

// Gray orbits that fill the sphere. A part of the spin that is a multiple of I moves none of them.
function streamsOf(spin, closed) {
  const rate = deviatorOf(spin).size;
  const length = closed ? 2 * Math.PI : 0.45;
  return rate > 0
    ? spreadDirections(closed ? STREAMS : 3 * STREAMS).map((start) => (
      orbitFrom(spin, start, 40 / rate, 300, length)))
    : [];
}

export function sceneOf(data, offset) {
  const exact = modelOf(data, offset);
  const analysis = offset.some(Boolean) ? analyze(data, exact) : data.analysis;
  const model = { ...exact, spin: drawnSpin(exact, analysis) };
  const { radius } = data.picture;
  const turnTime = (2 * Math.PI) / matrixNorm(model.spin);
  const still = turnTime === Infinity;
  const turns = still ? 1 : turnsToShow(analysis, model.spin, turnTime);
  const speed = matrixNorm(model.drift) / Math.sqrt(3);
  const duration = still ? (STRAIGHT_FALL * radius) / (speed || radius) : turns * turnTime;
  const resting = analysis.fixedPoints.find(isStable);
  return {
    model,
    analysis,
    duration,
    restingDirection: resting ? resting.direction : [0, 0, -1],
    paths: spreadDirections(PATH_COLORS.length).map((start) => (
      pathFrom(model, start, duration, turns * STEPS_A_TURN, radius))),
    streams: streamsOf(model.spin, analysis.verdict === "closed_orbits"),
    cycles: analysis.cycles.map(({ stability, direction, period }) => {
      const steps = Math.round(clamp((STEPS_A_TURN * period) / turnTime, 100, 5000));
      return { stability, directions: orbitFrom(model.spin, direction, period, steps) };
    }),
  };
}
