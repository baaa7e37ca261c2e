// The chart of values on Design: clusters or data, the gaps between them, and where the stock ends.

import { drawCluster, edgeHandles, peakDensity, pill, pillWidth, removeButton, thinnessHandles, weightHandle } from "./design_clusters.js";
import { axisOf } from "./design_room.js";
import { HandleLayer } from "./handles.js";
import { indexAtShare, massBelow, quantile } from "./pieces.js";
import { stockCovering, totalMass } from "./problem.js";
import { clamp, draw, formatNumber, points, scale, ticks } from "./svg.js";

/** @import { Frame } from "./design_clusters.js" */
/** @import { Screen } from "./design_types.js" */
/** @import { Gestures, Handle } from "./handles.js" */
/** @import { Cluster, Design, Interval, Problem } from "./problem.js" */
/** @import { Size } from "./svg.js" */

const MARGIN = { side: 18, top: 60, bottom: 52 };
const STOCK_HANDLE_Y = 13;
const SNAP_PIXELS = 8;
const MOST_MARKS = 130; // of separate values, or of gaps

/**
 * The gaps that the stock snaps to, each with the stock that covers the values above it.
 * @param {Problem} problem
 */
export function markedGaps({ gaps, horizon }) {
  return gaps.length > MOST_MARKS ? [] : gaps.map((gap) => ({ ...gap, stock: stockCovering(gap, horizon) }));
}

export class ValuesChart {
  /**
   * @param {SVGSVGElement} svg
   * @param {Gestures} gestures
   */
  constructor(svg, gestures) {
    this.svg = svg;
    this.gestures = gestures;
    this.picture = draw(svg, "g");
    this.handles = new HandleLayer(svg, gestures);
    // These two stay as they are during a gesture, or the picture would move under the hand.
    this.axis = { span: [0, 1], step: 0.01 };
    this.tallest = 1;
    /** Where the stock's line is being held. @type {number | null} */
    this.heldAt = null;
  }

  /**
   * @param {Screen} screen
   * @param {Design} design
   * @param {Problem} problem
   * @param {Size} size
   * @param {boolean} isAtRest Whether no gesture is under way.
   */
  render(screen, design, problem, { width, height }, isAtRest) {
    const { values } = screen;
    if (isAtRest) {
      this.heldAt = null;
      this.axis = axisOf(design, problem);
      this.tallest = Math.max(...(design.clusters ?? []).map((cluster) => peakDensity(cluster, this.axis.span))) / totalMass(design.clusters ?? []);
    }
    const { span } = this.axis;
    const x = scale(span, [MARGIN.side, width - MARGIN.side]);
    const frame = { x, base: height - MARGIN.bottom, top: MARGIN.top, ...this.axis };
    const threshold = clamp(this.heldAt ?? lowestCovered(problem, design.stock), span[0], span[1]);
    const types = screen.setting.spacing && problem.values.length <= MOST_MARKS ? problem.values.map(({ low }) => low) : [];
    this.picture.replaceChildren();
    const covered = { x: x(threshold), width: x(span[1]) - x(threshold), y: STOCK_HANDLE_Y, height: frame.base - STOCK_HANDLE_Y };
    draw(this.picture, "rect", { class: "covered", ...covered });
    const handles = design.clusters ? this.#clusters(design.clusters, types, frame) : this.#data(design.gaps ?? [], values, frame);
    const gaps = design.clusters?.slice(1).map((cluster, index) => ({ low: design.clusters?.[index].high ?? 0, high: cluster.low }));
    this.#axis(values.title, frame);
    this.handles.show([...handles, this.#stock(design, screen, problem, threshold, frame)]);
    for (const gap of gaps ?? design.gaps ?? []) this.#labelGap(gap, threshold, frame, gaps ? 6 : 44);
  }

  /**
   * @param {Cluster[]} clusters
   * @param {number[]} types
   * @param {Frame} frame
   */
  #clusters(clusters, types, frame) {
    const room = frame.base - frame.top;
    const tallest = this.tallest * totalMass(clusters);
    return clusters.flatMap((cluster, index) => {
      const name = `Cluster ${index + 1}`;
      const height = room * Math.min((0.85 * peakDensity(cluster, frame.span)) / tallest, 1);
      const remove = clusters.length > 1 ? this.#remover(clusters, index) : undefined;
      drawCluster(this.picture, cluster, height, frame, types);
      return [
        ...edgeHandles(clusters, index, name, frame, remove),
        ...(cluster.low < cluster.high ? thinnessHandles(cluster, name, height, frame) : []),
        ...(remove ? [{ ...weightHandle(clusters, index, height, frame), remove }, removeButton(cluster, name, frame, remove)] : []),
      ];
    });
  }

  /**
   * @param {Interval[]} gaps
   * @param {Screen["values"]} values
   * @param {Frame} frame
   */
  #data(gaps, { density, stems }, frame) {
    const { x, base } = frame;
    const y = scale([0, 1], [base, 2 * STOCK_HANDLE_Y + 8]);
    draw(this.picture, "polygon", { class: "cluster", points: points(density.x.map(x), density.y.map(y)) });
    stems.x.forEach((at, index) => draw(this.picture, "line", { class: "stem", x1: x(at), x2: x(at), y1: base, y2: y(stems.y[index]) }));
    return gaps.flatMap((gap, index) => {
      const name = `Gap ${index + 1}`;
      const remove = this.#remover(gaps, index);
      draw(this.picture, "rect", { class: "gap", x: x(gap.low), width: x(gap.high) - x(gap.low), y: y(1), height: base - y(1) });
      return [...edgeHandles(gaps, index, name, frame, remove), removeButton(gap, name, frame, remove)];
    });
  }

  /**
   * @param {Interval[]} intervals
   * @param {number} index
   */
  #remover(intervals, index) {
    return () => {
      intervals.splice(index, 1);
      this.gestures.finished();
    };
  }

  /**
   * On the roomier side of the stock's line, if that crosses the gap. In a narrow gap, over the line.
   * @param {Interval} gap
   * @param {number} threshold
   * @param {Frame} frame
   * @param {number} rise In pixels: a gap in data has a button under its label.
   */
  #labelGap({ low, high }, threshold, { x, base }, rise) {
    const isCrossed = low < threshold && threshold < high;
    const side = threshold - low > high - threshold ? [low, threshold] : [threshold, high];
    const [from, to] = (isCrossed && x(side[1]) - x(side[0]) > 34 ? side : [low, high]).map(x);
    const place = { x: (from + to) / 2, y: base - rise, "text-anchor": "middle" };
    if (to - from > (isCrossed ? 24 : 34)) draw(this.picture, "text", { class: "note haloed", ...place }, "gap");
  }

  /**
   * @param {string} title
   * @param {Frame} frame
   */
  #axis(title, { x, base, span }) {
    const [left, right] = span.map(x);
    draw(this.picture, "line", { class: "rule", x1: left, x2: right, y1: base, y2: base });
    for (const tick of ticks(span, (right - left) / 70)) {
      draw(this.picture, "text", { x: x(tick), y: base + 33, "text-anchor": "middle" }, formatNumber(tick));
    }
    draw(this.picture, "text", { x: (left + right) / 2, y: base + 50, "text-anchor": "middle" }, title);
  }

  /**
   * @param {Design} design
   * @param {Screen} screen
   * @param {Problem} problem
   * @param {number} threshold
   * @param {Frame} frame
   * @returns {Handle}
   */
  #stock(design, { words }, problem, threshold, { x, base, span }) {
    const at = x(threshold);
    draw(this.picture, "line", { class: "stock", x1: at, x2: at, y1: STOCK_HANDLE_Y, y2: base });
    const text = `↔ ${words.stock} ${formatNumber(design.stock)}`;
    const half = pillWidth(text) / 2 + 6;
    const centre = clamp(at, half, x(span[1]) + MARGIN.side - half);
    const fitting = [`for every ${words.request} above this value`, "for the shaded values"].find((each) => 6.6 * each.length < x(span[1]) - centre - half);
    draw(this.picture, "text", { class: "note", x: centre + half, y: STOCK_HANDLE_Y + 15 }, fitting ?? "");
    const follow = (/** @type {number} */ pixel) => {
      const gap = markedGaps(problem).find(({ low, high }) => x(low) - SNAP_PIXELS <= pixel && pixel <= x(high) + SNAP_PIXELS);
      this.heldAt = gap ? clamp(x.invert(pixel), gap.low, gap.high) : x.invert(pixel);
      design.stock = gap?.stock ?? Math.round(problem.horizon * (1 - massBelow(problem.values, this.heldAt)));
    };
    return {
      id: "stock",
      name: "Drag to change the stock",
      isCopy: true,
      x: centre,
      y: STOCK_HANDLE_Y,
      cursor: "ew-resize",
      glyph: (group) => pill(group, text),
      grab: () => (pixel) => follow(pixel + at - centre),
    };
  }
}

/**
 * The value above which the stock covers every request. Between two values, it is half way.
 * @param {Problem} problem
 * @param {number} stock
 */
function lowestCovered(problem, stock) {
  const { values, horizon } = problem;
  const cutoff = markedGaps(problem).find((gap) => gap.stock === stock && 0 < stock && stock < horizon)?.quantile ?? 1 - stock / horizon;
  const index = indexAtShare(values, cutoff - 1e-12);
  const isBetween = index + 1 < values.length && values[index].qHigh - cutoff <= 1e-12;
  return isBetween ? (values[index].high + values[index + 1].low) / 2 : quantile(values, cutoff);
}
