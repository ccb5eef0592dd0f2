// The panel with the body, its traction and its centers.
import {
  INK, beginDrawing, drawArrowhead, drawDot, drawLabel, drawTriad, element, projection, strokeLine,
} from "./canvas.js";
import { formatNumber, unitsOf } from "./format.js";
import { PALETTE, Raster } from "./raster.js";
import { levelsOf, scaleTop, tractionSizes } from "./surface.js";
import { add, scale } from "./vector.js";

const MOBILITY_COLOR = "#e0219a";

function paintScale() {
  const bar = new ImageData(256, 1);
  bar.data.set(bar.data.map((_, i) => (i % 4 === 3 ? 255 : PALETTE[3 * (i >> 2) + (i % 4)])));
  element("scale-bar").getContext("2d").putImageData(bar, 0, 0);
}

function bodyNote(surface, picture) {
  if (!surface.known) {
    return "A tensor has no shape: these are its axes. Drag to turn.";
  }
  const what = picture.simplified ? "Simplified. " : "";
  const color = surface.tractions.length ? "Loaded along the arrow. " : "";
  return `${what}${color}Drag to turn.`;
}

export class BodyPanel {
  constructor(data, surface) {
    this.data = data;
    this.surface = surface;
    this.raster = new Raster();
    this.levels = surface.levels;
    element("body-note").textContent = bodyNote(surface, data.picture);
    element("scale").hidden = !surface.tractions.length;
    element("scale-name").textContent = data.picture.perNode ? "Force on a node" : "Traction";
    paintScale();
  }

  // Colors the body for a load along `direction`.
  load(model, direction) {
    this.model = model;
    this.direction = direction;
    if (this.surface.tractions.length) {
      const sizes = tractionSizes(this.surface, model, direction);
      const units = unitsOf(this.data.tensor)(this.data.picture.perNode ? "N" : "Pa");
      this.top = scaleTop(sizes);
      this.levels = levelsOf(sizes, this.top);
      element("scale-top").textContent = formatNumber(this.top) + units;
    }
  }

  draw(camera) {
    const view = beginDrawing(element("body"));
    const { pen, width, height } = view;
    const { picture, tensor } = this.data;
    const radius = 0.44 * Math.min(width, height);
    const project = projection(camera, width / 2, height / 2, radius);
    const inRadii = (point) => scale(add(point, picture.center, -1), 1 / picture.radius);
    this.raster.draw(pen, this.surface, this.levels, camera, project([0, 0, 0]), radius);
    drawTriad(view, camera);

    const mass = inRadii(this.model.forceCenter || picture.center);
    const [tail, tip] = [0, 0.85].map((s) => project(add(mass, this.direction, s)));
    const beyond = [tip[0], tip[1] + (tip[1] < tail[1] ? -16 : 16)];
    strokeLine(pen, [tail, tip], "rgba(255, 255, 255, 0.7)", 4);
    strokeLine(pen, [tail, tip], INK, 1.6);
    drawArrowhead(pen, tail, tip, INK, 7);
    drawLabel(pen, this.model.force > 0 ? "force" : "field", beyond, "center", INK);
    drawDot(pen, project(inRadii(tensor.centerOfMobility)), 7.5, MOBILITY_COLOR);
    if (this.model.forceCenter) {
      drawDot(pen, tail, 4.2, INK);
    }
  }
}
