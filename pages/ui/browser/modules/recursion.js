// Exact regret on one resource. drama_core is the authority, and tests/browser/test_recursion.py holds this to it.
//
// With tau requests and b units left, a cut-off q earns G(q), and spends a unit with the chance 1 - q:
//
//     V(tau, b) = G(q) + (1 - q) V(tau - 1, b - 1) + q V(tau - 1, b).
//
// The generators yield after each period, so that their caller can pause or drop them.

import { towardsGaps } from "./cwg.js";
import { expectedLargest, withFewer } from "./order_statistics.js";
import { gainOn, indexAtShare, indexAtValue, massBelowOn } from "./pieces.js";

/** @import { Piece } from "./pieces.js" */
/** @import { Problem } from "./problem.js" */

/**
 * @typedef {"first come" | "ce" | "cwg" | "rams" | "optimal" | [lead: number, threshold: number][]} Rule The last is a drawn curve.
 * @typedef {(tau: number, low: number, high: number) => void} Choose Fills a pass's row for the stocks from `low` to `high`.
 */

const NEGLIGIBLE = 1e-17; // the chance of a stock
const FAR_FROM_ZERO = 1000; // times the values' range
const TIE = 1e-13; // of the values' size: a threshold that is an atom but for rounding accepts that atom

/** @type {WeakMap<Piece[], Float64Array>} */
const largestOf = new WeakMap();

/**
 * The regret with one stock.
 * @param {Problem} problem
 * @param {Rule} rule
 * @param {number} stock
 */
export function* regretAt(problem, rule, stock) {
  const { horizon } = problem;
  if (stock <= 0 || stock >= horizon) return 0;
  const pass = yield* Pass.begin(problem, rule, stock / horizon);
  if (rule !== "optimal") return pass.regret(stock, yield* pass.forward(stock));
  // Its stock stays within eight deviations of even pace, or else strays where V is straight.
  yield* pass.backward((tau) => {
    const [pace, margin] = [(stock / horizon) * tau, 4 * Math.sqrt(tau) + 12];
    return [Math.max(Math.floor(pace - margin), tau - horizon + stock, 0), Math.min(Math.ceil(pace + margin), stock, tau)];
  });
  return pass.regret(stock, pass.rewards[stock]);
}

/**
 * The regret with each stock from 0 to the horizon. The work grows with the horizon's square.
 * @param {Problem} problem
 * @param {Rule & string} rule A drawn curve is another policy at each stock.
 */
export function* regretAtEveryStock(problem, rule) {
  const pass = yield* Pass.begin(problem, rule, NaN);
  for (let n = problem.horizon; pass.largest && n >= 0; n--) yield void pass.largest(n);
  yield* pass.backward((tau) => [0, tau]);
  return Array.from(pass.rewards, (reward, stock) => pass.regret(stock, reward));
}

class Pass {
  /**
   * @param {Problem} problem
   * @param {Rule} rule
   * @param {number} pace
   */
  static *begin(problem, rule, pace) {
    const largest = largestOf.get(problem.worth) ?? (yield* expectedLargest(problem.worth, problem.horizon));
    largestOf.set(problem.worth, largest);
    return new Pass(problem, rule, pace, largest);
  }

  /**
   * @param {Problem} problem
   * @param {Rule} rule
   * @param {number} pace
   * @param {Float64Array} largest
   */
  constructor(problem, rule, pace, largest) {
    this.problem = problem;
    this.mean = gainOn(problem.worth[0], 0);
    this.range = problem.worth[problem.worth.length - 1].high;
    const size = Math.max(-problem.values[0].low, problem.values[problem.values.length - 1].high);
    this.tie = TIE * (Math.abs(problem.origin) > FAR_FROM_ZERO * this.range ? this.range : size);
    let sum = 0;
    this.hindsight = largest.map((each) => (sum += each));
    this.largest = rule === "rams" ? withFewer(largest) : null;
    // One period's row, by stock.
    this.cutoffs = new Float64Array(largest.length);
    this.gains = new Float64Array(largest.length);
    this.rewards = new Float64Array(largest.length);
    this.choose = this.#chooser(rule, pace);
  }

  /**
   * It is 0 where it is only rounding.
   * @param {number} stock
   * @param {number} reward
   */
  regret(stock, reward) {
    const best = this.hindsight[stock];
    return best - reward > this.problem.horizon * Math.max(1e-13 * this.range, 1e-16 * best) ? best - reward : 0;
  }

  /**
   * @param {Rule} rule
   * @param {number} pace
   * @returns {Choose}
   */
  #chooser(rule, pace) {
    const { cutoffs, rewards, largest, problem } = this;
    if (rule === "first come" || rule === "ce" || rule === "cwg") {
      const move = rule === "cwg" ? towardsGaps(problem) : null;
      return (tau, low, high) => {
        if (rule === "first come") cutoffs.fill(0, low, high + 1);
        else for (let b = low; b <= high; b++) cutoffs[b] = 1 - b / tau;
        move?.(cutoffs, tau, low, high);
        this.#byCutoffs(low, high);
      };
    }
    return (tau, low, high) => {
      if (largest) cutoffs.set(largest(tau - 1).subarray(low, high + 1), low);
      else if (typeof rule === "string") for (let b = low; b <= high; b++) cutoffs[b] = rewards[b] - rewards[b - 1];
      else {
        const deviation = Math.sqrt(pace * (1 - pace) * tau);
        for (let b = low; b <= high; b++) cutoffs[b] = heightOf(rule, (b - pace * tau) / deviation) - problem.origin;
      }
      this.#byThresholds(low, high);
    };
  }

  /**
   * @param {number} low
   * @param {number} high
   */
  #byCutoffs(low, high) {
    const { cutoffs, gains } = this;
    const { worth, lowestCutoff } = this.problem;
    let piece = worth[0];
    for (let b = low; b <= high; b++) {
      const q = (cutoffs[b] = Math.max(cutoffs[b], lowestCutoff));
      if (q < piece.qLow || q > piece.qHigh) piece = worth[indexAtShare(worth, q)];
      gains[b] = gainOn(piece, q);
    }
  }

  /**
   * The row holds thresholds, which become cut-offs.
   * @param {number} low
   * @param {number} high
   */
  #byThresholds(low, high) {
    const { cutoffs, gains, tie } = this;
    const { worth, lowestCutoff } = this.problem;
    let piece = worth[0];
    let start = -Infinity;
    for (let b = low; b <= high; b++) {
      const x = cutoffs[b] - tie;
      if (x <= start || x > piece.high) {
        const index = indexAtValue(worth, x);
        piece = worth[index];
        start = index ? worth[index - 1].high : -Infinity;
      }
      const q = massBelowOn(piece, x);
      // G(q) with no second power, since Q(q) is known.
      const rise = Math.min(Math.max(x, piece.low), piece.high) - piece.anchorX;
      gains[b] = piece.tail - piece.anchorX * q - (rise * (q - piece.anchorQ)) / (piece.power + 1);
      cutoffs[b] = Math.max(q, lowestCutoff);
    }
  }

  /**
   * With stock for every request left, a policy takes each for what it is worth.
   * @type {Choose}
   */
  #fillRow(tau, low, high) {
    this.choose(tau, Math.max(low, 1), Math.min(high, tau - 1));
    this.cutoffs[tau] = 0;
    this.gains[tau] = this.mean;
  }

  /**
   * The expected reward, by carrying the chance of each stock forward. Only the likely ones cost anything.
   * @param {number} stock
   */
  *forward(stock) {
    const chances = new Float64Array(stock + 1);
    chances[stock] = 1;
    let [reward, low, high] = [0, stock, stock];
    for (let tau = this.problem.horizon; tau > 0 && high > 0; tau--) {
      this.#fillRow(tau, low, high);
      reward += this.#stepForward(chances, Math.max(low, 1), high);
      low = Math.max(low - 1, 0);
      while (low < high && chances[low] < NEGLIGIBLE) chances[low++] = 0;
      while (low < high && chances[high] < NEGLIGIBLE) high--;
      yield;
    }
    return reward;
  }

  /**
   * @param {Float64Array} chances
   * @param {number} low
   * @param {number} high
   */
  #stepForward(chances, low, high) {
    const { cutoffs, gains } = this;
    let earned = 0;
    for (let b = low; b <= high; b++) {
      earned += chances[b] * gains[b];
      chances[b - 1] += chances[b] * (1 - cutoffs[b]);
      chances[b] *= cutoffs[b];
    }
    return earned;
  }

  /**
   * Leaves V at the horizon in `rewards`. Each row goes on in a straight line beyond its band.
   * @param {(tau: number) => number[]} band The lowest and the highest stock.
   */
  *backward(band) {
    const { rewards } = this;
    let [first, last] = [0, 0];
    for (let tau = 1; tau <= this.problem.horizon; tau++) {
      const [low, high] = band(tau);
      for (let b = last + 1; b <= Math.min(high, tau - 1); b++) rewards[b] = 2 * rewards[b - 1] - rewards[b - 2];
      for (let b = first - 1; b >= Math.max(low - 1, 1); b--) rewards[b] = 2 * rewards[b + 1] - rewards[b + 2];
      this.#fillRow(tau, low, high);
      this.#stepBack(Math.max(low, 1), high);
      [first, last] = [low, high];
      yield;
    }
  }

  /**
   * @param {number} low
   * @param {number} high
   */
  #stepBack(low, high) {
    const { cutoffs, gains, rewards } = this;
    for (let b = high; b >= low; b--) rewards[b] += gains[b] - (1 - cutoffs[b]) * (rewards[b] - rewards[b - 1]);
  }
}

/**
 * A drawn curve is straight between its points, and flat beyond them.
 * @param {[number, number][]} points
 * @param {number} lead
 */
function heightOf(points, lead) {
  let next = 0;
  while (next < points.length && points[next][0] <= lead) next++;
  if (next === 0 || next === points.length) return points[next && next - 1][1];
  const before = points[next - 1];
  return before[1] + ((points[next][1] - before[1]) / (points[next][0] - before[0])) * (lead - before[0]);
}
