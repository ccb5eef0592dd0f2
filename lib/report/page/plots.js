// The panels with the paths in the lab: from above, and in a box.
import {
  BOX_EDGE, GRID, INK, PATH_COLORS, beginDrawing, cameraAt, drawDot, drawLabel, element,
  projection, strokeLine,
} from "./canvas.js";
import { formatNumber, ticksAbout } from "./format.js";

// The box is a unit wide each way from its axis, and this tall.
const BOX_HEIGHT = 1.5;
const CORNERS = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];

// The middle and half width of a square around the paths, and their lowest and highest points.
function boundsOf(paths) {
  const low = [0, 0, 0], high = [0, 0, 0];
  for (const { positions } of paths) {
    for (const position of positions) {
      for (let k = 0; k < 3; k++) {
        low[k] = Math.min(low[k], position[k]);
        high[k] = Math.max(high[k], position[k]);
      }
    }
  }
  const half = Math.max(0.54 * (high[0] - low[0]), 0.54 * (high[1] - low[1]), 0.5);
  const [x, y] = [0, 1].map((k) => (low[k] + high[k]) / 2);
  return { x, y, half, top: high[2], bottom: Math.min(low[2], high[2] - 1) };
}

export function drawAbove(paths) {
  const { pen, width, height } = beginDrawing(element("above"));
  const { x, y, half } = boundsOf(paths);
  const side = Math.min(width - 56, height - 30);
  const left = (width - side) / 2 + 18, top = 6, pixels = side / (2 * half);
  const place = (p) => [left + pixels * (p[0] - x + half), top + pixels * (y + half - p[1])];
  for (const tick of ticksAbout(x, half)) {
    const [at] = place([tick, 0]);
    strokeLine(pen, [[at, top], [at, top + side]], GRID);
    drawLabel(pen, formatNumber(tick), [at, top + side + 12]);
  }
  for (const tick of ticksAbout(y, half)) {
    const [, at] = place([0, tick]);
    strokeLine(pen, [[left, at], [left + side, at]], GRID);
    drawLabel(pen, formatNumber(tick), [left - 6, at], "right");
  }
  strokeLine(pen, CORNERS.map(([u, v]) => place([x + u * half, y + v * half])), BOX_EDGE);
  drawLabel(pen, "x", [left + side - 9, top + side - 10]);
  drawLabel(pen, "y", [left + 9, top + 10]);
  paths.forEach(({ positions }, i) => strokeLine(pen, positions.map(place), PATH_COLORS[i], 1.3));
  drawDot(pen, place([0, 0]), 4, INK);
  paths.forEach(({ positions }, i) => (
    drawDot(pen, place(positions[positions.length - 1]), 3.5, PATH_COLORS[i])));
}

// Draws a box around the paths, `fill` of the canvas tall, and gives its camera and projection.
export function drawBox({ pen, width, height }, paths, { azimuth, elevation }, fill) {
  const { x, y, half, top, bottom } = boundsOf(paths);
  const camera = cameraAt(azimuth, elevation);
  const tall = BOX_HEIGHT * Math.cos(elevation) + Math.SQRT2 * Math.abs(Math.sin(elevation));
  const project = projection(camera, width / 2, height / 2, (fill * height) / 2 / tall);
  const ring = (z) => CORNERS.map(([u, v]) => project([u, v, z]));
  const [floor, lid] = [ring(-BOX_HEIGHT), ring(BOX_HEIGHT)];
  strokeLine(pen, floor, BOX_EDGE);
  pen.fillStyle = "#f3f6fa";
  pen.fill();
  strokeLine(pen, lid, GRID);
  floor.forEach((corner, i) => strokeLine(pen, [corner, lid[i]], GRID));
  const place = (p) => project([
    (p[0] - x) / half, (p[1] - y) / half, BOX_HEIGHT * ((2 * (p[2] - bottom)) / (top - bottom) - 1),
  ]);
  return { camera, place, floor, lid, half, top, bottom };
}

export function drawPaths(paths, angles) {
  const view = beginDrawing(element("paths"));
  const { pen } = view;
  const { place, floor, lid, half, top, bottom } = drawBox(view, paths, angles, 0.92);
  const leftmost = floor.reduce((best, corner, i) => (corner[0] < floor[best][0] ? i : best), 0);
  const beside = ([x, y]) => [x - 6, y];
  drawLabel(pen, `z = ${formatNumber(top)}`, beside(lid[leftmost]), "right");
  drawLabel(pen, formatNumber(bottom), beside(floor[leftmost]), "right");
  const [from, to] = [floor[(leftmost + 1) % 4], floor[(leftmost + 2) % 4]];
  const middle = [(from[0] + to[0]) / 2 + 8, (from[1] + to[1]) / 2 + 10];
  drawLabel(pen, `${formatNumber(2 * half, 2)} wide`, middle, "left");
  paths.forEach(({ positions }, i) => strokeLine(pen, positions.map(place), PATH_COLORS[i], 1.3));
  drawDot(pen, place([0, 0, 0]), 4, INK);
}
