// The chart of regret against stock on Design, with the slider that sets the stock.

import { pill, pillWidth } from "./design_clusters.js";
import { HandleLayer, onDrag } from "./handles.js";
import { clamp, draw, formatNumber, points, scale, spreadOut, ticks } from "./svg.js";

/** @import { Design, Result, Screen } from "./design_types.js" */
/** @import { Gestures } from "./handles.js" */
/** @import { Scale } from "./svg.js" */

const MARGIN = { left: 46, right: 18, top: 26, bottom: 40 };
const LABELS_WIDTH = 145;
const NARROW = 560; // pixels; the bars then name the colours, and the curves have no labels
const SNAP_PIXELS = 8;

export class StockChart {
  /**
   * @param {SVGSVGElement} svg
   * @param {Gestures} gestures
   */
  constructor(svg, gestures) {
    this.svg = svg;
    this.picture = draw(svg, "g");
    /** @type {(pixel: number) => void} */
    this.moveStock = () => {};
    const surface = draw(svg, "rect", { class: "surface", width: "100%", height: "100%" });
    onDrag(surface, svg, () => (pixel) => this.moveStock(pixel), gestures, true);
    this.handles = new HandleLayer(svg, gestures);
  }

  /**
   * @param {Screen} screen
   * @param {Design} design
   * @param {Result[]} results
   */
  render({ horizon, values, words }, design, results) {
    const { clientWidth: width, clientHeight: height } = this.svg;
    const hasLabels = width > NARROW;
    const highest = Math.max(0, ...results.flatMap(({ curve }) => curve?.regret ?? [])) || 1;
    const x = scale([0, 1], [MARGIN.left, width - (hasLabels ? LABELS_WIDTH : MARGIN.right)]);
    const y = scale([0, 1.05 * highest], [height - MARGIN.bottom, MARGIN.top]);
    const gapShares = values.gaps.map((gap) => gap.share);
    const at = x(clamp(design.share, 0, 1));

    this.picture.replaceChildren();
    const hasCurves = results.some(({ curve }) => curve);
    const title = `${words.stock}${gapShares.length ? ". Dotted lines mark gaps." : ""}`;
    if (hasCurves) draw(this.picture, "text", { x: 0, y: MARGIN.top - 10 }, words.regret);
    this.#axes(x, y, hasCurves ? highest : 0, horizon, hasCurves ? title : `${words.stock}. At this size, curves come later or not at all.`);
    for (const share of gapShares) draw(this.picture, "line", { class: "at-gap", x1: x(share), x2: x(share), y1: MARGIN.top, y2: y(0) });
    for (const result of results.toSorted((a, b) => Number(b.isBest) - Number(a.isBest))) this.#curve(result, x, y);
    draw(this.picture, "line", { class: "stock", x1: at, x2: at, y1: MARGIN.top - 4, y2: y(0) });
    if (hasLabels) this.#legend(results, x(1) + 10, y);

    const set = (/** @type {number} */ share) => (design.share = Math.round(clamp(share, 0, 1) * horizon) / horizon);
    this.moveStock = (pixel) => {
      const nearest = gapShares.toSorted((a, b) => Math.abs(x(a) - pixel) - Math.abs(x(b) - pixel))[0];
      if (Math.abs(x(nearest) - pixel) <= SNAP_PIXELS) design.share = nearest;
      else set(x.invert(pixel));
    };
    const step = (/** @type {number} */ steps) => {
      const from = design.share;
      set(from + steps * Math.max(0.01, 1 / horizon));
      const passed = gapShares.filter((share) => (share - from) * steps > 1e-9 && (design.share - share) * steps >= 0);
      if (passed.length && Math.abs(steps) <= 10) design.share = steps > 0 ? Math.min(...passed) : Math.max(...passed);
    };
    const stock = Math.round(design.share * horizon);
    const isAtGap = gapShares.some((share) => Math.abs(share - design.share) * horizon < 0.5);
    const label = `${formatNumber(stock)}${isAtGap ? ", at a gap" : ""}`;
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
      const text = tick >= 1e4 ? tick.toLocaleString("en-US", { notation: "compact" }) : formatNumber(tick);
      draw(this.picture, "line", { class: tick ? "grid" : "rule", x1: x(0), x2: x(1), y1: y(tick), y2: y(tick) });
      draw(this.picture, "text", { x: x(0) - 6, y: y(tick) + 4, "text-anchor": "end" }, text);
    }
    for (const tick of ticks([0, horizon], Math.min(horizon, (x(1) - x(0)) / 80))) {
      draw(this.picture, "text", { x: x(tick / horizon), y: y(0) + 18, "text-anchor": "middle" }, formatNumber(tick));
    }
    draw(this.picture, "text", { x: x(0.5), y: y(0) + 36, "text-anchor": "middle" }, title);
  }

  /**
   * @param {Result} result
   * @param {Scale} x
   * @param {Scale} y
   */
  #curve({ curve, colour, dash, isBest }, x, y) {
    if (!curve) return;
    const line = points(curve.share.map(x), curve.regret.map(y));
    if (isBest) draw(this.picture, "polygon", { class: "floor", points: `${x(0)},${y(0)} ${line} ${x(1)},${y(0)}` });
    else draw(this.picture, "polyline", { class: "curve", points: line, stroke: colour, "stroke-dasharray": dash });
  }

  /**
   * In the order of the curves' peaks.
   * @param {Result[]} results
   * @param {number} left
   * @param {Scale} y
   */
  #legend(results, left, y) {
    const drawn = results.filter(({ curve }) => curve);
    const heights = spreadOut(drawn.map(({ curve }) => y(Math.max(...(curve?.regret ?? [])))), 17, MARGIN.top, y(0));
    drawn.forEach(({ name, colour }, index) => {
      draw(this.picture, "text", { x: left, y: heights[index] + 4, style: `fill: ${colour}; font-weight: 600` }, name);
    });
  }
}
