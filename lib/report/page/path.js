// Ties together the panels of the page on a path, which all show the same instant.
import { element, onTurn } from "./canvas.js";
import { formatNumber, formatRound, roundUp, unitsOf } from "./format.js";
import { HistoryPlot } from "./history.js";
import { LabView, frameAround, frameBall, middleOf } from "./lab.js";
import { showPathFacts } from "./placement.js";
import { Plane } from "./plane.js";
import { Player } from "./player.js";
import { Tank } from "./tank.js";
import { Track } from "./track.js";
import { add, clamp, norm } from "./vector.js";

const PLAYING_SECONDS = 12;

// Half the width of the close-up at the ends of its slider, in radii of the body.
const NEAREST_VIEW = 1.5;
const FARTHEST_VIEW = 60;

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
  const margin = 1.4 * Math.max(...tracks.map((track) => track.reach));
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

function plotsOf({ path, tensor }, seek) {
  const duration = path.times[path.times.length - 1];
  const timeLabel = tensor.unit === null ? "time" : "time, s";
  const plot = (id, times, values, logarithmic) => {
    const known = (_, i) => values[i] !== null;
    const series = { times: times.filter(known), values: values.filter(known) };
    return new HistoryPlot(element(id), { ...series, duration, logarithmic, timeLabel }, seek);
  };
  return [
    plot("gap", path.times, path.gaps, true),
    plot("speed", path.speedTimes, path.speeds, false),
  ];
}

class PathPage {
  constructor(data) {
    const boundary = boundaryOf(data), tracks = [new Track(data.picture, data.path)];
    this.units = unitsOf(data.tensor);
    this.duration = data.path.times[data.path.times.length - 1];
    this.angles = firstAngles(data.placement);
    this.followed = tracks[0];
    this.framings = { path: framePath(boundary, tracks) };
    this.framings.tank = data.tank ? frameTank(boundary) : this.framings.path;
    this.overview = new LabView(element("overview"), boundary, tracks, this.units);
    this.closeup = new LabView(element("closeup"), boundary, tracks, this.units);
    this.player = new Player(() => this.redraw());
    this.plots = plotsOf(data, (share) => this.player.seek(share));
    element("axis-key").hidden = !this.followed.surface.known;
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

  turn(right, down) {
    this.angles.azimuth += right;
    this.angles.elevation = clamp(this.angles.elevation + down, -Math.PI / 2, Math.PI / 2);
    this.redraw();
  }

  redraw() {
    this.pending = this.pending || requestAnimationFrame(() => this.draw());
  }

  drawCloseup(time) {
    const radii = NEAREST_VIEW * (FARTHEST_VIEW / NEAREST_VIEW) ** element("distance").value;
    const half = radii * this.followed.radius, { center } = this.followed.poseAt(time);
    const region = withGrid({ center, reach: 1.5 * half }, 16);
    element("closeup-note").textContent = this.closeup.boundary
      ? `The boundary’s grid has steps of ${formatRound(region.spacing)}${this.units("m")}.`
      : "The view moves with the body.";
    this.closeup.draw(time, this.angles, frameBall(center, half), region);
  }

  draw() {
    this.pending = null;
    const time = this.duration * this.player.advance(PLAYING_SECONDS);
    // Words go first, since their length may change the size of a canvas.
    element("clock").textContent = `t = ${formatNumber(time)}${this.units("s")}`;
    this.drawCloseup(time);
    this.overview.draw(time, this.angles, ...this.framings[element("framing").value]);
    this.plots.forEach((plot) => plot.draw(time));
  }
}

const report = JSON.parse(element("data").textContent);
showPathFacts(report);
new PathPage(report).draw();
