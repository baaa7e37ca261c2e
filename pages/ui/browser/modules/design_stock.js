// The chart of regret against stock on Design, with the slider that sets the stock.

import { pill, pillWidth } from "./design_clusters.js";
import { markedGaps } from "./design_values.js";
import { HandleLayer, onDrag } from "./handles.js";
import { clamp, draw, formatNumber, points, scale, setAttributes, spreadOut, ticks } from "./svg.js";

/** @import { Shown } from "./design_results.js" */
/** @import { Screen } from "./design_types.js" */
/** @import { Gestures } from "./handles.js" */
/** @import { Design, Problem } from "./problem.js" */
/** @import { Scale, Size } from "./svg.js" */

const MARGIN = { left: 46, right: 18, top: 26, bottom: 40 };
const LABELS_WIDTH = 145;
const NARROW = 560; // pixels; the bars then name the colours, and the curves have no labels
const SNAP_PIXELS = 8;
const MOST_POINTS = 1000; // of a curve

export class StockChart {
  /**
   * @param {SVGSVGElement} svg
   * @param {Gestures} gestures
   */
  constructor(svg, gestures) {
    this.svg = svg;
    this.picture = draw(svg, "g");
    this.line = draw(svg, "line", { class: "stock" });
    /** @type {(pixel: number) => void} */
    this.moveStock = () => {};
    const surface = draw(svg, "rect", { class: "surface", width: "100%", height: "100%" });
    onDrag(surface, svg, () => (pixel) => this.moveStock(pixel), gestures, true);
    this.handles = new HandleLayer(svg, gestures);
    /** What the axes and the curves were last drawn from. @type {unknown[]} */
    this.drawnFrom = [];
  }

  /**
   * @param {Screen} screen
   * @param {Design} design
   * @param {Problem} problem
   * @param {Size} size
   * @param {Shown[]} results
   */
  render({ words, awaitsCurves }, design, problem, { width, height }, results) {
    const { horizon } = problem;
    const hasLabels = width > NARROW;
    const highest = Math.max(...results.map(peakOf)) || 1;
    const x = scale([0, horizon], [MARGIN.left, width - (hasLabels ? LABELS_WIDTH : MARGIN.right)]);
    const y = scale([0, 1.05 * highest], [height - MARGIN.bottom, MARGIN.top]);
    const atGaps = markedGaps(problem).map(({ stock }) => stock);
    const at = x(Math.min(design.stock, horizon));

    const drawnFrom = [words, awaitsCurves, width, height, atGaps.join(), ...results.flatMap(({ curve, hasOldCurve }) => [curve, hasOldCurve])];
    if (drawnFrom.some((each, index) => each !== this.drawnFrom[index])) {
      this.picture.replaceChildren();
      const hasCurves = results.some(({ curve }) => curve);
      const lack = awaitsCurves ? "The curves are being worked out." : "This size is too large for curves.";
      const note = hasCurves ? atGaps.length && "Dotted lines mark gaps." : lack;
      if (hasCurves) draw(this.picture, "text", { x: 0, y: MARGIN.top - 10 }, words.regret);
      this.#axes(x, y, hasCurves ? highest : 0, horizon, note ? `${words.stock}. ${note}` : words.stock);
      for (const stock of atGaps) draw(this.picture, "line", { class: "at-gap wide", x1: x(stock), x2: x(stock), y1: MARGIN.top, y2: y(0) });
      for (const result of results.toSorted((a, b) => Number(b.isBest) - Number(a.isBest))) this.#curve(result, x, y);
      if (hasLabels) this.#legend(results, x(horizon) + 10, y);
    }
    this.drawnFrom = drawnFrom;
    setAttributes(this.line, { x1: at, x2: at, y1: MARGIN.top - 4, y2: y(0) });

    const set = (/** @type {number} */ stock) => (design.stock = Math.round(clamp(stock, 0, horizon)));
    this.moveStock = (pixel) => {
      const nearest = atGaps.toSorted((a, b) => Math.abs(x(a) - pixel) - Math.abs(x(b) - pixel))[0];
      set(Math.abs(x(nearest) - pixel) <= SNAP_PIXELS ? nearest : x.invert(pixel));
    };
    const step = (/** @type {number} */ steps) => {
      const from = design.stock;
      set(from + steps * Math.max(Math.round(horizon / 100), 1));
      const passed = atGaps.filter((stock) => (stock - from) * steps > 0 && (design.stock - stock) * steps >= 0);
      if (passed.length && Math.abs(steps) <= 10) set(steps > 0 ? Math.min(...passed) : Math.max(...passed));
    };
    const { stock } = design;
    const label = `${formatNumber(stock)}${atGaps.includes(stock) ? ", at a gap" : ""}`;
    const text = `↔ ${words.stock} ${label}`;
    const half = pillWidth(text) / 2;
    const centre = clamp(at, Math.min(half + 7 * words.regret.length + 8, width - half), width - half);
    this.handles.show([
      {
        id: "stock",
        name: words.stock,
        x: centre,
        y: 12,
        cursor: "ew-resize",
        glyph: (group) => pill(group, text),
        value: { now: stock, min: 0, max: Math.max(horizon, stock), text: label },
        grab: () => (pixel) => this.moveStock(pixel + at - centre),
        step,
      },
    ]);
  }

  /**
   * @param {Scale} x
   * @param {Scale} y
   * @param {number} highest
   * @param {number} horizon
   * @param {string} title
   */
  #axes(x, y, highest, horizon, title) {
    for (const tick of ticks([0, 1.05 * highest], (y(0) - MARGIN.top) / 34)) {
      const text = highest >= 1e4 ? tick.toLocaleString("en-US", { notation: "compact" }) : formatNumber(tick);
      draw(this.picture, "line", { class: tick ? "grid" : "rule", x1: x(0), x2: x(horizon), y1: y(tick), y2: y(tick) });
      draw(this.picture, "text", { x: x(0) - 6, y: y(tick) + 4, "text-anchor": "end" }, text);
    }
    for (const tick of ticks([0, horizon], Math.min(horizon, (x(horizon) - x(0)) / 80))) {
      draw(this.picture, "text", { x: x(tick), y: y(0) + 18, "text-anchor": "middle" }, formatNumber(tick));
    }
    draw(this.picture, "text", { x: x(horizon / 2), y: y(0) + 36, "text-anchor": "middle" }, title);
  }

  /**
   * @param {Shown} result
   * @param {Scale} x
   * @param {Scale} y
   */
  #curve(result, x, y) {
    const { curve, colour, dash, isBest, hasOldCurve } = result;
    if (!curve) return;
    const { stock, regret } = curve;
    const stride = Math.ceil(stock.length / MOST_POINTS);
    const peak = regret.indexOf(peakOf(result));
    const isDrawn = (/** @type {number} */ _, /** @type {number} */ index) => index % stride === 0 || index === peak || index === stock.length - 1;
    const line = points(stock.filter(isDrawn).map(x), regret.filter(isDrawn).map(y));
    const age = hasOldCurve ? " old" : "";
    if (isBest) draw(this.picture, "polygon", { class: `floor${age}`, points: `${x(0)},${y(0)} ${line} ${x(stock[stock.length - 1])},${y(0)}` });
    else draw(this.picture, "polyline", { class: `curve${age}`, points: line, stroke: colour, "stroke-dasharray": dash });
  }

  /**
   * In the order of the curves' peaks.
   * @param {Shown[]} results
   * @param {number} left
   * @param {Scale} y
   */
  #legend(results, left, y) {
    const drawn = results.filter(({ curve }) => curve);
    const heights = spreadOut(drawn.map(peakOf).map(y), 17, MARGIN.top, y(0));
    drawn.forEach(({ name, colour }, index) => {
      draw(this.picture, "text", { x: left, y: heights[index] + 4, style: `fill: ${colour}; font-weight: 600` }, name);
    });
  }
}

/** @param {Shown} result */
function peakOf({ curve }) {
  return curve?.regret.reduce((most, each) => Math.max(most, each)) ?? 0;
}
