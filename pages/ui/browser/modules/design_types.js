// What the Design page's component is sent. drama_core/plots/design.py makes it.

/** @import { Design, Setting } from "./problem.js" */
/** @import { Rule } from "./recursion.js" */

/**
 * @typedef {{ x: number[], y: number[] }} Shape With heights up to 1.
 * @typedef {{ stock: number[], regret: number[] }} Curve
 *
 * @typedef {object} Result
 * @property {string} name
 * @property {string} short Its name in a sentence.
 * @property {string} meaning In a few words.
 * @property {string} about In a sentence, on hover or tap.
 * @property {string} colour
 * @property {string} dash
 * @property {boolean} isBest Whether it is the best possible policy.
 * @property {boolean} usesGaps
 * @property {Rule | null} rule Null if only the server can compute it.
 * @property {number | null} regret Null while it is not yet computed.
 * @property {Curve | null} curve
 *
 * @typedef {object} Screen
 * @property {Setting} setting
 * @property {Design} design
 * @property {{ title: string, density: Shape, stems: Shape }} values The shapes are those of data.
 * @property {string} headline
 * @property {{ stock: string, runsOut: string, request: string, run: string, regret: string }} words
 * @property {Result[]} results
 * @property {boolean} awaitsCurves Whether curves that are missing will come.
 */

export {};
