// Draw a policy: a curve with handles over the values, and its exact regret beside the policies'.

import { amount, compare, listing } from "./amounts.js";
import { HandleLayer } from "./handles.js";
import { fadeTheRest, LiveEdits } from "./live.js";
import { problemOf } from "./problem.js";
import { regretAt } from "./recursion.js";
import { ANSWERED, Slices } from "./slices.js";
import { clamp, draw, element, formatNumber, points, policyName, roundTo, scale, setAttributes, ticks } from "./svg.js";

/** @import { Handle } from "./handles.js" */
/** @import { Mounted } from "./live.js" */
/** @import { Design, Setting } from "./problem.js" */
/** @import { Rule } from "./recursion.js" */
/** @import { Job } from "./slices.js" */
/** @import { Scale } from "./svg.js" */

/**
 * @typedef {{ name: string, short: string, about: string, colour: string, rule: Rule | null, regret: number }} Bar With no rule, only the server can compute it.
 *
 * @typedef {object} Screen
 * @property {Setting} setting
 * @property {Design} design
 * @property {number[]} leads
 * @property {string[]} names
 * @property {number[]} thresholds
 * @property {number} step
 * @property {{ low: number, high: number, tints: number[] }} likely
 * @property {{ leads: number[], thresholds: number[], colour: string }} ce
 * @property {string} title
 * @property {string} requests
 * @property {string[]} paceLabels
 * @property {string} sentence
 * @property {Bar[]} bars Yours is first, and the best last.
 * @property {{ submitted: number[] | null, isOver: boolean }} [room]
 */

const MARGIN = { left: 46, right: 18, top: 22, bottom: 26 };
const KNOB_RADIUS = 9;
const LONGEST_JUMP = 4; // pixels by which a dragged handle moves
const SIDESTEP = 16; // pixels by which the two middle handles stand apart from the cliff

/** @type {WeakMap<ParentNode, DrawingScreen>} */
const screens = new WeakMap();

/**
 * The pieces of a sentence, of which every other is bold. `verdict` in draw_a_policy.py is the authority.
 * @param {Bar[]} bars
 * @param {Setting} setting
 */
function verdict([yours, ...others], { unit }) {
  const against = ["beat", "tie with", "lose to"].map((verb, index) => {
    const names = others.slice(0, -1).filter(({ regret }) => compare(yours.regret, regret) === index - 1);
    return names.length ? `You ${verb} ${listing(names.map(({ short }) => short))}. ` : "";
  });
  const least = amount(others[others.length - 1].regret, unit);
  return ["Your policy's regret is ", amount(yours.regret, unit), `. ${against.join("")}No policy averages less than ${least}.`];
}

class DrawingScreen {
  /** @param {Mounted<Screen>} mounted */
  constructor(mounted) {
    const { parentElement, data: { screen, answered } } = (this.mounted = mounted);
    const find = (/** @type {string} */ selector) => /** @type {HTMLElement & SVGSVGElement} */ (parentElement.querySelector(selector));
    this.parts = { all: find(".drawing"), results: find(".results"), sentence: find(".sentence"), bars: find(".bars"), svg: find("svg"), submit: find(".submit") };
    this.screen = screen;
    this.thresholds = [...screen.thresholds];
    this.submitted = screen.room?.submitted ?? null;
    this.edits = new LiveEdits(answered);
    this.bars = screen.bars;
    /** Whether the curve has moved since the server's results, so that its sentence no longer holds. */
    this.hasMoved = false;
    this.slices = new Slices(() => this.#drawResults());
    this.backdrop = draw(this.parts.svg, "g");
    this.curve = draw(this.parts.svg, "polyline", { class: "curve" });
    this.ceLabel = draw(this.parts.svg, "text", { class: "haloed", "text-anchor": "end" });
    const gestures = { changed: () => this.#changed(), finished: () => this.#finished(), checkpoint: () => this.#checkpoint() };
    this.handles = new HandleLayer(this.parts.svg, gestures);
    this.isMoving = false;
    this.parts.submit.onclick = () => {
      this.submitted = [...this.thresholds];
      this.#finished();
    };
    new ResizeObserver(() => this.#drawPicture()).observe(this.parts.svg);
  }

  /** Each edit repeats what was submitted, since a later edit may replace it on the way. */
  get #edit() {
    return { thresholds: [...this.thresholds], submitted: this.submitted };
  }

  #changed() {
    this.isMoving = true;
    this.#drawCurve();
    this.#follow(false);
  }

  #finished() {
    this.isMoving = false;
    this.edits.finish(this.#edit);
    this.#drawResults();
  }

  #checkpoint() {
    const thresholds = [...this.thresholds];
    return () => {
      Object.assign(this, { thresholds, isMoving: false });
      this.#drawCurve();
      this.#follow(false);
      if (this.edits.hasServer) this.receive(this.mounted);
    };
  }

  /** @param {boolean} withRivals */
  #follow(withRivals) {
    this.hasMoved = true;
    if (this.bars[0].rule) this.slices.run(this.#score([...this.thresholds], withRivals));
    this.#drawResults();
  }

  /**
   * @param {number[]} thresholds
   * @param {boolean} withRivals
   * @returns {Job}
   */
  *#score(thresholds, withRivals) {
    const { setting, design, leads } = this.screen;
    const bars = this.bars.map((bar) => ({ ...bar }));
    bars[0].rule = leads.map((lead, index) => [lead, thresholds[index]]);
    for (const bar of withRivals ? bars : [bars[0]]) {
      if (bar.rule) bar.regret = yield* regretAt(problemOf(setting, design), bar.rule, design.stock);
    }
    this.bars = bars;
    yield ANSWERED;
  }

  /** @param {Mounted<Screen>} mounted */
  receive(mounted) {
    const { data: { screen, answered }, setTriggerValue } = (this.mounted = mounted);
    const backdropOf = (/** @type {Screen} */ { likely, ce, title }) => JSON.stringify([likely, ce, title]);
    const hasNewBackdrop = backdropOf(screen) !== backdropOf(this.screen);
    this.screen = screen;
    this.edits.receive(answered, setTriggerValue);
    this.parts.all.style.setProperty("--you", screen.bars[0].colour);
    this.parts.all.classList.toggle("locked", Boolean(screen.room?.isOver));
    this.slices.stop();
    this.hasMoved = !screen.room?.isOver && (this.isMoving || !this.edits.isCurrent);
    this.bars = [(this.hasMoved ? this : screen).bars[0], ...screen.bars.slice(1)];
    if (!this.hasMoved) this.thresholds = [...screen.thresholds];
    // A saved figure may hold merged values, so it takes no number from the server.
    if (this.hasMoved || !this.edits.hasServer) this.#follow(!this.edits.hasServer);
    else this.#drawResults();
    if (hasNewBackdrop) this.#drawPicture();
    else this.#drawCurve();
  }

  #drawResults() {
    const { setting, sentence } = this.screen;
    const isOld = this.slices.isLate || (this.hasMoved && !this.bars[0].rule);
    let pieces = this.hasMoved ? verdict(this.bars, setting) : sentence.split("**");
    if (isOld) pieces = [this.isMoving && !this.bars[0].rule ? "Let go to see your policy's regret." : "Your policy's regret is being worked out."];
    this.parts.sentence.replaceChildren(...pieces.map((text, index) => element(index % 2 ? "b" : "span", "", text)));
    this.parts.results.ariaBusy = String(this.isMoving);
    this.#labelButton();
    this.#drawBars(isOld);
    fadeTheRest(this.hasMoved);
  }

  /** It says "Submitted" only once the server has this very curve. */
  #labelButton() {
    const { room } = this.screen;
    const isSubmitted = room?.submitted?.every((each, index) => each === this.thresholds[index]) ?? false;
    this.parts.submit.hidden = !room || room.isOver;
    this.parts.submit.setAttribute("aria-disabled", String(isSubmitted));
    this.parts.submit.textContent = isSubmitted ? "Submitted. You can still change it." : "Submit this curve";
  }

  /**
   * The scale is the policies', so that their bars keep still while yours moves.
   * @param {boolean} isOld Whether yours is for an earlier curve.
   */
  #drawBars(isOld) {
    const { bars } = this;
    const longest = 1.3 * Math.max(...bars.slice(1).map(({ regret }) => regret)) || 1;
    const percent = (/** @type {number} */ regret) => `${Math.min((100 * regret) / longest, 100)}%`;
    const rows = bars.map(({ name, about, colour, regret }, index) => {
      const row = element("li", regret > longest ? "off-scale" : "");
      const isKnown = !row.classList.toggle("old", isOld && index === 0);
      const text = isKnown ? amount(regret, this.screen.setting.unit) : "…";
      row.style.setProperty("--colour", colour);
      row.style.setProperty("--length", percent(regret));
      row.append(policyName(name, about), " ", element("b", "number", text), element("div", "bar"));
      return row;
    });
    this.parts.bars.style.setProperty("--best", percent(bars[bars.length - 1].regret));
    this.parts.bars.replaceChildren(...rows);
  }

  get #scales() {
    const { leads, likely } = this.screen;
    const { clientWidth: width, clientHeight: height } = this.parts.svg;
    return {
      x: scale([leads[0] - 0.3, leads[leads.length - 1]], [MARGIN.left, width - MARGIN.right]),
      y: scale([likely.low, likely.high], [height - MARGIN.bottom, MARGIN.top]),
      right: width,
    };
  }

  #drawPicture() {
    if (!this.parts.svg.clientWidth) return;
    const { likely, ce, title, paceLabels } = this.screen;
    const { x, y, right } = this.#scales;
    const bottom = y(likely.low);
    const band = (bottom - MARGIN.top) / likely.tints.length;
    const add = draw.bind(null, this.backdrop);
    this.backdrop.replaceChildren();
    likely.tints.forEach((tint, index) => {
      const box = { x: MARGIN.left, y: bottom - (index + 1) * band, width: right - MARGIN.left, height: Math.max(band, 0) };
      if (tint) add("rect", { class: "likely", opacity: 0.25 * tint, ...box });
    });
    add("path", { class: "rule", d: `M${MARGIN.left} ${MARGIN.top}V${bottom}H${right}` });
    add("line", { class: "pace", x1: x(0), x2: x(0), y1: MARGIN.top, y2: bottom });
    for (const tick of ticks([likely.low, likely.high], (bottom - MARGIN.top) / 45)) {
      add("text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, formatNumber(tick));
    }
    add("text", { x: 0, y: 12 }, title);
    add("text", { class: "note", x: right, y: 12, "text-anchor": "end" }, `Blue bands hold the ${this.screen.requests}`);
    const room = x(0) - MARGIN.left - 40;
    [MARGIN.left, x(0), right].forEach((place, index) => {
      const label = 6.6 * paceLabels[index].length < room ? paceLabels[index] : ["Short", paceLabels[1], "To spare"][index];
      add("text", { x: place, y: bottom + 19, "text-anchor": ["start", "middle", "end"][index] }, label);
    });
    add("polyline", { class: "ce", stroke: ce.colour, points: points(ce.leads.map(x), ce.thresholds.map(y)) });
    const height = Math.min(y(ce.thresholds[ce.thresholds.length - 1]) + 26, bottom - 4);
    setAttributes(this.ceLabel, { x: right - 8, y: height, style: `fill: ${ce.colour}` });
    this.ceLabel.textContent = `CE, with a quarter of the ${this.screen.requests} left`;
    this.#drawCurve();
  }

  #drawCurve() {
    if (!this.parts.svg.clientWidth) return;
    const { x, y } = this.#scales;
    this.curve.setAttribute("points", points(this.screen.leads.map(x), this.thresholds.map(y)));
    this.handles.show(this.screen.leads.map((_, index) => this.#handle(index, x, y)));
  }

  /**
   * @param {number} index
   * @param {Scale} x
   * @param {Scale} y
   * @returns {Handle}
   */
  #handle(index, x, y) {
    const { leads, names, likely, step } = this.screen;
    const now = this.thresholds[index];
    const aside = Math.abs(leads[index]) < 0.5 ? Math.sign(leads[index]) * SIDESTEP : 0;
    const min = roundTo(Math.ceil(likely.low / step) * step, step);
    const max = roundTo(Math.floor(likely.high / step) * step, step);
    const set = (/** @type {number} */ value, to = step) => (this.thresholds[index] = clamp(roundTo(value, to), min, max));
    const pointerStep = y(0) - y(step) > LONGEST_JUMP ? step / 10 : step;
    return {
      id: names[index],
      name: names[index],
      x: x(leads[index]) + aside,
      y: y(now),
      cursor: "ns-resize",
      glyph: (group) => {
        draw(group, "line", { class: "stem", x2: -aside });
        draw(group, "circle", { class: "knob", r: KNOB_RADIUS });
      },
      value: { now, min, max, text: `Threshold ${formatNumber(now)}` },
      grab: () => (_, pixel) => set(y.invert(pixel), pointerStep),
      step: (steps) => set(this.thresholds[index] + steps * step),
    };
  }
}

/** @param {Mounted<Screen>} mounted */
export default function (mounted) {
  const screen = screens.get(mounted.parentElement) ?? new DrawingScreen(mounted);
  screens.set(mounted.parentElement, screen);
  screen.receive(mounted);
  return () => screen.edits.stop();
}
