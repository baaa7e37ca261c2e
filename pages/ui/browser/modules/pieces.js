// A quantile function as power-law pieces, as in drama_core/distributions/pieces.py.
//
// On a piece, Q(q) = anchorX + scale |q - anchorQ| ^ power. G(q) is the integral of Q from q to 1.

import { Power } from "./powers.js";

/**
 * @typedef {{ low: number, high: number, mass: number, anchor: number, beta: number }} Side Its density goes as |x - anchor| ^ beta.
 * @typedef {{ qLow: number, qHigh: number, low: number, high: number, tail: number } & Law} Piece
 * @typedef {{ anchorQ: number, anchorX: number, scale: number, power: number, toValue: Power, toShare: Power }} Law
 */

/**
 * @param {number} value
 * @param {number} mass
 * @returns {Side}
 */
export function atom(value, mass) {
  return { low: value, high: value, mass, anchor: value, beta: 0 };
}

/**
 * @param {Side[]} sides From left to right.
 * @param {ArrayLike<number>} [ends] The share of the mass up to each one's end, where that is known to the last digit.
 */
export function build(sides, ends) {
  let total = 0;
  const sums = sides.map(({ mass }) => (total += mass));
  const edges = [0, ...Array.from(ends ?? sums.map((sum) => sum / total))];
  return withTails(sides.flatMap((side, index) => (edges[index + 1] > edges[index] ? pieceOf(side, edges[index], edges[index + 1]) : [])));
}

/**
 * @param {Side} side
 * @param {number} qLow
 * @param {number} qHigh
 * @returns {Piece}
 */
function pieceOf({ low, high, anchor, beta }, qLow, qHigh) {
  const power = 1 / (beta + 1);
  const piece = { qLow, qHigh, low, high, tail: 0, anchorQ: qLow, anchorX: anchor, scale: 0, power, toValue: Power.to(power), toShare: Power.to(beta + 1) };
  if (low === high) return piece;
  const isRising = anchor <= low;
  const [near, far] = isRising ? [low - anchor, high - anchor] : [anchor - high, anchor - low];
  const inner = (near / far) ** (beta + 1);
  const reach = (qHigh - qLow) / (1 - inner);
  piece.anchorQ = isRising ? qLow - inner * reach : qHigh + inner * reach;
  piece.scale = (isRising ? far : -far) / reach ** power;
  return piece;
}

/**
 * Set each piece's constant of integration, which makes G continuous and G(1) = 0.
 * @param {Piece[]} pieces
 */
function withTails(pieces) {
  let above = 0;
  for (const piece of pieces.toReversed()) {
    piece.tail = 0;
    piece.tail = above - gainOn(piece, piece.qHigh);
    above = gainOn(piece, piece.qLow);
  }
  return pieces;
}

/**
 * The same pieces, with values measured from `origin`.
 * @param {Piece[]} pieces
 * @param {number} origin
 */
export function shifted(pieces, origin) {
  return withTails(pieces.map((piece) => ({ ...piece, low: piece.low - origin, high: piece.high - origin, anchorX: piece.anchorX - origin })));
}

/**
 * With every negative value raised to zero.
 * @param {Piece[]} pieces
 */
export function floored(pieces) {
  if (pieces[0].low >= 0) return pieces;
  const lost = massUpTo(pieces, 0);
  const sides = pieces
    .filter(({ high }) => high > 0)
    .map(({ low, high, qLow, qHigh, anchorX, power }) => ({ low: Math.max(low, 0), high, mass: qHigh - Math.max(qLow, lost), anchor: anchorX, beta: 1 / power - 1 }));
  return build([atom(0, lost), ...sides]);
}

/**
 * The first place from 0 to `last` that passes a test, or else `last`. All later places pass it too.
 * @param {number} last
 * @param {(index: number) => boolean} passes
 */
export function firstIndex(last, passes) {
  let first = 0;
  while (first < last) {
    const middle = (first + last) >> 1;
    if (passes(middle)) last = middle;
    else first = middle + 1;
  }
  return first;
}

/**
 * @param {Piece[]} pieces
 * @param {number} q
 */
export function indexAtShare(pieces, q) {
  return firstIndex(pieces.length - 1, (index) => pieces[index].qHigh >= q);
}

/**
 * @param {Piece[]} pieces
 * @param {number} x
 */
export function indexAtValue(pieces, x) {
  return firstIndex(pieces.length - 1, (index) => pieces[index].high >= x);
}

/**
 * G(q): a period's expected reward if the lowest share `q` of the values is passed.
 * @param {Piece} piece
 * @param {number} q
 */
export function gainOn({ tail, anchorX, anchorQ, scale, power, toValue }, q) {
  return tail - anchorX * q - (scale * toValue.of(Math.abs(q - anchorQ)) * (q - anchorQ)) / (power + 1);
}

/**
 * @param {Piece} piece
 * @param {number} x
 */
export function massBelowOn({ qLow, qHigh, low, high, anchorQ, anchorX, scale, toShare }, x) {
  if (x <= low) return qLow;
  if (x >= high) return qHigh;
  return anchorQ + Math.sign(scale) * toShare.of((x - anchorX) / scale);
}

/**
 * @param {Piece[]} pieces
 * @param {number} share
 */
export function quantile(pieces, share) {
  const q = Math.min(Math.max(share, 0), 1);
  const { low, high, anchorQ, anchorX, scale, power } = pieces[indexAtShare(pieces, q)];
  return Math.min(Math.max(anchorX + scale * Math.abs(q - anchorQ) ** power, low), high);
}

/**
 * The chance of a value that is less than `x`.
 * @param {Piece[]} pieces
 * @param {number} x
 */
export function massBelow(pieces, x) {
  return massBelowOn(pieces[indexAtValue(pieces, x)], x);
}

/**
 * The chance of a value that is at most `x`.
 * @param {Piece[]} pieces
 * @param {number} x
 */
export function massUpTo(pieces, x) {
  const piece = pieces[firstIndex(pieces.length - 1, (index) => pieces[index].high > x)];
  return x >= piece.high ? 1 : massBelowOn(piece, x);
}

/**
 * Every interval between two pieces that holds no mass, with the share of the mass below it.
 * @param {Piece[]} pieces
 */
export function emptyIntervals(pieces) {
  const spaces = pieces.slice(1).map((next, index) => ({ low: pieces[index].high, high: next.low, quantile: pieces[index].qHigh }));
  return spaces.filter(({ low, high }) => high > low);
}
