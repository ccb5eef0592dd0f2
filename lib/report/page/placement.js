// What the page on a path says in words and numbers.
import { element } from "./canvas.js";
import { BOUNDARY_NAMES, showFacts, showList } from "./facts.js";
import { formatCount, formatNumber, formatVector, unitsOf } from "./format.js";
import { add, norm } from "./vector.js";

const positionIn = ({ states }, row) => states.slice(7 * row, 7 * row + 3);

function gapSummary(gaps, units) {
  const [first, last, least, most] = [
    gaps[0], gaps[gaps.length - 1], Math.min(...gaps), Math.max(...gaps),
  ].map((gap) => formatNumber(gap) + units("m"));
  if (least === most) {
    return `Its gap stays at ${first}.`;
  }
  const between = least === first || least === last ? "" : `, and is ${least} at its least`;
  return `Its gap goes from ${first} to ${last}${between}.`;
}

function pathSummary({ path, placement, tensor }) {
  const units = unitsOf(tensor), last = path.times.length - 1;
  const way = norm(add(positionIn(path, last), positionIn(path, 0), -1));
  const moved = `At t = ${formatNumber(path.times[last])}${units("s")} the body is ` +
    `${formatNumber(way)}${units("m")} from its start.`;
  return placement.boundary === "none" ? moved : `${moved} ${gapSummary(path.gaps, units)}`;
}

function showStart({ path, placement, tensor, picture }) {
  const units = unitsOf(tensor);
  const figure = (value, name) => value !== null && formatNumber(value, 4) + units(name);
  const { boundary, normal, tankLower, tankUpper, speedRatios } = placement;
  const sides = () => add(tankUpper, tankLower, -1).map((side) => formatNumber(side));
  showList("start", {
    "Position": formatVector(positionIn(path, 0), picture.radius) + units("m"),
    "Orientation": formatVector(path.states.slice(3, 7), 1),
    "Gap": figure(placement.gap, "m"),
    "Plane’s normal": normal[0] !== null && formatVector(normal, 1),
    "Tank": placement.tank,
    "Tank’s size": boundary === "tank" && sides().join(" × ") + units("m"),
    "Mobility along it": figure(placement.parallelMobility, "m/(N s)"),
    "Mobility across it": figure(placement.normalMobility, "m/(N s)"),
  });
  element("ratios-title").hidden = boundary === "none";
  speedRatios.forEach((ratio, k) => showList("ratios", {
    [`Under a force along ${"xyz"[k]}`]: boundary !== "none" && ratio.toFixed(4),
  }));
}

function showPlotWords({ path, placement, tensor }) {
  const bounded = placement.boundary !== "none", si = tensor.unit !== null;
  element("gap-card").hidden = !bounded;
  element("speed-card").classList.toggle("wide", !bounded);
  element("gap-title").append(si ? ", m" : "");
  element("speed-title").append(si ? ", m/s" : "");
  element("speed-note").textContent = path.brownian
    ? "Distance over time between rows, which for a Brownian path depends on their interval."
    : "Of the reference point, between one row and the next.";
  element("limits").textContent = bounded
    ? "This page has no orbits, verdict or sliders for the center of mass: they need a tensor " +
      "that holds everywhere, and this one changes along the path."
    : "This page plays one path. The report on a steady load has the orbits and the verdict.";
}

function overviewNote({ path, tank }) {
  const kept = path.times.length;
  return [
    "To scale; a body too small to see is a dot.",
    kept < path.rows && `It shows ${formatCount(kept)} of ${formatCount(path.rows)} rows.`,
    tank && tank.simplified && "The tank is simplified.",
    "Drag to turn.",
  ].filter(Boolean).join(" ");
}

export function showPathFacts(data) {
  showFacts(data, "in the lab’s axes, at the start");
  element("badge").textContent = BOUNDARY_NAMES[data.placement.boundary];
  element("verdict").textContent = pathSummary(data);
  element("overview-note").textContent = overviewNote(data);
  showStart(data);
  showPlotWords(data);
}
