// Numbers and units as text.

export function formatNumber(value, digits = 3) {
  if (value === null || !Number.isFinite(value)) {
    return "—";
  }
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  const text = plain ? String(Number(value.toPrecision(digits))) : value.toExponential(digits - 1);
  return text.replace("e+", "e").replace(/-/g, "−");
}

// For round numbers, which need no zeros before an exponent.
export const formatRound = (value) => formatNumber(value).replace(/\.?0+e/, "e");

// Rounded to about a thousandth of `size`.
export function formatVector(vector, size) {
  const step = 10 ** Math.floor(Math.log10(size) - 3);
  const parts = vector.map((part) => {
    const steps = Math.round(part / step);
    return formatNumber(steps * step, Math.min(String(Math.abs(steps)).length, 7));
  });
  return `(${parts.join(", ")})`;
}

export function formatDirection(direction) {
  const part = (value) => (Math.round(100 * value) / 100 + 0).toFixed(2).replace("-", "−");
  return direction.map(part).join(", ");
}

export const formatCount = (count) => count.toLocaleString("en-US");

// The smallest of 1, 2 and 5 times a power of ten that is no less than the value.
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= value * (1 - 1e-9));
}

export function multiplesWithin(step, middle, half) {
  const first = Math.ceil((middle - half) / step), last = Math.floor((middle + half) / step);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

export const ticksAbout = (middle, half) => multiplesWithin(roundUp(half / 3.5), middle, half);

// A function that gives " m/s" for "m/s" if the tensor is in SI, and else nothing.
export const unitsOf = (tensor) => (name) => (tensor.unit === null ? "" : ` ${name}`);
