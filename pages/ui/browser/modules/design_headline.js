// Design's sentence while the server is not asked. drama_core/explain/sentences/design.py is the authority.

import { amount, compare, listing } from "./amounts.js";
import { emptyIntervals, massBelow, massUpTo } from "./pieces.js";
import { stockCovering } from "./problem.js";

/** @import { Result, Screen } from "./design_types.js" */
/** @import { Problem } from "./problem.js" */
/** @typedef {Result & { regret: number }} Known */

// Distances between quantiles, in standard deviations of the share of requests above one.
const AT_A_GAP = 0.25;
const NEARBY = 2;
const WIDEST_GAPS = 24;

/**
 * @param {Screen} screen
 * @param {Problem} problem
 * @param {number} stock
 * @param {Result[]} results Only those that are for this very problem and stock.
 */
export function headline(screen, problem, stock, results) {
  const settled = nothingToDecide(problem, stock, screen.words.request);
  if (settled) return settled;
  const place = problem.gaps.length ? `Your ${screen.words.runsOut} ${whereStockEnds(problem, stock)}.` : "These values have no gap.";
  const known = /** @type {Known[]} */ (results);
  const best = known.find(({ isBest }) => isBest);
  if (!best) return `${place} The regrets are being worked out.`;
  const rivals = known.filter((result) => result !== best);
  return `${place} ${losses(screen, rivals, best.regret)} ${whyCwgLoses(problem, stock, rivals)}`.trim();
}

/**
 * @param {number} share
 * @param {number} horizon
 */
function deviation(share, horizon) {
  return Math.sqrt((share * (1 - share)) / horizon);
}

/**
 * @param {Problem} problem
 * @param {number} stock
 * @param {string} request
 */
function nothingToDecide({ worth, horizon, lowestCutoff }, stock, request) {
  if (worth[worth.length - 1].high === 0) return `Every ${request} is worth the same, or nothing, so there is none to prefer.`;
  if (stock === 0) return "There is no stock, so regret is 0.";
  if (stock >= horizon) return `The stock covers every ${request}, so there is nothing to ration.`;
  const spare = stock / horizon - (1 - lowestCutoff) - 0.5 / horizon;
  return spare > AT_A_GAP * deviation(lowestCutoff, horizon) ? "The stock more than covers the positive values, so there is little to ration." : "";
}

/**
 * @param {Problem} problem
 * @param {number} stock
 */
function whereStockEnds({ gaps, worth, horizon }, stock) {
  const widest = gaps.toSorted((a, b) => a.low - a.high - (b.low - b.high)).slice(0, WIDEST_GAPS);
  if (widest.some((gap) => stockCovering(gap, horizon) === stock)) return `just at ${gaps.length > 1 ? "a" : "the"} gap`;
  const jumps = emptyIntervals(worth);
  const widthWithin = (/** @type {number} */ deviations) =>
    jumps
      .filter(({ quantile }) => Math.abs(1 - stock / horizon - quantile) - 0.5 / horizon <= deviations * deviation(quantile, horizon))
      .reduce((sum, { low, high }) => sum + (high - low), 0);
  return widthWithin(AT_A_GAP) > widthWithin(NEARBY) / 2 ? "near a gap" : "inside a cluster";
}

/**
 * The most and the least that a policy loses, or else the best possible.
 * @param {Screen} screen
 * @param {Known[]} rivals
 * @param {number} best
 */
function losses({ setting: { unit }, words: { run } }, rivals, best) {
  const regrets = rivals.length ? rivals.map(({ regret }) => regret) : [best];
  const [most, least] = [Math.max(...regrets), Math.min(...regrets)];
  if (!rivals.length) return `The best possible policy loses ${best ? `${amount(best, unit)} ${run}` : "nothing"}.`;
  if (most === 0) return "No policy loses anything.";
  const worst = rivals.filter(({ regret }) => !compare(regret, most)).map(({ short }) => short);
  const first = `${listing(worst)} ${worst.length > 1 ? "lose" : "loses"} ${amount(most, unit)} ${run}`;
  if (!compare(most, best)) return `${first}, which is the best possible.`;
  if (!compare(most, least)) return `${first}, and the best possible policy ${best ? amount(best, unit) : "nothing"}.`;
  return `${first}, and ${rivals[regrets.indexOf(least)].short} ${amount(least, unit)}.`;
}

/**
 * @param {Problem} problem
 * @param {number} stock
 * @param {Known[]} rivals
 */
function whyCwgLoses({ values, gaps, horizon }, stock, rivals) {
  const [ce, cwg] = ["CE", "CwG (practical)"].map((wanted) => rivals.find(({ name }) => name === wanted));
  if (!ce || !cwg || compare(cwg.regret, ce.regret) <= 0) return "";
  const [nearest] = gaps.toSorted((a, b) => Math.abs(1 - stock / horizon - a.quantile) - Math.abs(1 - stock / horizon - b.quantile));
  const cause =
    nearest && massBelow(values, nearest.high) - massUpTo(values, nearest.low) > 1e-9
      ? "some values lie in the gap, and it misjudges them while it waits there"
      : "waiting in the gap saves a little less here than correcting late costs";
  return `${cwg.short} loses more than CE because ${cause}.`;
}
