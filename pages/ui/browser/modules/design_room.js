// The room on Design's chart of values: its axis, and the place for one more cluster or gap.

import { totalMass } from "./problem.js";
import { roundTo, tidy } from "./svg.js";

/** @import { Cluster, Design, Interval, Problem } from "./problem.js" */
/** @typedef {{ span: number[], step: number }} Axis Its two ends, and the step by which an edge moves. */

const NEW_WIDTH = 0.3; // of the stretch that a new cluster is put in
const LEAST_STEPS = 8; // in that stretch
const MOST_CLUSTERS = 100;

/**
 * @param {Design} design
 * @param {Problem} problem
 * @returns {Axis}
 */
export function axisOf({ clusters }, { values }) {
  const parts = clusters ?? values;
  let [low, high] = [parts[0].low, parts[parts.length - 1].high];
  if (clusters) {
    const pad = 0.1 * (high - low) || Math.abs(high) || 1;
    const start = low >= 0 ? Math.max(low - pad, 0) : low - pad;
    [low, high] = low >= 0 && 0.1 <= high && high <= 1 ? [0, 1] : [Math.min(tidy(start), low), Math.max(tidy(high + pad), high)];
  } else if (low === high) [low, high] = [low - 1, high + 1];
  return { span: [low, high], step: Number(`1e${Math.floor(Math.log10((high - low) / 50))}`) };
}

/**
 * The design with one more cluster, or for data one more gap. Null if there is no room.
 * @param {Design} design
 * @param {Problem} problem
 * @returns {Design | null}
 */
export function withOneMore(design, problem) {
  if (design.clusters) {
    const clusters = design.clusters.length < MOST_CLUSTERS && withNewCluster(design.clusters, axisOf(design, problem));
    return clusters ? { ...design, clusters } : null;
  }
  const { values, gaps } = problem;
  const spaces = values.slice(1).map((next, index) => ({ low: values[index].low, high: next.low }));
  const free = spaces.filter((space) => !gaps.some(({ low, high }) => low < space.high && space.low < high));
  return free.length ? { ...design, gaps: [...(design.gaps ?? []), widestOf(free)].sort((a, b) => a.low - b.low) } : null;
}

/**
 * In the widest empty stretch. Where there is none to speak of, the widest cluster is cut in two.
 * @param {Cluster[]} clusters
 * @param {Axis} axis
 */
function withNewCluster(clusters, { span, step }) {
  const stretches = [...clusters, null].map((next, index) => ({ low: clusters[index - 1]?.high ?? span[0], high: next?.low ?? span[1] }));
  const middlePart = (/** @type {Interval} */ { low, high }) => {
    const margin = ((1 - NEW_WIDTH) / 2) * (high - low);
    return high - low >= LEAST_STEPS * step ? { low: roundTo(low + margin, step), high: roundTo(high - margin, step) } : null;
  };
  const stretch = widestOf(stretches);
  const place = middlePart(stretch);
  if (place) return clusters.toSpliced(stretches.indexOf(stretch), 0, { ...place, mass: totalMass(clusters) / clusters.length, beta_low: 0, beta_high: 0 });
  const widest = widestOf(clusters);
  const cut = middlePart(widest);
  const half = { ...widest, mass: widest.mass / 2 };
  return cut && clusters.toSpliced(clusters.indexOf(widest), 1, { ...half, high: cut.low, beta_high: 0 }, { ...half, low: cut.high, beta_low: 0 });
}

/**
 * @template {Interval} T
 * @param {T[]} intervals
 */
function widestOf(intervals) {
  return intervals.reduce((widest, each) => (each.high - each.low > widest.high - widest.low ? each : widest));
}
