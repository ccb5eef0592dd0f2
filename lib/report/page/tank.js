// A tank that can be seen through: its sharp edges, its silhouette, and a grid on its far side.
import { strokeSegments } from "./canvas.js";
import { multiplesWithin } from "./format.js";
import { add, cross, dot, norm, unit } from "./vector.js";

const CREASE_COSINE = Math.cos((35 * Math.PI) / 180);
const TANK_FILL = "rgba(60, 165, 225, 0.07)";
const TANK_GRID = "rgba(91, 102, 117, 0.24)";
const TANK_EDGE = "#7d8a9c";

function pointsOf({ center, radius }, { levels, step }) {
  return Array.from({ length: levels.length / 3 }, (_, i) => (
    add(center, levels.slice(3 * i, 3 * i + 3), step * radius)));
}

// No corner of a facet is farther than its size from the first. Its normal points out of the tank.
function facetsOf(points, triangles) {
  return Array.from({ length: triangles.length / 3 }, (_, t) => {
    const numbers = triangles.slice(3 * t, 3 * t + 3), corners = numbers.map((i) => points[i]);
    const [u, v] = [1, 2].map((k) => add(corners[k], corners[0], -1));
    const size = Math.max(norm(u), norm(v));
    return { numbers, corners, size, normal: unit(cross(unit(u), unit(v))) };
  });
}

function halvesOf(quadCorners) {
  const halves = (_, i) => (i % 4 ? [] : [i, i + 1, i + 2, i, i + 2, i + 3]);
  return facetsOf(quadCorners, quadCorners.flatMap(halves));
}

function edgesOf(facets) {
  const edges = new Map();
  for (const { numbers, corners, normal } of facets) {
    numbers.forEach((from, k) => {
      const to = numbers[(k + 1) % 3], key = `${Math.min(from, to)} ${Math.max(from, to)}`;
      if (!edges.has(key)) {
        edges.set(key, { ends: [corners[k], corners[(k + 1) % 3]], normals: [] });
      }
      edges.get(key).normals.push(normal);
    });
  }
  return [...edges.values()].map(({ ends, normals }) => (
    { ends, normals, sharp: normals.length !== 2 || dot(...normals) < CREASE_COSINE }));
}

// The part of a segment that lies in the region's ball, as a list of one segment or of none.
function clipToBall([from, to], { center, reach }) {
  const length = norm(add(to, from, -1)), along = unit(add(to, from, -1));
  const nearest = dot(add(center, from, -1), along);
  const half = Math.sqrt(reach ** 2 - norm(add(add(from, along, nearest), center, -1)) ** 2);
  const [first, last] = [Math.max(nearest - half, 0), Math.min(nearest + half, length)];
  return first < last ? [[add(from, along, first), add(from, along, last)]] : [];
}

// Where the plane on which coordinate k is `level` cuts a triangle: two points, or none.
function section(corners, k, level) {
  return corners.flatMap((from, i) => {
    const to = corners[(i + 1) % 3];
    return from[k] < level === to[k] < level
      ? []
      : [add(from, add(to, from, -1), (level - from[k]) / (to[k] - from[k]))];
  });
}

function gridOn(facets, region) {
  const { center, reach, spacing } = region;
  const levels = center.map((middle) => multiplesWithin(spacing, middle, reach));
  const segments = [];
  for (const { corners, normal } of facets) {
    // A plane that nearly holds a facet would cut it anywhere.
    for (const k of [0, 1, 2].filter((axis) => Math.abs(normal[axis]) < 0.995)) {
      const along = corners.map((corner) => corner[k]);
      const [low, high] = [Math.min(...along), Math.max(...along)];
      for (const level of levels[k].filter((at) => low < at && at <= high)) {
        segments.push(...clipToBall(section(corners, k, level), region));
      }
    }
  }
  return segments;
}

export class Tank {
  constructor(picture) {
    this.corners = pointsOf(picture, picture.nodes);
    this.whole = { center: picture.center, reach: 1.01 * picture.radius, whole: true };
    const facets = facetsOf(this.corners, picture.triangles);
    const fine = halvesOf(pointsOf(picture, picture.quads));
    this.fromAfar = { facets, edges: edgesOf(facets) };
    this.fromNearby = fine.length ? { facets: fine, edges: [] } : this.fromAfar;
  }

  tint({ pen, project }, facets) {
    pen.beginPath();
    for (const { corners } of facets) {
      corners.map(project).forEach(([x, y], k) => (k ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    }
    pen.fillStyle = TANK_FILL;
    pen.fill();
  }

  // Draws what lies in front of the fluid, or else what lies behind it, within the region.
  draw(view, region, inFront) {
    const { pen, camera, project } = view;
    const faces = (normal) => dot(normal, camera[2]) > 1e-9;
    const stroke = (segments, color, width) => (
      strokeSegments(pen, segments.map((ends) => ends.map(project)), color, width));
    const surface = region.whole ? this.fromAfar : this.fromNearby;
    const facets = surface.facets.filter(({ corners, size, normal }) => faces(normal) === inFront &&
      norm(add(corners[0], region.center, -1)) < region.reach + size);
    if (region.whole && !inFront) {
      this.tint(view, facets);
    }
    if (!region.whole || !inFront) {
      pen.globalAlpha = inFront ? 0.7 : 1;
      stroke(gridOn(facets, region), TANK_GRID, 1);
      pen.globalAlpha = 1;
    }
    const edges = surface.edges.filter(({ normals, sharp }) => normals.some(faces) === inFront &&
      (sharp || faces(normals[0]) !== faces(normals[1])));
    stroke(edges.flatMap(({ ends }) => clipToBall(ends, region)), TANK_EDGE, inFront ? 1.3 : 0.7);
  }
}
