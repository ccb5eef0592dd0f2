// What the pages that play paths share: an overview, a close-up and plots, all of one instant.
import { element, onTurn } from "./canvas.js";
import { formatNumber, formatRound, roundUp, unitsOf } from "./format.js";
import { HistoryPlot } from "./history.js";
import { frameAround, frameBall, middleOf } from "./lab.js";
import { Plane } from "./plane.js";
import { Player } from "./player.js";
import { Tank } from "./tank.js";
import { add, clamp, norm } from "./vector.js";

const PLAYING_SECONDS = 12;

function boundaryOf({ placement, tank }) {
  if (tank) {
    return new Tank(tank);
  }
  return placement.boundary === "none" ? null : new Plane(placement);
}

// A plane is first seen at a low angle from the fluid's side, so that the gap shows.
function firstAngles({ normal }) {
  if (normal[0] === null || Math.hypot(normal[0], normal[1]) < 0.1) {
    return { azimuth: -0.6, elevation: normal[2] < 0 ? -0.3 : 0.3 };
  }
  const [x, y, z] = normal, elevation = z < -0.3 ? -0.15 : 0.15;
  const turn = clamp((0.28 - z * Math.sin(elevation)) / Math.hypot(x, y), -0.5, 0.5);
  return { azimuth: -Math.atan2(y, x) - Math.asin(turn), elevation };
}

const withGrid = (region, lines) => ({ ...region, spacing: roundUp((2 * region.reach) / lines) });

// These two give a frame, and the region of the boundary to draw in it.
function framePath(boundary, tracks) {
  const margin = 1.4 * tracks.reduce((most, track) => Math.max(most, track.reach), 0);
  const points = tracks.flatMap((track) => track.positions);
  const balls = points.map((point) => [point, margin]);
  if (boundary instanceof Plane) {
    const region = withGrid(boundary.regionAround(points, 1.5 * margin), 16);
    const corners = boundary.cornersOf(region).map((corner) => [corner, 0]);
    return [frameAround([...balls, ...corners]), region];
  }
  const center = middleOf(points);
  const reach = points.reduce((most, point) => Math.max(most, norm(add(point, center, -1))), 0);
  return [frameAround(balls), withGrid({ center, reach: 2 * (reach + margin) }, 24)];
}

function frameTank({ corners, whole }) {
  return [frameAround(corners.map((corner) => [corner, 0])), withGrid(whole, 20)];
}

// A page adds its plots, and focusAt(time, zoom): the center of the close-up, half its width, and
// the subject that it follows.
export class PlayedViews {
  // View is LabView, or a class like it.
  constructor(data, { unit }, tracks, View) {
    const boundary = boundaryOf(data), { times } = tracks[0];
    this.units = unitsOf({ unit });
    this.timeLabel = unit === null ? "time" : "time, s";
    this.start = times[0];
    this.duration = times[times.length - 1] - times[0];
    this.angles = firstAngles(data.placement);
    this.framings = { path: framePath(boundary, tracks) };
    this.framings.tank = data.tank ? frameTank(boundary) : this.framings.path;
    this.overview = new View(element("overview"), boundary, tracks, this.units);
    this.closeup = new View(element("closeup"), boundary, tracks, this.units);
    this.player = new Player(() => this.redraw());
    element("framing").hidden = !data.tank;
    for (const id of ["overview", "closeup"]) {
      onTurn(element(id), (right, down) => this.turn(right, down));
    }
    for (const id of ["framing", "distance"]) {
      element(id).addEventListener("change", () => this.redraw());
      element(id).addEventListener("input", () => this.redraw());
    }
    window.addEventListener("resize", () => this.redraw());
  }

  plotOf(id, times, values, logarithmic) {
    const { start, duration, timeLabel } = this, known = (_, i) => values[i] !== null;
    const series = { times: times.filter(known), values: values.filter(known) };
    return new HistoryPlot(element(id), { ...series, start, duration, logarithmic, timeLabel },
      (share) => this.player.seek(share));
  }

  turn(right, down) {
    this.angles.azimuth += right;
    this.angles.elevation = clamp(this.angles.elevation + down, -Math.PI / 2, Math.PI / 2);
    this.redraw();
  }

  redraw() {
    this.pending = this.pending || requestAnimationFrame(() => this.draw());
  }

  drawCloseup(time) {
    const { center, half, subject } = this.focusAt(time, Number(element("distance").value));
    const region = withGrid({ center, reach: 1.5 * half }, 16);
    element("closeup-note").textContent = this.closeup.boundary
      ? `The boundary’s grid has steps of ${formatRound(region.spacing)}${this.units("m")}.`
      : `The view moves with ${subject}.`;
    this.closeup.draw(time, this.angles, frameBall(center, half), region);
  }

  draw() {
    this.pending = null;
    const time = this.start + this.duration * this.player.advance(PLAYING_SECONDS);
    // Words go first, since their length may change the size of a canvas.
    element("clock").textContent = `t = ${formatNumber(time)}${this.units("s")}`;
    this.drawCloseup(time);
    this.overview.draw(time, this.angles, ...this.framings[element("framing").value]);
    this.plots.forEach((plot) => plot.draw(time));
  }
}
