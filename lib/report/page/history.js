// A plot of one quantity against time, with a cursor that can be dragged.
import {
  BOX_EDGE, GRID, INK, PATH_COLORS, beginDrawing, drawDot, drawLabel, strokeLine,
} from "./canvas.js";
import { formatNumber, formatRound, multiplesWithin, roundUp } from "./format.js";
import { locate } from "./track.js";
import { clamp } from "./vector.js";

const MARGINS = { left: 54, right: 16, top: 8, bottom: 36 };

// Values that span more than this ratio may get a logarithmic axis.
const WIDEST_LINEAR = 30;

// An axis has ticks, and gives a value's share of its length.
function linearAxis(least, span, ticks) {
  return {
    ticks: multiplesWithin(roundUp(span / ticks), least + span / 2, span / 2),
    share: (value) => (value - least) / span,
  };
}

function logarithmicAxis(least, most) {
  const [low, high] = [Math.log10(least) - 0.15, Math.log10(most) + 0.15];
  const powers = multiplesWithin(Math.ceil((high - low) / 6), (low + high) / 2, (high - low) / 2);
  return {
    ticks: powers.map((power) => 10 ** power),
    share: (value) => (Math.log10(value) - low) / (high - low),
  };
}

function axisFor(values, logarithmic) {
  const [least, most] = [Math.min(...values), Math.max(0, ...values)];
  return logarithmic && least > 0 && most > WIDEST_LINEAR * least
    ? logarithmicAxis(least, most)
    : linearAxis(0, 1.08 * most || 1, 6);
}

export class HistoryPlot {
  // seek takes the share of the duration that is pointed at.
  constructor(canvas, { times, values, start, duration, logarithmic, timeLabel }, seek) {
    Object.assign(this, { canvas, times, values, start, duration, timeLabel });
    this.across = linearAxis(start, duration || 1, 5);
    this.up = axisFor(values, logarithmic);
    const point = (event) => {
      const span = canvas.clientWidth - MARGINS.left - MARGINS.right;
      seek(clamp((event.offsetX - MARGINS.left) / span, 0, 1));
    };
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      point(event);
    });
    canvas.addEventListener("pointermove", (event) => (
      canvas.hasPointerCapture(event.pointerId) && point(event)));
  }

  valueAt(time) {
    const { row, next, share } = locate(this.times, time);
    return this.values[row] + share * (this.values[next] - this.values[row]);
  }

  drawAxes(pen, { left, right, top, bottom, x, y }) {
    for (const tick of this.across.ticks) {
      strokeLine(pen, [[x(tick), top], [x(tick), bottom]], GRID);
      drawLabel(pen, formatRound(tick), [x(tick), bottom + 12]);
    }
    for (const tick of this.up.ticks) {
      strokeLine(pen, [[left, y(tick)], [right, y(tick)]], GRID);
      drawLabel(pen, formatRound(tick), [left - 6, y(tick)], "right");
    }
    strokeLine(pen, [[left, top], [left, bottom], [right, bottom]], BOX_EDGE);
    drawLabel(pen, this.timeLabel, [(left + right) / 2, bottom + 28]);
  }

  draw(time) {
    const { pen, width, height } = beginDrawing(this.canvas);
    const { left, top } = MARGINS, right = width - MARGINS.right, bottom = height - MARGINS.bottom;
    const x = (at) => left + (right - left) * this.across.share(at);
    const y = (value) => bottom + (top - bottom) * this.up.share(value);
    this.drawAxes(pen, { left, right, top, bottom, x, y });
    if (!this.values.length) {
      return;
    }
    const place = (at) => [x(at), y(this.valueAt(at))];
    const times = [this.start, ...this.times, this.start + this.duration];
    strokeLine(pen, times.map(place), PATH_COLORS[0], 1.6);
    const [cursor, level] = place(time), side = cursor > (left + right) / 2 ? -1 : 1;
    strokeLine(pen, [[cursor, top], [cursor, bottom]], `${INK}50`);
    drawDot(pen, [cursor, level], 4, INK);
    // The label keeps clear of the curve, and within the plot.
    const rises = place(time + 0.05 * side * this.duration)[1] < level;
    const below = level < top + 20 || (rises && level < bottom - 20);
    const beside = [cursor + 8 * side, level + (below ? 12 : -12)];
    drawLabel(pen, formatNumber(this.valueAt(time)), beside, side < 0 ? "right" : "left", INK);
  }
}
