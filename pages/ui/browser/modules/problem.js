// From a design to the problem that the recursion solves, as in drama_core/distributions/.

import { atom, build, emptyIntervals, firstIndex, floored, indexAtValue, massBelow, shifted } from "./pieces.js";

/** @import { Piece, Side } from "./pieces.js" */

/**
 * @typedef {{ low: number, high: number, mass: number, beta_low: number, beta_high: number }} Cluster
 * @typedef {{ low: number, high: number }} Interval
 * @typedef {Interval & { quantile: number }} Gap With the share of the values below it.
 *
 * @typedef {object} Design What the visitor can change. Values from data have `gaps` and no `clusters`.
 * @property {Cluster[] | null} clusters
 * @property {Interval[] | null} gaps
 * @property {number} stock
 *
 * @typedef {object} Setting What no handle changes. drama_core/plots/live.py makes it.
 * @property {number} horizon
 * @property {boolean} mustFill
 * @property {number | null} spacing Of the separate values that stand for each cluster.
 * @property {boolean} separateTypes Whether there is a gap between each two of those.
 * @property {string | null} data Doubles in base 64: the values, and then the share up to each.
 * @property {import("./amounts.js").Unit} unit
 *
 * @typedef {object} Problem
 * @property {number} horizon
 * @property {Piece[]} values
 * @property {Gap[]} gaps
 * @property {number} floor No value below this is accepted.
 * @property {number} lowestCutoff The share of the values below the floor.
 * @property {number} origin
 * @property {Piece[]} worth The values raised to the floor, and measured from the origin to limit rounding.
 */

/** @type {WeakMap<Setting, { clusters: string, problem: Problem }>} */
const latest = new WeakMap();

/**
 * @param {Setting} setting
 * @param {Design} design
 * @returns {Problem}
 */
export function problemOf(setting, design) {
  const clusters = JSON.stringify(design.clusters);
  let known = latest.get(setting);
  if (known?.clusters !== clusters) {
    const { values, gaps } = design.clusters ? clustered(design.clusters, setting) : { values: decoded(setting.data ?? ""), gaps: [] };
    const floor = setting.mustFill ? -Infinity : 0;
    const worth = setting.mustFill ? values : floored(values);
    const origin = worth[0].low;
    const problem = { horizon: setting.horizon, values, gaps, floor, lowestCutoff: massBelow(values, floor), origin, worth: shifted(worth, origin) };
    latest.set(setting, (known = { clusters, problem }));
  }
  const { problem } = known;
  return design.gaps ? { ...problem, gaps: design.gaps.map((gap) => gapInData(problem.values, gap)) } : problem;
}

/**
 * The stock that just covers the values above a gap. A half goes to the even side, as in Python.
 * @param {Gap} gap
 * @param {number} horizon
 */
export function stockCovering({ quantile }, horizon) {
  const stock = Number((1 - quantile).toFixed(12)) * horizon;
  return stock % 1 === 0.5 ? 2 * Math.round(stock / 2) : Math.round(stock);
}

/** @param {Cluster[]} clusters */
export function totalMass(clusters) {
  return clusters.reduce((sum, { mass }) => sum + mass, 0);
}

/** @param {Cluster} cluster */
function peakOf({ low, high, beta_low, beta_high }) {
  return beta_high ? low + ((high - low) * beta_low) / (beta_low + beta_high) : high;
}

/**
 * The density at `value`, relative to the peak.
 * @param {Cluster} cluster
 * @param {number} value
 */
export function relativeHeight(cluster, value) {
  const { low, high, beta_low, beta_high } = cluster;
  const peak = peakOf(cluster);
  if (value < peak) return (Math.max(value - low, 0) / (peak - low)) ** beta_low;
  return value > peak && high > peak ? (Math.max(high - value, 0) / (high - peak)) ** beta_high : 1;
}

/**
 * @param {Cluster[]} clusters
 * @param {Setting} setting
 */
function clustered(clusters, { spacing, separateTypes }) {
  let values = build(clusters.flatMap(sidesOf));
  let gaps = emptyIntervals(values);
  if (spacing) {
    const types = (values = atoms(clusters.flatMap((cluster) => smallTypes(cluster, spacing))));
    gaps = gaps.map(({ low, high }) => {
      const above = Math.max(indexAtValue(types, (low + high) / 2), 1);
      return { low: types[above - 1].high, high: types[above].low, quantile: types[above - 1].qHigh };
    });
  }
  if (separateTypes && values.every(({ low, high }) => low === high)) {
    values = atoms(values.map(({ low, qLow, qHigh }) => atom(low, qHigh - qLow)));
    gaps = emptyIntervals(values);
  }
  return { values, gaps };
}

/**
 * @param {Cluster} cluster
 * @returns {Side[]}
 */
function sidesOf(cluster) {
  const { low, high, mass, beta_low, beta_high } = cluster;
  if (low === high) return [atom(low, mass)];
  const peak = peakOf(cluster);
  const rising = (peak - low) / (beta_low + 1);
  const share = rising / (rising + (high - peak) / (beta_high + 1));
  return [
    { low, high: peak, mass: mass * share, anchor: low, beta: beta_low },
    { low: peak, high, mass: mass * (1 - share), anchor: high, beta: beta_high },
  ];
}

/**
 * @param {Cluster} cluster
 * @param {number} spacing
 */
function smallTypes(cluster, spacing) {
  const { low, high, mass } = cluster;
  const steps = Math.ceil((high - low) / spacing - 1e-9);
  const grid = Array.from({ length: steps + 1 }, (_, index) => (index && index === steps ? high : index * ((high - low) / (steps || 1)) + low));
  const heights = grid.map((value) => relativeHeight(cluster, value));
  const total = heights.reduce((sum, height) => sum + height, 0);
  return total ? grid.map((value, index) => atom(value, (mass * heights[index]) / total)) : [atom(peakOf(cluster), mass)];
}

/** @param {Side[]} types From left to right. Equal values are merged. */
function atoms(types) {
  /** @type {Map<number, number>} */
  const masses = new Map();
  for (const { low, mass } of types) masses.set(low, (masses.get(low) ?? 0) + mass);
  return build([...masses].map(([value, mass]) => atom(value, mass)));
}

/** @param {string} data */
function decoded(data) {
  const numbers = new Float64Array(Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0)).buffer);
  const values = [...numbers.subarray(0, numbers.length / 2)];
  return build(values.map((value) => atom(value, 1)), numbers.subarray(values.length));
}

/**
 * Its edges move out to the nearest values, and its quantile is that of its widest empty interval.
 * @param {Piece[]} values
 * @param {Interval} interval
 * @returns {Gap}
 */
function gapInData(values, { low, high }) {
  const first = Math.max(firstIndex(values.length, (index) => values[index].low > low) - 1, 0);
  const last = indexAtValue(values, high);
  const space = (/** @type {number} */ index) => values[index + 1].low - values[index].low;
  let widest = first;
  for (let index = first + 1; index < last; index++) if (space(index) > space(widest)) widest = index;
  return { low: values[first].low, high: values[last].low, quantile: values[widest].qHigh };
}
