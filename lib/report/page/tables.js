// What the page on a steady load says in words and numbers.
import { isStable } from "./analysis.js";
import { element } from "./canvas.js";
import { append, showFacts } from "./facts.js";
import { formatDirection, formatNumber, unitsOf } from "./format.js";
import { norm } from "./vector.js";

function showLoadWords({ load, tensor }) {
  const [forced, polar] = [norm(load.force) > 0, norm(load.dipole) > 0];
  const tracked = polar ? "reference point" : "center of mass";
  element("above-note").textContent = `Of the ${tracked}, from six orientations, in radii.`;
  element("spin-head").textContent = `Spin${tensor.unit === null ? "" : ", rad/s"}`;
  element("speed-head").textContent = `Speed${tensor.unit === null ? "" : ", m/s"}`;
  element("mass-key").hidden = !forced;
  if (!forced) {
    element("orbits-title").textContent = "Orbits of the field direction";
    element("offset-title").textContent = "Change the dipole";
    element("offset-note").textContent = "Along the file’s axes, in percent of the dipole’s size.";
  } else if (polar) {
    element("mass-key").textContent = "center of mass, less buoyancy";
  }
  if (forced && tensor.unit !== null) {
    element("offset-note").append(" With buoyancy, this moves the point where the net force acts.");
  }
}

export function showSteadyFacts(data) {
  showFacts(data, "before the sliders");
  showLoadWords(data);
}

function badgeOf({ verdict, uncertain, fixedPoints, cycles }) {
  const ends = [...fixedPoints, ...cycles].filter(isStable).length;
  const name = {
    no_rotation: "No rotation",
    closed_orbits: "Closed orbits",
    attractors: ["", "One final motion", "Two final motions", "Three final motions"][ends] ||
      "Attractors",
  }[verdict];
  const doubt = verdict === "attractors" ? ", but uncertain" : ", within the error";
  return uncertain ? name + doubt : name;
}

export function showAnalysis(analysis, tensor) {
  element("badge").textContent = badgeOf(analysis);
  element("outcome").textContent = badgeOf(analysis);
  element("verdict").textContent = analysis.summary;
  element("steady").hidden = !analysis.fixedPoints.length;
  element("steady-rows").textContent = "";
  const fastest = Math.max(...analysis.fixedPoints.map(({ spin }) => Math.abs(spin)));
  for (const { stability, direction, spin, settlingSpeed } of analysis.fixedPoints) {
    const row = append(element("steady-rows"), "tr");
    append(row, "td", stability, stability);
    append(row, "td", formatDirection(direction));
    append(row, "td", formatNumber(Math.abs(spin) > 1e-9 * fastest ? spin : 0));
    append(row, "td", formatNumber(settlingSpeed));
  }
  element("cycles").textContent = "";
  for (const { stability, period } of analysis.cycles) {
    const time = formatNumber(period) + unitsOf(tensor)("s");
    append(element("cycles"), "li", `Limit cycle, ${stability}, with a period of ${time}`);
  }
}
