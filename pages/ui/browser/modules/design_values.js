// The chart of values on Design: clusters or data, the gaps between them, and where the stock ends.

import { drawCluster, edgeHandles, peakDensity, pill, pillWidth, removeButton, thinnessHandles, weightHandle } from "./design_clusters.js";
import { HandleLayer } from "./handles.js";
import { clamp, draw, formatNumber, points, scale, ticks } from "./svg.js";

/** @import { Frame } from "./design_clusters.js" */
/** @import { Cluster, Design, Interval, Screen, Values } from "./design_types.js" */
/** @import { Gestures, Handle } from "./handles.js" */

const MARGIN = { side: 18, top: 60, bottom: 52 };
const STOCK_HANDLE_Y = 13;
const SNAP_PIXELS = 8;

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
    this.span = [0, 1];
    this.tallest = 1;
    /** Where the stock's line is being held. @type {number | null} */
    this.heldAt = null;
  }

  /**
   * @param {Screen} screen
   * @param {Design} design
   * @param {boolean} isAtRest Whether no gesture is under way.
   */
  render(screen, design, isAtRest) {
    const { values } = screen;
    if (isAtRest) {
      this.heldAt = null;
      this.span = values.span;
      this.tallest = Math.max(...(design.clusters ?? []).map((cluster) => peakDensity(cluster, values.span)));
    }
    const { clientWidth: width, clientHeight: height } = this.svg;
    const x = scale(this.span, [MARGIN.side, width - MARGIN.side]);
    const frame = { x, base: height - MARGIN.bottom, top: MARGIN.top, span: this.span, step: values.step };
    const threshold = clamp(this.heldAt ?? values.threshold, this.span[0], this.span[1]);
    this.picture.replaceChildren();
    const covered = { x: x(threshold), width: x(this.span[1]) - x(threshold), y: STOCK_HANDLE_Y, height: frame.base - STOCK_HANDLE_Y };
    draw(this.picture, "rect", { class: "covered", ...covered });
    const handles = design.clusters ? this.#clusters(design.clusters, values, frame) : this.#data(design.gaps ?? [], values, frame);
    const gaps = design.clusters?.slice(1).map((cluster, index) => ({ low: design.clusters?.[index].high ?? 0, high: cluster.low }));
    this.#axis(values.title, frame);
    this.handles.show([...handles, this.#stock(design, screen, threshold, frame)]);
    for (const gap of gaps ?? design.gaps ?? []) this.#labelGap(gap, threshold, frame, gaps ? 6 : 44);
  }

  /**
   * @param {Cluster[]} clusters
   * @param {Values} values
   * @param {Frame} frame
   */
  #clusters(clusters, values, frame) {
    const room = frame.base - frame.top;
    return clusters.flatMap((cluster, index) => {
      const name = `Cluster ${index + 1}`;
      const height = room * Math.min((0.85 * peakDensity(cluster, this.span)) / this.tallest, 1);
      const remove = clusters.length > 1 ? this.#remover(clusters, index) : undefined;
      drawCluster(this.picture, cluster, height, frame, values.stems.x);
      return [
        ...edgeHandles(clusters, index, name, frame, remove),
        ...(cluster.low < cluster.high ? thinnessHandles(cluster, name, height, frame) : []),
        ...(remove ? [{ ...weightHandle(clusters, index, height, frame), remove }, removeButton(cluster, name, frame, remove)] : []),
      ];
    });
  }

  /**
   * @param {Interval[]} gaps
   * @param {Values} values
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
   * @param {number} threshold
   * @param {Frame} frame
   * @returns {Handle}
   */
  #stock(design, { horizon, values, words }, threshold, { x, base, span }) {
    const at = x(threshold);
    draw(this.picture, "line", { class: "stock", x1: at, x2: at, y1: STOCK_HANDLE_Y, y2: base });
    const text = `↔ ${words.stock} ${formatNumber(Math.round(design.share * horizon))}`;
    const half = pillWidth(text) / 2 + 6;
    const centre = clamp(at, half, this.svg.clientWidth - half);
    const fitting = [words.covers, "for the shaded values"].find((each) => 6.6 * each.length < x(span[1]) - centre - half);
    draw(this.picture, "text", { class: "note", x: centre + half, y: STOCK_HANDLE_Y + 15 }, fitting ?? "");
    const follow = (/** @type {number} */ pixel) => {
      const gap = values.gaps.find(({ low, high }) => x(low) - SNAP_PIXELS <= pixel && pixel <= x(high) + SNAP_PIXELS);
      this.heldAt = gap ? clamp(x.invert(pixel), gap.low, gap.high) : x.invert(pixel);
      design.share = gap?.share ?? Math.round(horizon * shareAbove(values, this.heldAt)) / horizon;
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
 * @param {Values} values
 * @param {number} value
 */
function shareAbove({ above: { x, share } }, value) {
  const next = x.findIndex((each) => each >= value);
  if (next <= 0) return next === 0 ? 1 : 0;
  return scale([x[next - 1], x[next]], [share[next - 1], share[next]])(value);
}
