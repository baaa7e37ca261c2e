// How far the practical CwG reaches from a gap. drama_core/policies/cwg.py is the authority, and says why.

import { firstIndex, gainOn, indexAtShare, massBelow, massUpTo, quantile } from "./pieces.js";

/** @import { Problem } from "./problem.js" */

const TIE = 1e-12; // shares this near are equal, and the lower side wins

/**
 * @param {Problem} problem
 * @param {number} index Of a gap.
 * @param {-1 | 1} side Below it or above it.
 * @returns {(tau: number) => number} How far CE's cut-off may lie from the gap on that side, and move to it.
 */
function reachOf({ values, gaps, worth, floor, origin }, index, side) {
  const measured = (/** @type {number} */ value) => Math.max(value, floor) - origin;
  const { low, high, quantile: gap } = gaps[index];
  const [edge, whole] = [measured(side > 0 ? high : low), measured(high) - measured(low)];
  const width = low < floor ? whole / 2 : whole;
  const neighbour = gaps[index + side];
  const cluster = neighbour ? side * (measured(side > 0 ? neighbour.low : neighbour.high) - edge) : Infinity;

  const above = gainOn(worth[indexAtShare(worth, gap)], gap);
  const mean = side > 0 ? above / Math.max(1 - gap, 1e-12) : (gainOn(worth[0], 0) - above) / Math.max(gap, 1e-12);
  const empty = [quantile(worth, gap - 1e-11), quantile(worth, gap + 1e-11)];
  const heedsEmptyPart = empty[1] - empty[0] > whole / 4 || massBelow(values, high) - massUpTo(values, low) > 0.015;
  const inner = heedsEmptyPart ? empty[side > 0 ? 1 : 0] : edge;

  return (tau) => {
    const root = Math.sqrt(tau);
    const forced = Math.abs(mean - edge) / root;
    if (width <= 2 * forced) return 0;
    const deviation = Math.sqrt(gap * (1 - gap)) / root;
    const further = Math.min(side * (quantile(worth, gap + 3 * side * deviation - TIE) - edge), cluster);
    const value = quantile(worth, gap + side * deviation - TIE);
    const spread = Math.max(forced, 0.3 * further, Math.abs(value - edge), side * (value - inner));
    if (width <= 2 * spread) return 0;
    return deviation * Math.sqrt(width >= 2 * spread * root ? Math.log(tau) : 2 * Math.log(width / (2 * spread)));
  };
}

/**
 * @param {Problem} problem
 * @returns {(cutoffs: Float64Array, tau: number, low: number, high: number) => void} Moves CE's cut-offs, by stock, to the gaps in reach.
 */
export function towardsGaps(problem) {
  const { gaps } = problem;
  const reaches = gaps.map((_, index) => [reachOf(problem, index, -1), reachOf(problem, index, 1)]);
  const midpoints = [-Infinity, ...gaps.slice(1).map((gap, index) => (gap.quantile + gaps[index].quantile) / 2 + TIE)];
  return (cutoffs, tau, low, high) => {
    for (let b = low; b <= high && gaps.length; ) {
      const pace = 1 - b / tau;
      const nearest = firstIndex(gaps.length - 1, (index) => midpoints[index + 1] >= pace);
      const gap = gaps[nearest].quantile;
      const first = Math.ceil((1 - gap - reaches[nearest][1](tau)) * tau);
      const last = Math.floor((1 - gap + reaches[nearest][0](tau)) * tau);
      for (; b <= high && 1 - b / tau > midpoints[nearest]; b++) if (first <= b && b <= last) cutoffs[b] = gap;
    }
  };
}
