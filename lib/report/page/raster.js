// Draws a colored surface with a depth buffer, so that the page needs no graphics card.

const COLOR_STOPS = [
  [44, 62, 145], [36, 130, 178], [62, 184, 160], [176, 216, 104], [255, 226, 92],
];
const MOST_PIXELS = 720;

// 256 colors as red, green and blue in turn.
export const PALETTE = Float32Array.from({ length: 3 * 256 }, (_, i) => {
  const place = (Math.floor(i / 3) / 256) * (COLOR_STOPS.length - 1);
  const stop = Math.floor(place);
  const [from, to] = [COLOR_STOPS[stop][i % 3], COLOR_STOPS[stop + 1][i % 3]];
  return from + (place - stop) * (to - from);
});

// From the upper left, in pixel axes; both sides of a sheet are lit alike.
function brightness(x, y, z) {
  const facing = (-0.35 * x - 0.48 * y + 0.8 * z) * (z < 0 ? -1 : 1);
  return 0.5 + (0.55 * Math.max(facing, 0)) / Math.sqrt(x * x + y * y + z * z);
}

export class Raster {
  constructor() {
    this.canvas = document.createElement("canvas");
    this.width = 0;
    this.height = 0;
  }

  clear(width, height) {
    if (width !== this.width || height !== this.height) {
      Object.assign(this, { width, height });
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      this.depths = new Float32Array(width * height);
    }
    this.image.data.fill(0);
    this.depths.fill(-Infinity);
  }

  plot(pixel, depth, level, light) {
    if (depth > this.depths[pixel]) {
      const bytes = this.image.data;
      const color = 3 * (level | 0);
      this.depths[pixel] = depth;
      bytes[4 * pixel] = light * PALETTE[color];
      bytes[4 * pixel + 1] = light * PALETTE[color + 1];
      bytes[4 * pixel + 2] = light * PALETTE[color + 2];
      bytes[4 * pixel + 3] = 255;
    }
  }

  // a, b and c are nodes of `seen`, which has x, y and depth in pixels.
  fillTriangle(seen, levels, a, b, c) {
    const x = seen[3 * a], y = seen[3 * a + 1], z = seen[3 * a + 2];
    const ux = seen[3 * b] - x, uy = seen[3 * b + 1] - y, uz = seen[3 * b + 2] - z;
    const vx = seen[3 * c] - x, vy = seen[3 * c + 1] - y, vz = seen[3 * c + 2] - z;
    const area = ux * vy - uy * vx;
    const light = brightness(uy * vz - uz * vy, uz * vx - ux * vz, area);
    const left = Math.ceil(Math.max(x + Math.min(0, ux, vx), 0));
    const right = Math.min(x + Math.max(0, ux, vx), this.width - 1);
    const bottom = Math.min(y + Math.max(0, uy, vy), this.height - 1);
    for (let row = Math.ceil(Math.max(y + Math.min(0, uy, vy), 0)); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const u = ((column - x) * vy - (row - y) * vx) / area;
        const v = ((row - y) * ux - (column - x) * uy) / area;
        // The slack closes the cracks where a halved edge meets a whole one.
        if (u >= -2e-3 && v >= -2e-3 && u + v <= 1.002) {
          const level = levels[a] + u * (levels[b] - levels[a]) + v * (levels[c] - levels[a]);
          this.plot(row * this.width + column, z + u * uz + v * vz, level, light);
        }
      }
    }
  }

  fillBall([x, y, z], radius, level) {
    const right = Math.min(x + radius, this.width - 1);
    const bottom = Math.min(y + radius, this.height - 1);
    for (let row = Math.ceil(Math.max(y - radius, 0)); row <= bottom; row++) {
      for (let column = Math.ceil(Math.max(x - radius, 0)); column <= right; column++) {
        const rise = Math.sqrt(radius * radius - (column - x) ** 2 - (row - y) ** 2);
        if (rise > 0) {
          const light = brightness(column - x, row - y, rise);
          this.plot(row * this.width + column, z + rise, level, light);
        }
      }
    }
  }

  // Gives the nodes as seen, with their origin at `center`, which is in pixels.
  fillSurface({ nodes, triangles }, levels, camera, center, pixels) {
    const seen = new Float32Array(nodes.length);
    for (let i = 0; i < nodes.length; i += 3) {
      for (let k = 0; k < 3; k++) {
        const row = camera[k];
        const along = row[0] * nodes[i] + row[1] * nodes[i + 1] + row[2] * nodes[i + 2];
        seen[i + k] = center[k] + (k === 1 ? -pixels : pixels) * along;
      }
    }
    for (let i = 0; i < triangles.length; i += 3) {
      this.fillTriangle(seen, levels, triangles[i], triangles[i + 1], triangles[i + 2]);
    }
    return seen;
  }

  // The box is left, top, width and height.
  show(pen, box) {
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    pen.drawImage(this.canvas, ...box);
  }

  // Draws nodes within the unit sphere, which covers `radius` about (x, y). A node's level, from 0
  // to 255, picks its color. With no triangles the nodes are balls.
  draw(pen, surface, levels, camera, [x, y], radius) {
    const count = surface.nodes.length / 3;
    const ball = surface.triangles.length ? 0 : Math.min(0.12, 1.3 / Math.sqrt(count));
    const reach = 1.02 + ball, size = Math.min(Math.round(4 * reach * radius), MOST_PIXELS);
    const half = size / 2, pixels = half / reach, side = 2 * reach * radius;
    this.clear(size, size);
    const seen = this.fillSurface(surface, levels, camera, [half, half, half], pixels);
    for (let node = 0; ball > 0 && node < levels.length; node++) {
      this.fillBall(seen.subarray(3 * node), ball * pixels, levels[node]);
    }
    this.show(pen, [x - side / 2, y - side / 2, side, side]);
  }
}
