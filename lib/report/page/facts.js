// What every page says in words and numbers. Text goes in as text, never as markup.
import { element } from "./canvas.js";
import { formatCount, formatNumber, formatVector, unitsOf } from "./format.js";
import { norm } from "./vector.js";

const METHOD_NAMES = {
  panel: "panels", oseen: "point stokeslets", rpy: "Rotne–Prager–Yamakawa beads",
  regularized: "regularized stokeslets",
};

export const BOUNDARY_NAMES = {
  none: "In endless fluid",
  wall: "Beside a wall",
  free_surface: "Beside a free surface",
  tank: "In a tank",
};

export function append(parent, tag, text = "", className = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  if (className) {
    child.className = className;
  }
  return child;
}

// Leaves out the names that have no value.
export function showList(id, values) {
  for (const [name, value] of Object.entries(values).filter((entry) => entry[1])) {
    append(element(id), "dt", name);
    append(element(id), "dd", value);
  }
}

export function sizeOfMesh({ triangles, vertices, beads }) {
  return triangles
    ? `${formatCount(triangles)} triangles`
    : `${formatCount(vertices)} ${beads ? "beads" : "points"}`;
}

export function showHeading({ version, warnings }, name, subtitle) {
  document.title = name;
  element("title").textContent = name;
  element("subtitle").textContent = subtitle;
  element("version").textContent = version;
  element("warnings").hidden = !warnings.length;
  new Set(warnings).forEach((warning) => append(element("warning-list"), "li", warning));
}

function showBodyHeading(data) {
  const { title, mesh, tensor } = data, name = title || (mesh && mesh.name) || "Mobility report";
  const parts = mesh ? [mesh.name === name ? "" : mesh.name, mesh.format, sizeOfMesh(mesh)] : [];
  if (tensor.method) {
    parts.push(`solved with ${formatCount(tensor.points)} ${METHOD_NAMES[tensor.method]}`);
  }
  showHeading(data, name, parts.filter(Boolean).join(" · ") || "A tensor alone");
}

function unitsSentence({ unit, scale }) {
  if (unit !== null) {
    return "SI units: A in m/(N s), B in 1/(N s), C in 1/(N m s).";
  }
  const length = scale === 1 ? "the file’s unit" : `${formatNumber(1 / scale, 5)} file units`;
  return `With L = ${length} and μ the unit of viscosity, A is in 1/(μ L), ` +
    "B in 1/(μ L²) and C in 1/(μ L³).";
}

function showTensor(tensor, when) {
  const { matrix, errorEstimate } = tensor;
  for (let i = 0; i < 6; i++) {
    const row = append(element("tensor-rows"), "tr");
    append(append(row, "th", i < 3 ? "V" : "Ω"), "sub", "xyz"[i % 3]);
    for (let j = 0; j < 6; j++) {
      const value = matrix[6 * i + j];
      const floor = Math.max(errorEstimate, 1e-12) * Math.sqrt(matrix[7 * i] * matrix[7 * j]);
      const cell = append(row, "td", formatNumber(value, Math.abs(value) < floor ? 2 : 5));
      cell.classList.toggle("coupling", i < 3 !== j < 3);
      cell.classList.toggle("noise", Math.abs(value) < floor);
      cell.title = String(value);
    }
  }
  element("tensor-note").textContent = "(V, Ω) = M (F, τ) with M = [[A, Bᵀ], [B, C]], about the " +
    `reference point, ${when}. B is shaded; gray entries are within the error of zero.`;
  element("units").textContent = `${unitsSentence(tensor)} The reference point is given in the ` +
    "file’s coordinates, and the centers are measured from it.";
}

function showFigures({ tensor, load, picture }) {
  const units = unitsOf(tensor);
  const figure = (value, name) => value !== null && formatNumber(value, 4) + units(name);
  const point = (vector) => formatVector(vector, picture.radius) + units("m");
  const error = tensor.errorEstimate;
  showList("figures", {
    "Error estimate": error === null ? "none" : `${formatNumber(100 * error, 2)}%`,
    "Viscosity": figure(tensor.viscosity, "Pa s"),
    "Force": figure(norm(load.force), "N"),
    "Dipole": norm(load.dipole) > 0 && formatVector(load.dipole, norm(load.dipole)),
    [tensor.radius === null ? "Radius of a like sphere" : "Radius"]: figure(picture.radius, "m"),
    "Volume": figure(tensor.volume, "m³"),
    "Area": figure(tensor.area, "m²"),
    "Reference point":
      tensor.origin[0] !== null && formatVector(tensor.origin, picture.radius / tensor.scale),
    "Center of mobility": point(tensor.centerOfMobility),
    "Center of resistance": point(tensor.centerOfResistance),
  });
}

// `when` says in a few words for which state the tensor holds.
export function showFacts(data, when) {
  showBodyHeading(data);
  showTensor(data.tensor, when);
  showFigures(data);
}
