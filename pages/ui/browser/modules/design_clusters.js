// Designed clusters on the chart of values, with handles for their edges, weights and thinness.

import { relativeHeight, totalMass } from "./problem.js";
import { clamp, draw, formatNumber, points, roundTo, tidy } from "./svg.js";

/** @import { Handle } from "./handles.js" */
/** @import { Cluster, Interval } from "./problem.js" */
/** @import { Scale } from "./svg.js" */
/** @typedef {{ x: Scale, base: number, top: number, span: number[], step: number }} Frame */

const OUTLINE_POINTS = 61;
const MOST_THINNESS = 5;
const THINNESS_STEP = 0.25;
const LEAST_HANDLE_HEIGHT = 56; // pixels, so that a low cluster's corners can still be dragged
const SIDES = /** @type {const} */ ([["low", "lower", 1], ["high", "upper", -1]]);

/**
 * A single value has no density, so it is drawn as tall as a cluster a tenth of the axis wide.
 * @param {Cluster} cluster
 * @param {number[]} span
 */
export function peakDensity({ low, high, mass, beta_low, beta_high }, [start, end]) {
  if (low === high) return mass / ((end - start) / 10);
  const rising = beta_high ? beta_low / (beta_low + beta_high) : 1;
  return mass / ((high - low) * (rising / (beta_low + 1) + (1 - rising) / (beta_high + 1)));
}

/**
 * @param {SVGElement} picture
 * @param {Cluster} cluster
 * @param {number} height Of its peak, in pixels.
 * @param {Frame} frame
 * @param {number[]} types The separate values, if only those are allowed.
 */
export function drawCluster(picture, cluster, height, { x, base }, types) {
  const { low, high } = cluster;
  const y = (/** @type {number} */ value) => base - height * relativeHeight(cluster, value);
  const values = Array.from({ length: OUTLINE_POINTS }, (_, index) => low + ((high - low) * index) / (OUTLINE_POINTS - 1));
  const outline = points([low, ...values, high].map(x), [base, ...values.map(y), base]);
  draw(picture, "polygon", { class: types.length ? "cluster hollow" : "cluster", points: outline });
  for (const value of low === high ? [low] : types.filter((each) => low <= each && each <= high)) {
    draw(picture, "line", { class: "stem", x1: x(value), x2: x(value), y1: base, y2: y(value) });
  }
}

/**
 * The handles of an interval's edges. An edge stops at its neighbour, and the interval keeps some width.
 * @param {Interval[]} intervals
 * @param {number} index
 * @param {string} name
 * @param {Frame} frame
 * @param {(() => void) | undefined} remove
 * @returns {Handle[]}
 */
export function edgeHandles(intervals, index, name, { x, base, span, step }, remove) {
  const [before, interval, after] = [intervals[index - 1], intervals[index], intervals[index + 1]];
  const isPoint = interval.low === interval.high;
  const least = before ? (isPoint ? tidy(before.high + step) : before.high) : span[0];
  const most = after ? (isPoint ? tidy(after.low - step) : after.low) : span[1];
  return SIDES.slice(0, isPoint ? 1 : 2).map(([side, word, inward]) => {
    const min = side === "high" ? Math.min(tidy(interval.low + step), interval.high) : Math.min(least, interval.low);
    const max = side === "high" || isPoint ? Math.max(most, interval.high) : Math.max(tidy(interval.high - step), interval.low);
    const offset = isPoint ? 0 : 7 * inward;
    const set = (/** @type {number} */ value) => {
      interval[side] = clamp(roundTo(value, step), min, max);
      if (isPoint) interval.high = interval.low;
    };
    return {
      id: `${name} ${isPoint ? "position" : side}`,
      name: `${name}: ${isPoint ? "position" : `${word} edge`}`,
      x: x(interval[side]) + offset,
      y: base + 9,
      cursor: "ew-resize",
      glyph: (group) => draw(group, "polygon", { points: `${-offset},-9 7,3 7,9 -7,9 -7,3` }),
      value: { now: interval[side], min, max, text: formatNumber(interval[side]) },
      grab: () => (pixel) => set(x.invert(pixel - offset)),
      step: (steps) => set(interval[side] + steps * step),
      remove,
    };
  });
}

/**
 * @param {Cluster[]} clusters
 * @param {number} index
 * @param {number} height
 * @param {Frame} frame
 * @returns {Handle}
 */
export function weightHandle(clusters, index, height, { x, base }) {
  const cluster = clusters[index];
  const y = base - Math.max(height, LEAST_HANDLE_HEIGHT) - 19;
  const share = tidy(cluster.mass / totalMass(clusters));
  const text = `${Number((100 * share).toPrecision(2))}%`;
  const centreOf = (/** @type {Cluster} */ { low, high }) => x((low + high) / 2);
  const room = Math.min(...clusters.filter((other) => other !== cluster).map((other) => Math.abs(centreOf(other) - centreOf(cluster))));
  const label = [`↕ ${text}`, text].find((each) => pillWidth(each) <= room) ?? "↕";
  const set = (/** @type {number} */ wanted) => {
    const mass = clamp(roundTo(wanted, 0.01), 0.01, 0.99);
    const others = clusters.filter((other) => other !== cluster);
    const rest = totalMass(others);
    for (const other of others) other.mass = Number(((other.mass * (1 - mass)) / rest).toPrecision(9));
    cluster.mass = mass;
  };
  return {
    id: `Cluster ${index + 1} mass`,
    name: `Cluster ${index + 1}: mass, its share of the requests`,
    x: centreOf(cluster),
    y,
    cursor: "ns-resize",
    glyph: (group) => pill(group, label),
    value: { now: share, min: 0.01, max: 0.99, text },
    grab: () => {
      const pixelsPerMass = clamp(height / share, 150, 800);
      return (_, pixel) => set(share + (y - pixel) / pixelsPerMass);
    },
    step: (steps) => set(share + 0.02 * steps),
  };
}

/**
 * A cluster's two top corners. Pulling one down thins that edge.
 * @param {Cluster} cluster
 * @param {string} name
 * @param {number} height
 * @param {Frame} frame
 * @returns {Handle[]}
 */
export function thinnessHandles(cluster, name, height, { x, base }) {
  const fullHeight = Math.max(height, LEAST_HANDLE_HEIGHT);
  const travel = fullHeight - 18;
  return SIDES.map(([side, word, inward]) => {
    const key = /** @type {"beta_low" | "beta_high"} */ (`beta_${side}`);
    const beta = cluster[key];
    const max = Math.max(MOST_THINNESS, beta);
    const y = base - fullHeight + travel * (beta / max);
    const set = (/** @type {number} */ wanted) => (cluster[key] = clamp(roundTo(wanted, THINNESS_STEP), 0, max));
    return {
      id: `${name} ${key}`,
      name: `${name}: thinness of the ${word} side`,
      x: x(cluster[side]) + 7 * inward,
      y,
      cursor: "ns-resize",
      glyph: (group) => {
        if (beta) draw(group, "line", { class: "at-gap", x1: 0, x2: -7 * inward, y1: 8, y2: base - y });
        draw(group, "polygon", { points: "0,-8 8,0 0,8 -8,0" });
        // Over its own cluster, since the gap has a label and another cluster's corner.
        const place = { x: 12 * inward, y: Math.min(-6, base - y - 34), "text-anchor": inward > 0 ? "start" : "end" };
        const room = (x(cluster.high) - x(cluster.low)) / (cluster.beta_low && cluster.beta_high ? 2 : 1);
        if (beta) draw(group, "text", { class: "note", ...place }, `${room > 110 ? "thinness " : ""}${beta}`);
      },
      value: { now: beta, min: 0, max, text: beta ? `Thinness ${beta}` : "A sharp edge" },
      grab: () => (_, pixel) => set(beta + (max * (pixel - y)) / travel),
      step: (steps) => set(beta + steps * THINNESS_STEP),
      growsDownwards: true,
    };
  });
}

/**
 * @param {Interval} interval
 * @param {string} name
 * @param {Frame} frame
 * @param {() => void} remove
 * @returns {Handle}
 */
export function removeButton({ low, high }, name, { x, base }, remove) {
  return {
    id: `${name} remove`,
    name: `Remove ${name.toLowerCase()}`,
    x: x((low + high) / 2),
    y: base - 22,
    cursor: "pointer",
    glyph: (group) => draw(group, "path", { class: "cross", d: "M-4,-4 4,4 M-4,4 4,-4" }),
    press: remove,
  };
}

/**
 * A guess, since measuring the text would lay out the page in every frame of a drag.
 * @param {string} text
 */
export function pillWidth(text) {
  return 7 * text.length + 18;
}

/**
 * A handle's glyph that holds a few words.
 * @param {SVGElement} group
 * @param {string} text
 */
export function pill(group, text) {
  const width = pillWidth(text);
  draw(group, "rect", { x: -width / 2, y: -11, width, height: 22, rx: 11 });
  draw(group, "text", { y: 4.5, "text-anchor": "middle" }, text);
}
