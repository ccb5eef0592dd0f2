// The sliders that move the center of mass, each with a box for typing its value.
import { element } from "./canvas.js";
import { clamp } from "./vector.js";

const MOST_PERCENT = 1000;

// Calls change whenever the offset does, and returns a function that gives it, as a share.
export function bindSliders(change) {
  const pairs = [..."xyz"].map((axis) => (
    { slider: element(`slider-${axis}`), box: element(`offset-${axis}`) }));
  const percentIn = (box) => clamp(box.valueAsNumber || 0, -MOST_PERCENT, MOST_PERCENT);
  const follow = () => {
    const range = Number(element("range").value);
    for (const { slider, box } of pairs) {
      Object.assign(slider, { min: -range, max: range, step: range / 100 });
      slider.value = percentIn(box);
    }
  };
  for (const { slider, box } of pairs) {
    slider.addEventListener("input", () => {
      box.value = slider.value;
      change();
    });
    box.addEventListener("input", () => {
      follow();
      change();
    });
  }
  element("range").addEventListener("change", follow);
  element("reset").addEventListener("click", () => {
    for (const { box } of pairs) {
      box.value = 0;
    }
    follow();
    change();
  });
  // A browser may have restored the range from an earlier visit.
  follow();
  return () => pairs.map(({ box }) => percentIn(box) / 100);
}
