// Design's results as they follow the hand: read from a curve where there is one, and otherwise computed.

import { regretAt, regretAtEveryStock } from "./recursion.js";
import { ANSWERED, Slices } from "./slices.js";

/** @import { Result } from "./design_types.js" */
/** @import { Design, Problem } from "./problem.js" */
/** @import { Job } from "./slices.js" */

/**
 * @typedef {Result & { regretFor: string, curveFor: string }} Row With what its regret and its curve were computed for.
 * @typedef {Result & { isOld: boolean, hasOldCurve: boolean }} Shown
 */

const CURVES_AT_ONCE = 400; // requests; with more, the bars come first, and the curves when the hand pauses

/**
 * All that a policy's curve depends on, and then all that its regret does.
 * @param {Result} result
 * @param {Design} design
 */
function keysOf({ usesGaps }, { clusters, gaps, stock }) {
  const curveFor = JSON.stringify([clusters, usesGaps && gaps]);
  return { curveFor, regretFor: `${curveFor} ${stock}` };
}

export class LiveResults {
  /**
   * @param {Result[]} results
   * @param {Design} design What they are for.
   * @param {Problem} problem
   * @param {() => void} show
   */
  constructor(results, design, problem, show) {
    /** @type {Row[]} */
    this.rows = results.map((result) => {
      const { regretFor, curveFor } = keysOf(result, design);
      return { ...result, regretFor: result.regret === null ? "" : regretFor, curveFor: result.curve ? curveFor : "" };
    });
    // These two are of the latest answer, which may be a step behind the hand.
    this.design = design;
    this.problem = problem;
    this.slices = new Slices(show);
  }

  /** @returns {Shown[]} */
  get shown() {
    return this.rows.map((row) => {
      const { regretFor, curveFor } = keysOf(row, this.design);
      const { isLate } = this.slices;
      return { ...row, isOld: isLate || row.regretFor !== regretFor, hasOldCurve: isLate || row.curveFor !== curveFor };
    });
  }

  /**
   * The nearest stock that the curves have. With many requests, the server sends only a few hundred.
   * @param {Design} design
   */
  stockOnCurves(design) {
    const stocks = this.rows.filter((row) => row.curveFor === keysOf(row, design).curveFor).map(({ curve }) => curve?.stock ?? []);
    const [fewest] = stocks.sort((a, b) => a.length - b.length);
    if (!fewest || design.stock > this.problem.horizon) return design.stock;
    return fewest.reduce((best, stock) => (Math.abs(stock - design.stock) < Math.abs(best - design.stock) ? stock : best));
  }

  /**
   * @param {Design} design
   * @param {Problem} problem
   */
  follow(design, problem) {
    this.slices.run(this.#job(structuredClone(design), problem));
  }

  /**
   * @param {Design} design
   * @param {Problem} problem
   * @returns {Job}
   */
  *#job(design, problem) {
    const rows = this.rows.map((row) => ({ ...row }));
    for (const row of rows) {
      if (problem.horizon <= CURVES_AT_ONCE) yield* renewCurve(row, design, problem);
      yield* renewRegret(row, design, problem);
    }
    Object.assign(this, { rows, design, problem });
    yield ANSWERED;
    for (const row of rows) if (yield* renewCurve(row, design, problem)) yield ANSWERED;
  }
}

/**
 * @param {Row} row
 * @param {Design} design
 * @param {Problem} problem
 */
function* renewCurve(row, design, problem) {
  const { curveFor } = keysOf(row, design);
  if (row.curveFor === curveFor || typeof row.rule !== "string") return false;
  const regret = yield* regretAtEveryStock(problem, row.rule);
  Object.assign(row, { curveFor, curve: { stock: [...regret.keys()], regret } });
  return true;
}

/**
 * @param {Row} row
 * @param {Design} design
 * @param {Problem} problem
 */
function* renewRegret(row, design, problem) {
  const { curveFor, regretFor } = keysOf(row, design);
  if (row.regretFor === regretFor) return;
  const curve = row.curveFor === curveFor ? row.curve : null;
  let regret = curve?.regret[curve.stock.indexOf(Math.min(design.stock, problem.horizon))];
  if (regret === undefined && row.rule) regret = yield* regretAt(problem, row.rule, design.stock);
  if (regret !== undefined) Object.assign(row, { regret, regretFor });
}
