// mu(n, b), the expected b-th largest of n values, as in problems/multisecretary/order_statistics.py.
//
// With N(x) the number of values above x, it is the integral of P(N(x) >= b) from 0, where the values begin.

import { massBelowOn, quantile } from "./pieces.js";

/** @import { Piece } from "./pieces.js" */

// Gauss-Legendre's eight points, which come in pairs.
const NODES = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS = [0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626];
const GRADES = Array.from({ length: 29 }, (_, index) => 0.7 ** (index + 1)); // towards a thin edge
const NEGLIGIBLE = 1e-18;
const BLOCK = 64; // rows

/**
 * mu(n, b) for each b from 1. It yields now and then, so that the page can go on.
 * @param {Piece[]} pieces
 * @param {number} n
 */
export function* expectedLargest(pieces, n) {
  const counts = new Float64Array(n + 1);
  const terms = new Float64Array(n + 1);
  // Each panel is about one deviation of an order statistic wide.
  const panels = Math.ceil(Math.PI * Math.sqrt(n)) + 1;
  const even = Array.from({ length: panels }, (_, index) => quantile(pieces, Math.sin((index * Math.PI) / (2 * panels)) ** 2));
  let reached = 0;
  for (const piece of pieces) {
    if (piece.low > reached) addBinomial(counts, terms, 1 - piece.qLow, piece.low - reached);
    const edges = piece.low < piece.high ? panelEdges(piece, even) : [];
    for (let index = 1; index < edges.length; index++) {
      const half = (edges[index] - edges[index - 1]) / 2;
      NODES.forEach((node, place) => {
        for (const side of [-half, half]) addBinomial(counts, terms, 1 - massBelowOn(piece, edges[index] - half + side * node), half * WEIGHTS[place]);
      });
      yield;
    }
    reached = piece.high;
    yield;
  }
  for (let count = n - 1; count > 0; count--) counts[count] += counts[count + 1];
  counts[0] = 0;
  return counts;
}

/**
 * @param {Piece} piece
 * @param {number[]} even
 */
function panelEdges({ low, high, anchorX, scale, power }, even) {
  const graded = power === 1 ? [] : GRADES.map((grade) => anchorX + Math.sign(scale) * (high - low) * grade);
  return [low, ...[...even, ...graded].filter((edge) => low < edge && edge < high).sort((a, b) => a - b), high];
}

/**
 * Add `weight` times a binomial's chances to `counts`.
 * @param {Float64Array} counts
 * @param {Float64Array} terms Room to work in.
 * @param {number} chance
 * @param {number} weight
 */
function addBinomial(counts, terms, chance, weight) {
  const n = counts.length - 1;
  const p = Math.min(Math.max(chance, 1e-100), 1 - 1e-16);
  const odds = p / (1 - p);
  let low = Math.min(Math.floor((n + 1) * p), n);
  let high = low;
  let total = (terms[low] = 1);
  for (; high < n && terms[high] > NEGLIGIBLE; high++) total += terms[high + 1] = terms[high] * ((odds * (n - high)) / (high + 1));
  for (; low > 0 && terms[low] > NEGLIGIBLE; low--) total += terms[low - 1] = terms[low] * (low / (odds * (n - low + 1)));
  const share = weight / total;
  for (let count = low; count <= high; count++) counts[count] += share * terms[count];
}

/**
 * mu(n, .) for any smaller n, by mu(n - 1, b) = ((n - b) mu(n, b) + b mu(n, b + 1)) / n.
 * That is stable only as n falls. So a row of each block is saved on the way down, and then n may also rise.
 * @param {Float64Array} largest The row for the greatest n.
 * @returns {(n: number) => Float64Array} Its row holds until the next call.
 */
export function withFewer(largest) {
  const horizon = largest.length - 1;
  const saved = [largest];
  const rows = Array.from({ length: BLOCK + 1 }, () => new Float64Array(horizon + 1));
  let filled = -1;
  return (n) => {
    const block = Math.floor((horizon - n) / BLOCK);
    if (block !== filled) {
      const first = horizon - block * BLOCK;
      rows[0].set(saved[block]);
      for (let row = 0; row < BLOCK; row++) oneFewer(rows[row], rows[row + 1], first - row);
      saved[block + 1] ??= rows[BLOCK].slice(0, Math.max(first - BLOCK + 1, 0));
      filled = block;
    }
    return rows[(horizon - n) % BLOCK];
  };
}

/**
 * @param {Float64Array} known
 * @param {Float64Array} out
 * @param {number} n
 */
function oneFewer(known, out, n) {
  const share = 1 / n;
  for (let b = 1; b < n; b++) out[b] = known[b] + b * share * (known[b + 1] - known[b]);
}
