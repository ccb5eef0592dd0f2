// What all the drawings share: the canvas, the camera, lines and marks.
import { AXES, add, apply, multiply, rotationAbout } from "./vector.js";

export const INK = "#1b2430";
export const SOFT = "#5b6675";
export const GRID = "#e3e7ed";
export const BOX_EDGE = "#c6ceda";
export const PATH_COLORS = ["#1f6fd0", "#ee7a1a", "#14a07a", "#d23c50", "#8558c8", "#b99a10"];

export const element = (id) => document.getElementById(id);

// Clears a canvas for drawing in CSS pixels, at the screen's resolution.
export function beginDrawing(canvas) {
  const width = Math.max(canvas.clientWidth, 100);
  const height = Math.max(canvas.clientHeight, 100);
  canvas.width = Math.round(width * window.devicePixelRatio);
  canvas.height = Math.round(height * window.devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(canvas.width / width, canvas.height / height);
  pen.lineJoin = "round";
  pen.lineCap = "round";
  pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  pen.textBaseline = "middle";
  return { pen, width, height };
}

// A camera is a rotation whose rows point right, up and at the viewer. In this one z is up.
export function cameraAt(azimuth, elevation) {
  return multiply(rotationAbout(AXES[0], elevation - Math.PI / 2), rotationAbout(AXES[2], azimuth));
}

// A function from a point to its pixel and its depth, with the origin at (x, y).
export function projection(camera, x, y, pixels) {
  return (point) => {
    const seen = apply(camera, point);
    return [x + pixels * seen[0], y - pixels * seen[1], seen[2]];
  };
}

// Calls turn with the radians, rightward and downward, of each drag or arrow key.
export function onTurn(canvas, turn) {
  const keys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  let last = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (last) {
      turn((event.clientX - last.clientX) / 120, (event.clientY - last.clientY) / 120);
      last = event;
    }
  });
  canvas.addEventListener("lostpointercapture", () => {
    last = null;
  });
  canvas.addEventListener("keydown", (event) => {
    if (event.key in keys) {
      event.preventDefault();
      turn(...keys[event.key].map((sign) => 0.15 * sign));
    }
  });
}

export function strokeLine(pen, points, color, width = 1) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.stroke();
}

export function strokeSegments(pen, segments, color, width = 1) {
  pen.beginPath();
  for (const [from, to] of segments) {
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
  }
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.stroke();
}

export function drawDot(pen, [x, y], radius, fill, rim = "#fff") {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
  pen.strokeStyle = rim;
  pen.lineWidth = 1.6;
  pen.stroke();
}

export function drawLabel(pen, text, [x, y], align = "center", color = SOFT) {
  pen.textAlign = align;
  pen.strokeStyle = "rgba(255, 255, 255, 0.8)";
  pen.lineWidth = 3;
  pen.strokeText(text, x, y);
  pen.fillStyle = color;
  pen.fillText(text, x, y);
}

export function drawArrowhead(pen, [fromX, fromY], [x, y], color, size) {
  const heading = Math.atan2(y - fromY, x - fromX);
  pen.beginPath();
  for (const angle of [heading, heading + 2.5, heading - 2.5]) {
    pen.lineTo(x + size * Math.cos(angle), y + size * Math.sin(angle));
  }
  pen.fillStyle = color;
  pen.fill();
}

// The axes, in a corner.
export function drawTriad({ pen, height }, camera) {
  const project = projection(camera, 32, height - 32, 19);
  AXES.forEach((axis, k) => {
    strokeLine(pen, [project([0, 0, 0]), project(axis)], SOFT, 1.3);
    drawLabel(pen, "xyz"[k], project(add(axis, axis, 0.35)));
  });
}
