// What the page on a scene says in words and numbers.
import { element } from "./canvas.js";
import { BOUNDARY_NAMES, append, showHeading, showList, sizeOfMesh } from "./facts.js";
import { formatCount, formatNumber, formatRound, formatVector, unitsOf } from "./format.js";
import { MOST_TRAILS } from "./scene_view.js";
import { add, norm } from "./vector.js";

const LISTED_SHAPES = 8;
const LISTED_BODIES = 100;

const lastOf = (list) => list[list.length - 1];
const counted = (count, one, many) => `${formatCount(count)} ${count === 1 ? one : many}`;
const shapeName = ({ shapes }, shape) => shapes[shape].mesh.name || `shape ${shape}`;

function sceneSummary({ scene, frames }, { means, spreads }) {
  const units = unitsOf(scene), length = (value) => formatNumber(value) + units("m");
  const moved = `At t = ${formatNumber(lastOf(frames.times))}${units("s")} the bodies’ mean ` +
    `position is ${length(norm(add(lastOf(means), means[0], -1)))} from its start.`;
  const [first, last] = [spreads[0], lastOf(spreads)].map(length);
  return first === last ? moved : `${moved} Their spread goes from ${first} to ${last}.`;
}

function framesNote({ frames, bodies, shapes, tank }) {
  const kept = frames.times.length;
  return [
    "To scale; a body too small to see is a dot.",
    kept < frames.rows && `It shows ${formatCount(kept)} of ${formatCount(frames.rows)} frames.`,
    bodies.shapes.length > MOST_TRAILS && "Only some bodies have trails.",
    shapes.some(({ picture }) => picture && picture.simplified) && "Shapes are simplified.",
    tank && tank.simplified && "The tank is simplified.",
    "Drag to turn.",
  ].filter(Boolean).join(" ");
}

function showSceneFigures({ scene, placement, bodies, frames }) {
  const units = unitsOf(scene), { normal, tank } = placement;
  const howMany = (list) => list.some(Boolean) && formatCount(list.filter(Boolean).length);
  showList("figures", {
    "Tolerance": `${formatRound(100 * scene.tolerance)}%${scene.inexact ? ", missed" : ""}`,
    "Viscosity": formatNumber(scene.viscosity, 4) + units("Pa s"),
    "Duration": formatNumber(lastOf(frames.times) - frames.times[0], 4) + units("s"),
    "Joints": howMany(bodies.joints),
    "Held still": howMany(bodies.fixed),
    "Swimmers": howMany(bodies.swims),
    "Ambient flow": scene.sheared && "linear",
    "Plane’s normal": normal[0] !== null && formatVector(normal, 1),
    "Tank": tank,
  });
}

function showShapes(data, used) {
  for (const shape of used.slice(0, LISTED_SHAPES)) {
    const { mesh, picture, curved } = data.shapes[shape];
    const count = data.bodies.shapes.filter((own) => own === shape).length;
    const radius = formatNumber(picture.radius) + unitsOf(data.scene)("m");
    showList("shapes", {
      [`${formatCount(count)} ×`]:
        `${shapeName(data, shape)}, radius ${radius}, ${curved ? "curved" : sizeOfMesh(mesh)}`,
    });
  }
  const more = used.length - LISTED_SHAPES;
  showList("shapes", { and: more > 0 && `${formatCount(more)} more` });
}

export function showSceneFacts(data, history) {
  const used = [...new Set(data.bodies.shapes)], si = data.scene.unit !== null;
  showHeading(data, data.title || "Scene report",
    `${counted(data.bodies.shapes.length, "body", "bodies")} of ` +
    counted(used.length, "shape", "shapes"));
  element("badge").textContent = BOUNDARY_NAMES[data.placement.boundary];
  element("verdict").textContent = sceneSummary(data, history);
  element("overview-note").textContent = framesNote(data);
  element("speed-title").append(si ? ", m/s" : "");
  element("spread-title").append(si ? ", m" : "");
  element("table-note").textContent = `In the lab’s axes${si ? " and SI units" : ""}; positions ` +
    "are those of the reference points. Press a body’s number to follow it.";
  showSceneFigures(data);
  showShapes(data, used);
}

function kindOf({ joints, parents, fixed, swims }, body) {
  return [
    fixed[body] && "held still",
    joints[body] && `${["", "hinge", "motor"][joints[body]]} to ${parents[body]}`,
    swims[body] && "swims",
  ].filter(Boolean).join(", ") || "free";
}

function loadText({ levels, step }, body) {
  const load = levels.slice(3 * body, 3 * body + 3).map((level) => level * step);
  return norm(load) > 0 ? formatVector(load, norm(load)) : "0";
}

// Lists a hundred bodies at a time.
export class BodyTable {
  // follow takes a body's number.
  constructor(data, tracks, follow) {
    Object.assign(this, { data, tracks, follow });
    for (let first = 0; first < tracks.length; first += LISTED_BODIES) {
      const last = Math.min(first + LISTED_BODIES, tracks.length) - 1;
      append(element("listed"), "option", `${first} to ${last}`).value = first;
    }
    element("listed").hidden = tracks.length <= LISTED_BODIES;
    element("listed").addEventListener("change", () => this.list(Number(element("listed").value)));
    this.list(0);
  }

  addRow(body) {
    const { bodies } = this.data, { positions, radius, color } = this.tracks[body];
    const row = append(element("body-rows"), "tr");
    const button = append(append(row, "td"), "button", body);
    button.style.borderLeftColor = color;
    button.addEventListener("click", () => this.follow(body));
    append(row, "td", shapeName(this.data, bodies.shapes[body]), "name");
    [
      kindOf(bodies, body), loadText(bodies.forces, body), loadText(bodies.torques, body),
      formatVector(positions[0], radius), formatVector(lastOf(positions), radius),
      formatNumber(norm(add(lastOf(positions), positions[0], -1))),
    ].forEach((text) => append(row, "td", text));
  }

  list(first) {
    this.first = first;
    element("listed").value = first;
    element("body-rows").textContent = "";
    this.tracks.slice(first, first + LISTED_BODIES).forEach((_, i) => this.addRow(first + i));
    this.mark();
  }

  mark() {
    [...element("body-rows").rows].forEach((row, i) => (
      row.classList.toggle("followed", this.first + i === this.followed)));
  }

  // body may be null.
  showFollowed(body) {
    this.followed = body;
    const first = body === null ? this.first : body - (body % LISTED_BODIES);
    if (first !== this.first) {
      this.list(first);
    }
    this.mark();
  }
}
