// The panel with the orbits of the force direction on the unit sphere.
import {
  GRID, INK, PATH_COLORS, beginDrawing, drawArrowhead, drawDot, drawTriad, element, projection,
  strokeLine,
} from "./canvas.js";
import { AXES, add, scale } from "./vector.js";

const STREAM_COLOR = "#a9b4c3";
const BEHIND_OPACITY = 0.16;

const GREAT_CIRCLES = AXES.map((_, k) => Array.from({ length: 97 }, (__, i) => {
  const angle = (i * Math.PI) / 48;
  return add(scale(AXES[(k + 1) % 3], Math.cos(angle)), AXES[(k + 2) % 3], Math.sin(angle));
}));

// Strokes the part of a projected curve that is on one side: 1 for the front, -1 for the back.
function strokeSide(pen, points, side, color, width) {
  pen.beginPath();
  points.forEach(([x, y, depth], i) => {
    if (i > 0 && side * (depth + points[i - 1][2]) >= 0) {
      pen.lineTo(x, y);
    } else {
      pen.moveTo(x, y);
    }
  });
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.stroke();
}

function drawFixedPoint(pen, [x, y], stability) {
  if (stability === "saddle") {
    strokeLine(pen, [[x - 4, y - 4], [x + 4, y + 4]], INK, 2.4);
    strokeLine(pen, [[x - 4, y + 4], [x + 4, y - 4]], INK, 2.4);
  } else if (stability === "center") {
    strokeLine(pen, [[x - 5, y], [x, y - 5], [x + 5, y], [x, y + 5], [x - 5, y]], INK);
    pen.fillStyle = INK;
    pen.fill();
  } else if (stability === "stable") {
    drawDot(pen, [x, y], 6.5, INK);
  } else {
    drawDot(pen, [x, y], 5, "#fff", INK);
  }
}

function drawSide(pen, side, curves, marks) {
  pen.globalAlpha = side > 0 ? 1 : BEHIND_OPACITY;
  for (const { points, color, width, dash = [], arrow } of curves) {
    pen.setLineDash(dash);
    strokeSide(pen, points, side, color, width);
    if (arrow && side > 0 && points.length > 1 && points[0][2] > 0) {
      drawArrowhead(pen, add(points[0], add(points[0], points[1], -1)), points[0], color, arrow);
    }
  }
  pen.setLineDash([]);
  pen.globalAlpha = side > 0 ? 1 : 2 * BEHIND_OPACITY;
  for (const { at, stability } of marks.filter((mark) => side * mark.at[2] >= 0)) {
    drawFixedPoint(pen, at, stability);
  }
  pen.globalAlpha = 1;
}

function drawBall(pen, [x, y], radius) {
  const shine = pen.createRadialGradient(x - 0.3 * radius, y - 0.4 * radius, 0, x, y, radius);
  shine.addColorStop(0, "#fff");
  shine.addColorStop(1, "#e9eef5");
  drawDot(pen, [x, y], radius, shine, "#cdd5e0");
}

export function drawOrbits({ paths, streams, cycles, analysis }, camera) {
  const view = beginDrawing(element("orbits"));
  const { pen, width, height } = view;
  const radius = 0.47 * Math.min(width, height);
  const project = projection(camera, width / 2, height / 2, radius);
  const curve = (directions, style) => ({ points: directions.map(project), ...style });
  const moving = analysis.verdict !== "no_rotation";
  const curves = [
    ...GREAT_CIRCLES.map((circle) => curve(circle, { color: GRID, width: 1 })),
    ...streams.map((stream) => curve(stream, { color: STREAM_COLOR, width: 0.8, arrow: 3.5 })),
    ...paths.map(({ directions }, i) => (
      curve(directions, { color: PATH_COLORS[i], width: 1.4, arrow: moving ? 5.5 : 0 }))),
    ...cycles.map(({ directions, stability }) => (
      curve(directions, { color: INK, width: 3, dash: stability === "stable" ? [] : [1, 6] }))),
  ];
  const marks = analysis.fixedPoints.map(({ direction, stability }) => (
    { at: project(direction), stability }));
  drawBall(pen, project([0, 0, 0]), radius);
  drawSide(pen, -1, curves, marks);
  drawSide(pen, 1, curves, marks);
  for (let i = 0; !moving && i < paths.length; i++) {
    drawDot(pen, project(paths[i].directions[0]), 4, PATH_COLORS[i]);
  }
  drawTriad(view, camera);
}
