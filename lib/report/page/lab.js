// A view of the lab, to scale: the boundary, and any number of bodies on their paths.
import {
  INK, PATH_COLORS, SOFT, beginDrawing, cameraAt, drawDot, drawLabel, drawTriad, projection,
  strokeLine,
} from "./canvas.js";
import { formatRound, roundUp } from "./format.js";
import { Raster } from "./raster.js";
import { AXES, add, apply, dot, multiply } from "./vector.js";

const TRAIL_COLOR = PATH_COLORS[1];
const AXIS_COLORS = [PATH_COLORS[3], PATH_COLORS[2], PATH_COLORS[4]];

// In pixels: a body whose radius is less is drawn as a dot.
const LEAST_RADIUS = 4;

export function middleOf(points) {
  const [low, high] = [Math.min, Math.max].map((extreme) => (
    [0, 1, 2].map((k) => points.reduce((best, point) => extreme(best, point[k]), points[0][k]))));
  return add(low, add(high, low, -1), 0.5);
}

// A frame is a function from a view's size and elevation to its center and its pixels per length.
// This one holds balls, each a center and a radius, however the view is turned about z.
export function frameAround(balls) {
  const middle = middleOf(balls.map(([center]) => center));
  const offsets = balls.map(([center, radius]) => {
    const [x, y, z] = add(center, middle, -1);
    return { across: Math.hypot(x, y), z, radius };
  });
  const most = (measure) => offsets.reduce((best, offset) => Math.max(best, measure(offset)), 0);
  const wide = most(({ across, radius }) => across + radius);
  return (view, elevation) => {
    const [above, below] = [1, -1].map((sign) => most(({ across, z, radius }) => (
      sign * z * Math.cos(elevation) + across * Math.abs(Math.sin(elevation)) + radius)));
    return {
      center: middle,
      rise: (above - below) / 2,
      pixels: 0.94 * Math.min(view.width / (2 * wide), view.height / (above + below)),
    };
  };
}

export const frameBall = (center, radius) => (view) => (
  { center, rise: 0, pixels: (0.5 * Math.min(view.width, view.height)) / radius });

export function drawTrail({ pen, project }, track, pose, color) {
  const trail = track.positions.map(project);
  strokeLine(pen, trail, `${color}55`, 1.2);
  strokeLine(pen, [...trail.slice(0, pose.row + 1), project(pose.position)], color, 1.8);
}

// The path's shadow on a plane, and a line down to it, which tell where along the plane it is.
export function drawShadow({ pen, project }, plane, track, pose) {
  const shadow = (point) => project(plane.footOf(point));
  strokeLine(pen, track.positions.map(shadow), `${SOFT}60`, 1.2);
  pen.setLineDash([2, 4]);
  strokeLine(pen, [project(pose.position), shadow(pose.position)], SOFT);
  pen.setLineDash([]);
  drawDot(pen, shadow(pose.position), 2, SOFT, SOFT);
}

// Without these, a round body would not be seen to turn. They start where the body ends.
export function drawBodyAxes({ pen, camera, project }, track, pose, inFront) {
  AXES.forEach((axis, k) => {
    const along = apply(pose.rotation, axis);
    if (dot(along, camera[2]) >= 0 === inFront) {
      const ends = [track.extents[k], track.extents[k] + 0.4];
      strokeLine(pen, ends.map((at) => project(add(pose.center, along, at * track.radius))),
        AXIS_COLORS[k], 2.5);
    }
  });
}

function drawScaleBar({ pen, width, height, pixels }, units) {
  const length = roundUp(40 / pixels);
  const [left, right, y] = [width - 10 - length * pixels, width - 10, height - 12];
  strokeLine(pen, [[left, y - 4], [left, y], [right, y], [right, y - 4]], SOFT, 1.3);
  drawLabel(pen, formatRound(length) + units("m"), [(left + right) / 2, y - 12]);
}

export class LabView {
  // boundary is a Plane, a Tank or null.
  constructor(canvas, boundary, tracks, units) {
    Object.assign(this, { canvas, boundary, tracks, units });
    this.raster = new Raster();
  }

  begin({ azimuth, elevation }, frame) {
    const view = beginDrawing(this.canvas);
    const { center, rise, pixels } = frame(view, elevation);
    const camera = cameraAt(azimuth, elevation);
    const fromCenter = projection(camera, view.width / 2, view.height / 2 + rise * pixels, pixels);
    return { ...view, camera, pixels, project: (point) => fromCenter(add(point, center, -1)) };
  }

  drawBody(view, track, pose) {
    const radius = track.radius * view.pixels, at = view.project(pose.center);
    if (radius < LEAST_RADIUS) {
      drawDot(view.pen, at, LEAST_RADIUS + 1, PATH_COLORS[0]);
      return;
    }
    const { surface } = track;
    const withAxes = surface.known && radius > 4 * LEAST_RADIUS;
    if (withAxes) {
      drawBodyAxes(view, track, pose, false);
    }
    const camera = multiply(view.camera, pose.rotation);
    this.raster.draw(view.pen, surface, surface.levels, camera, at, radius);
    if (withAxes) {
      drawBodyAxes(view, track, pose, true);
    }
  }

  // These two take each body as its track and its pose.
  drawPaths(view, bodies) {
    if (this.boundary && this.boundary.footOf) {
      bodies.forEach((body) => drawShadow(view, this.boundary, ...body));
    }
    for (const [track, pose] of bodies) {
      drawTrail(view, track, pose, TRAIL_COLOR);
      drawDot(view.pen, view.project(track.positions[0]), 3.5, INK);
    }
  }

  drawBodies(view, bodies) {
    const depth = ([, pose]) => view.project(pose.center)[2];
    bodies.sort((a, b) => depth(a) - depth(b)).forEach((body) => this.drawBody(view, ...body));
  }

  // region is the part of the boundary to draw: its center, its reach and the grid's spacing.
  draw(time, angles, frame, region) {
    const view = this.begin(angles, frame);
    const { boundary } = this;
    const bodies = this.tracks.map((track) => [track, track.poseAt(time)]);
    if (boundary) {
      boundary.draw(view, region, false);
    }
    this.drawPaths(view, bodies);
    this.drawBodies(view, bodies);
    if (boundary) {
      boundary.draw(view, region, true);
    }
    drawTriad(view, view.camera);
    drawScaleBar(view, this.units);
  }
}
