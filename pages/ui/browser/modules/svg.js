// Drawing in SVG: elements, linear scales and axis ticks.

/** @typedef {{ width: number, height: number }} Size */
/** @typedef {{ (value: number): number, invert: (pixel: number) => number }} Scale */

/**
 * Append an SVG element. Its text is never read as markup.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} [attributes]
 * @param {string} [text]
 */
export function draw(parent, tag, attributes = {}, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  setAttributes(node, attributes);
  if (text !== undefined) node.textContent = text;
  return node;
}

/**
 * An HTML element, for the text beside a drawing.
 * @param {string} tag
 * @param {string} className
 * @param {string} [textContent]
 */
export function element(tag, className, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/**
 * A policy's name beside its bar. Pointing at it, or focusing it, shows `about`.
 * @param {string} name
 * @param {string} about
 */
export function policyName(name, about) {
  const label = Object.assign(element("b", "name", name), { tabIndex: 0 });
  label.dataset.about = about;
  return label;
}

/**
 * @param {Element} node
 * @param {Record<string, string | number>} attributes
 */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node.getAttribute(name) !== String(value)) node.setAttribute(name, String(value));
  }
}

/**
 * @param {number[]} values The first and last value of an axis.
 * @param {number[]} pixels Where those two are drawn.
 * @returns {Scale}
 */
export function scale([first, last], [from, to]) {
  const slope = (to - from) / (last - first || 1);
  const invert = (/** @type {number} */ pixel) => first + (pixel - from) / slope;
  return Object.assign((/** @type {number} */ value) => from + (value - first) * slope, { invert });
}

/**
 * Round numbers between two ends, at most about `most` of them.
 * @param {number[]} ends
 * @param {number} most
 */
export function ticks([first, last], most) {
  const rough = (last - first) / Math.max(most, 1);
  if (!(rough > 0)) return [first];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  const start = Math.ceil(first / step - 1e-9);
  return Array.from({ length: Math.floor(last / step + 1e-9) - start + 1 }, (_, index) => (start + index) * step + 0);
}

/**
 * @param {number[]} xs
 * @param {number[]} ys
 */
export function points(xs, ys) {
  return xs.map((x, index) => `${x.toFixed(1)},${ys[index].toFixed(1)}`).join(" ");
}

export const formatNumber = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 8 }).format;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}

/**
 * @param {number} value
 * @param {number} step
 */
export function roundTo(value, step) {
  return tidy(Math.round(value / step) * step);
}

/**
 * Without the noise of binary fractions.
 * @param {number} value
 */
export function tidy(value) {
  return Number(value.toPrecision(12));
}

/**
 * Heights for labels, as near to `wanted` as they can be while `spacing` apart and above `bottom`.
 * @param {number[]} wanted
 * @param {number} spacing
 * @param {number} top
 * @param {number} bottom
 */
export function spreadOut(wanted, spacing, top, bottom) {
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  const placed = [...wanted];
  let limit = top;
  for (const index of order) limit = (placed[index] = Math.max(placed[index], limit)) + spacing;
  limit = bottom;
  for (const index of order.reverse()) limit = (placed[index] = Math.min(placed[index], limit)) - spacing;
  return placed;
}
