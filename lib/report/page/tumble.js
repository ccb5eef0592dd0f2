// The panel with the body moving along one of its paths.
import { PATH_COLORS, beginDrawing, element, strokeLine } from "./canvas.js";
import { formatNumber, unitsOf } from "./format.js";
import { drawBox } from "./plots.js";
import { Raster } from "./raster.js";
import { levelsOf, tractionSizes } from "./surface.js";
import { multiply, rotationOf, scale } from "./vector.js";

// Steps of a path that pass in a second, and the fewest seconds that a path takes.
const STEPS_A_SECOND = 20;
const LEAST_SECONDS = 8;

export class TumblePanel {
  // redraw asks for a call of draw at the next frame.
  constructor(data, surface, redraw) {
    this.units = unitsOf(data.tensor);
    this.surface = surface;
    this.raster = new Raster();
    this.share = 0;
    this.start = 0;
    this.playedAt = null;
    this.redraw = redraw;
    element("play").addEventListener("click", () => this.setPlaying(this.playedAt === null));
    element("time").addEventListener("input", (event) => {
      this.share = Number(event.target.value);
      this.setPlaying(false);
    });
    element("next").addEventListener("click", () => {
      this.start = (this.start + 1) % PATH_COLORS.length;
      redraw();
    });
  }

  setPlaying(playing) {
    this.playedAt = playing ? performance.now() : null;
    element("play").textContent = playing ? "Pause" : "Play";
    this.redraw();
  }

  advance(steps) {
    const now = performance.now();
    const seconds = Math.min((now - this.playedAt) / 1000, 0.25);
    this.share = (this.share + seconds / Math.max(steps / STEPS_A_SECOND, LEAST_SECONDS)) % 1;
    this.playedAt = now;
    element("time").value = this.share;
    this.redraw();
  }

  // top is the traction at the top of the color scale.
  draw({ model, paths, duration }, angles, top) {
    const path = paths[this.start];
    const steps = path.positions.length - 1;
    if (this.playedAt !== null) {
      this.advance(steps);
    }
    const step = Math.min(Math.floor(this.share * steps), steps - 1);
    const between = (list) => list[step].map((value, k) => (
      value + (this.share * steps - step) * (list[step + 1][k] - value)));
    const view = beginDrawing(element("tumble"));
    const { camera, place } = drawBox(view, [path], angles, 0.8);
    const trail = path.positions.map(place), here = place(between(path.positions));
    strokeLine(view.pen, trail, `${PATH_COLORS[this.start]}40`, 1.2);
    strokeLine(view.pen, [...trail.slice(0, step + 1), here], PATH_COLORS[this.start], 1.8);

    const { surface } = this;
    const rotation = rotationOf(between(path.orientations));
    const levels = surface.tractions.length
      ? levelsOf(tractionSizes(surface, model, scale(rotation[2], -1)), top)
      : surface.levels;
    const radius = 0.21 * view.height;
    this.raster.draw(view.pen, surface, levels, multiply(camera, rotation), here, radius);
    const time = formatNumber(this.share * duration) + this.units("s");
    element("clock").textContent = `The body is not to scale. t = ${time}`;
  }
}
