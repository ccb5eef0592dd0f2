// The panel with the body moving along one of its paths.
import { PATH_COLORS, beginDrawing, element, strokeLine } from "./canvas.js";
import { formatNumber, unitsOf } from "./format.js";
import { Player } from "./player.js";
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
    this.player = new Player(redraw);
    this.start = 0;
    element("next").addEventListener("click", () => {
      this.start = (this.start + 1) % PATH_COLORS.length;
      redraw();
    });
  }

  // top is the traction at the top of the color scale.
  draw({ model, paths, duration }, angles, top) {
    const path = paths[this.start];
    const steps = path.positions.length - 1;
    const share = this.player.advance(Math.max(steps / STEPS_A_SECOND, LEAST_SECONDS));
    const step = Math.min(Math.floor(share * steps), steps - 1);
    const between = (list) => list[step].map((value, k) => (
      value + (share * steps - step) * (list[step + 1][k] - value)));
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
    const time = formatNumber(share * duration) + this.units("s");
    element("clock").textContent = `The body is not to scale. t = ${time}`;
  }
}
