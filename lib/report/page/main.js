// Ties the panels together: each input marks what it changes, and the next frame redraws that.
import { isStable } from "./analysis.js";
import { BodyPanel } from "./body.js";
import { cameraAt, element, onTurn } from "./canvas.js";
import { sceneOf } from "./scene.js";
import { drawAbove, drawPaths } from "./plots.js";
import { bindSliders } from "./sliders.js";
import { drawOrbits } from "./sphere.js";
import { surfaceOf } from "./surface.js";
import { showAnalysis, showSteadyFacts } from "./tables.js";
import { TumblePanel } from "./tumble.js";
import { AXES, clamp, dot, multiply, rotationAbout } from "./vector.js";

// With z up, and turned if need be so that the likeliest final orientation is in view.
function firstCamera({ fixedPoints }) {
  const usual = cameraAt(-2.1, 0.45);
  const end = fixedPoints.find(isStable);
  if (!end || dot(usual[2], end.direction) > 0.3) {
    return usual;
  }
  const [x, y, z] = end.direction;
  return cameraAt(Math.atan2(-x, -y) + 0.7, z < -0.3 ? -0.45 : 0.45);
}

class Page {
  constructor(data) {
    this.data = data;
    this.stale = new Set();
    this.bodyCamera = firstCamera(data.analysis);
    this.labAngles = { azimuth: -0.6, elevation: 0.3 };
    const surface = surfaceOf(data.picture);
    this.body = new BodyPanel(data, surface);
    this.tumble = new TumblePanel(data, surface, () => this.mark("tumble"));
    this.offset = bindSliders(() => this.mark("scene", "body", "lab", "tumble"));
    for (const id of ["body", "orbits"]) {
      onTurn(element(id), (right, down) => this.turnBody(right, down));
    }
    for (const id of ["paths", "tumble"]) {
      onTurn(element(id), (right, down) => this.turnLab(right, down));
    }
    window.addEventListener("resize", () => this.mark("body", "lab", "tumble"));
  }

  turnBody(right, down) {
    const turn = multiply(rotationAbout(AXES[1], right), rotationAbout(AXES[0], down));
    this.bodyCamera = multiply(turn, this.bodyCamera);
    this.mark("body");
  }

  turnLab(right, down) {
    this.labAngles.azimuth += right;
    this.labAngles.elevation = clamp(this.labAngles.elevation + down, 0, Math.PI / 2);
    this.mark("lab", "tumble");
  }

  mark(...parts) {
    if (!this.stale.size) {
      requestAnimationFrame(() => this.draw());
    }
    parts.forEach((part) => this.stale.add(part));
  }

  draw(parts = this.stale) {
    this.stale = new Set();
    if (parts.has("scene")) {
      this.scene = sceneOf(this.data, this.offset());
      this.body.load(this.scene.model, this.scene.restingDirection);
      showAnalysis(this.scene.analysis, this.data.tensor);
    }
    if (parts.has("body")) {
      this.body.draw(this.bodyCamera);
      drawOrbits(this.scene, this.bodyCamera);
    }
    if (parts.has("lab")) {
      drawAbove(this.scene.paths);
      drawPaths(this.scene.paths, this.labAngles);
    }
    if (parts.has("tumble")) {
      this.tumble.draw(this.scene, this.labAngles, this.body.top);
    }
  }
}

const report = JSON.parse(element("data").textContent);
showSteadyFacts(report);
new Page(report).draw(new Set(["scene", "body", "lab", "tumble"]));
