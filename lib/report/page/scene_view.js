// A view of many bodies. They share one depth buffer, so that links and neighbors hide each other.
import { element } from "./canvas.js";
import { LabView, drawBodyAxes, drawShadow, drawTrail } from "./lab.js";
import { multiply } from "./vector.js";

export const MOST_TRAILS = 24;
const MOST_SHADOWS = 4;

// In pixels of the page: a body of less radius is drawn as a ball, or by its coarse surface.
const BALL_RADIUS = 2.5;
const COARSE_RADIUS = 16;

// The raster is twice as fine as the page while it has fewer pixels than this.
const MOST_RASTER_PIXELS = 7e5;

// Left, top, width and height of the part of the view that holds these disks.
function boxAround(disks, view) {
  const [across, down] = [view.width, view.height].map((size, k) => {
    const low = disks.reduce((least, { at, radius }) => Math.min(least, at[k] - radius), size);
    const high = disks.reduce((most, { at, radius }) => Math.max(most, at[k] + radius), 0);
    const first = Math.max(Math.floor(low) - 1, 0);
    return [first, Math.min(Math.ceil(high) + 1, size) - first];
  });
  return [across[0], down[0], across[1], down[1]];
}

export class SceneView extends LabView {
  // Of evenly many bodies and the one that is followed, whose number the page sets.
  drawPaths(view, bodies) {
    const some = (most) => bodies.filter((_, i) => (
      i % Math.ceil(bodies.length / most) === 0 || i === this.followed));
    if (!element("trails").checked) {
      return;
    }
    if (this.boundary && this.boundary.footOf) {
      some(MOST_SHADOWS).forEach((body) => drawShadow(view, this.boundary, ...body));
    }
    some(MOST_TRAILS).forEach(([track, pose]) => drawTrail(view, track, pose, track.color));
  }

  fillBody(view, { track, pose, at, radius }, [left, top], density) {
    const center = [at[0] - left, at[1] - top, at[2] * view.pixels].map((part) => density * part);
    if (radius <= BALL_RADIUS) {
      this.raster.fillBall(center, density * radius, track.level);
      return;
    }
    const surface = (radius < COARSE_RADIUS && track.coarse) || track.surface;
    this.raster.fillSurface(surface, surface.levels.fill(track.level),
      multiply(view.camera, pose.rotation), center, density * radius);
  }

  fillBodies(view, bodies) {
    const disks = bodies.map(([track, pose]) => {
      const radius = Math.max(track.radius * view.pixels, BALL_RADIUS);
      return { track, pose, radius, at: view.project(pose.center) };
    }).filter(({ at: [x, y], radius }) => (
      Math.min(x, y, view.width - x, view.height - y) > -radius));
    if (!disks.length) {
      return;
    }
    const box = boxAround(disks, view), [width, height] = box.slice(2);
    const density = 4 * width * height < MOST_RASTER_PIXELS * devicePixelRatio ** 2 ? 2 : 1;
    this.raster.clear(density * width, density * height);
    disks.forEach((disk) => this.fillBody(view, disk, box, density));
    this.raster.show(view.pen, box);
  }

  drawBodies(view, bodies) {
    const followed = bodies[this.followed];
    const withAxes = followed && followed[0].radius * view.pixels > COARSE_RADIUS;
    if (withAxes) {
      drawBodyAxes(view, ...followed, false);
    }
    this.fillBodies(view, bodies);
    if (withAxes) {
      drawBodyAxes(view, ...followed, true);
    }
  }
}
