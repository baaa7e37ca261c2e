// A slider of whole numbers that reports while it is dragged. Streamlit's own waits for the release.

import { LiveEdits } from "./live.js";

/** @typedef {{ label: string, value: number, low: number, high: number }} Slider */

/** @type {WeakMap<ParentNode, LiveEdits>} */
const editsOf = new WeakMap();

/** @param {import("./live.js").Mounted<Slider>} mounted */
export default function ({ parentElement, data: { screen, answered }, setTriggerValue }) {
  const input = /** @type {HTMLInputElement} */ (parentElement.querySelector("input"));
  const [label, shown] = parentElement.querySelectorAll("span");
  const edits = editsOf.get(parentElement) ?? new LiveEdits(answered);
  editsOf.set(parentElement, edits);
  edits.receive(answered, setTriggerValue);

  const showValue = () => (shown.textContent = input.valueAsNumber.toLocaleString("en-US"));
  label.textContent = input.ariaLabel = screen.label;
  if (edits.isCurrent) {
    Object.assign(input, { min: screen.low, max: screen.high, value: screen.value });
    showValue();
  }
  input.oninput = () => {
    showValue();
    edits.change({ value: input.valueAsNumber });
  };
  const finish = () => edits.gesture === null || edits.finish({ value: input.valueAsNumber });
  // A drag that ends where it began sends no "change".
  input.onchange = input.onpointerup = input.onblur = finish;
  return () => setTimeout(() => input.isConnected || edits.stop(), 100);
}
