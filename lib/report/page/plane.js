// A wall or a free surface: a square of it, with a grid that is fixed in the lab.
import { strokeLine, strokeSegments } from "./canvas.js";
import { multiplesWithin } from "./format.js";
import { AXES, add, cross, dot, scale, tangents, unit } from "./vector.js";

const PLANE_COLORS = {
  wall: { fill: "rgba(120, 135, 155, 0.13)", line: "rgba(91, 102, 117, 0.33)" },
  free_surface: { fill: "rgba(60, 165, 225, 0.14)", line: "rgba(30, 130, 195, 0.38)" },
};
const SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]];

export class Plane {
  constructor({ boundary, normal }) {
    this.normal = normal;
    // On a slope, the grid runs level and downhill.
    const level = unit(cross(AXES[2], normal));
    this.axes = Math.abs(normal[2]) < 0.999 ? [level, cross(normal, level)] : tangents(normal);
    this.colors = PLANE_COLORS[boundary];
  }

  footOf(point) {
    return add(point, this.normal, -dot(point, this.normal));
  }

  pointAt(u, v) {
    return add(scale(this.axes[0], u), this.axes[1], v);
  }

  cornersOf({ center, reach }) {
    const [u, v] = this.axes.map((axis) => dot(center, axis));
    return SQUARE.map(([i, j]) => this.pointAt(u + i * reach, v + j * reach));
  }

  // The region of it under these points, wide enough to be seen beside them.
  regionAround(points, margin) {
    const [us, vs, heights] = [...this.axes, this.normal].map((axis) => {
      const along = points.map((point) => dot(point, axis));
      return [Math.min, Math.max].map((extreme) => along.reduce((a, b) => extreme(a, b)));
    });
    const reach = Math.max(us[1] - us[0], vs[1] - vs[0], heights[1]) / 2;
    const center = this.pointAt((us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2);
    return { center, reach: 1.1 * reach + margin };
  }

  // Draws what lies in front of the fluid, or else what lies behind it.
  draw({ pen, camera, project }, region, inFront) {
    if (dot(camera[2], this.normal) < 0 !== inFront) {
      return;
    }
    const { center, reach, spacing } = region;
    const [u, v] = this.axes.map((axis) => dot(center, axis));
    strokeLine(pen, this.cornersOf(region).map(project), this.colors.line);
    pen.fillStyle = this.colors.fill;
    pen.fill();
    const lines = [
      ...multiplesWithin(spacing, u, reach).map((at) => [[at, v - reach], [at, v + reach]]),
      ...multiplesWithin(spacing, v, reach).map((at) => [[u - reach, at], [u + reach, at]]),
    ];
    const segments = lines.map((ends) => ends.map((end) => project(this.pointAt(...end))));
    strokeSegments(pen, segments, this.colors.line);
  }
}
