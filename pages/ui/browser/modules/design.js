// The Design page's screen: the values, each policy's regret, and regret against stock, moving together.
//
// The results of a drag are computed here, and the server hears of it once, when it ends.

import { amount } from "./amounts.js";
import { headline } from "./design_headline.js";
import { LiveResults } from "./design_results.js";
import { withOneMore } from "./design_room.js";
import { StockChart } from "./design_stock.js";
import { ValuesChart } from "./design_values.js";
import { fadeTheRest, LiveEdits } from "./live.js";
import { problemOf } from "./problem.js";
import { element, policyName } from "./svg.js";

/** @import { Shown } from "./design_results.js" */
/** @import { Screen } from "./design_types.js" */
/** @import { Mounted } from "./live.js" */

const LEAST_HEIGHT = 300; // pixels; it is less only until Streamlit has laid out the page

/** @type {WeakMap<ParentNode, DesignScreen>} */
const screens = new WeakMap();

class DesignScreen {
  /** @param {Mounted<Screen>} mounted */
  constructor(mounted) {
    const { parentElement, data: { screen, answered } } = (this.mounted = mounted);
    const find = (/** @type {string} */ selector) => /** @type {HTMLButtonElement & SVGSVGElement} */ (parentElement.querySelector(selector));
    this.parts = { all: find(".design"), results: find(".results"), headline: find(".headline"), bars: find(".bars"), add: find(".add") };
    this.screen = screen;
    this.design = structuredClone(screen.design);
    this.results = this.#serversResults();
    this.edits = new LiveEdits(answered);
    this.isMoving = false;
    /** Whether anything has moved since the server's results, so that its sentence no longer holds. */
    this.hasMoved = false;
    const gestures = { changed: () => this.#changed(), finished: () => this.#finished(), checkpoint: () => this.#checkpoint() };
    this.values = new ValuesChart(find(".values svg"), gestures);
    this.stock = new StockChart(find(".by-stock svg"), gestures);
    this.parts.add.onclick = () => {
      this.design = withOneMore(this.design, this.#problem) ?? this.design;
      this.#finished();
    };
    new ResizeObserver(() => this.#draw()).observe(this.parts.all);
  }

  get #problem() {
    return problemOf(this.screen.setting, this.design);
  }

  #serversResults() {
    const { setting, design, results } = this.screen;
    return new LiveResults(results, design, problemOf(setting, design), () => (this.parts.all.isConnected ? this.#draw(false) : this.results.slices.stop()));
  }

  #changed() {
    this.isMoving = true;
    this.design.stock = this.results.stockOnCurves(this.design);
    this.#follow();
  }

  #finished() {
    this.isMoving = false;
    this.edits.finish(structuredClone(this.design));
    // A server would move the edges of gaps out to the nearest values.
    if (!this.edits.hasServer) this.design.gaps &&= this.#problem.gaps.map(({ low, high }) => ({ low, high }));
    this.#follow();
  }

  #checkpoint() {
    const design = structuredClone(this.design);
    return () => {
      Object.assign(this, { design, isMoving: false });
      this.#follow();
      if (this.edits.hasServer) this.receive(this.mounted);
    };
  }

  #follow() {
    this.hasMoved = true;
    this.results.follow(this.design, this.#problem);
    this.#draw();
  }

  /** @param {Mounted<Screen>} mounted */
  receive(mounted) {
    const { data: { screen, answered }, setTriggerValue } = (this.mounted = mounted);
    const fixedPart = (/** @type {Screen} */ { setting, results }) => JSON.stringify([setting, results.map(({ name, rule }) => [name, rule])]);
    this.edits.receive(answered, setTriggerValue);
    const isBehind = this.isMoving || !this.edits.isCurrent;
    if (isBehind && fixedPart(screen) === fixedPart(this.screen)) return;
    const keepsDesign = isBehind || this.values.handles.isHeld || this.stock.handles.isHeld;
    if (!keepsDesign || screen.setting.data !== this.screen.setting.data) this.design = structuredClone(screen.design);
    this.screen = screen;
    this.results.slices.stop();
    this.results = this.#serversResults();
    this.hasMoved = false;
    if (isBehind || screen.results.some(({ regret }) => regret === null)) this.#follow();
    else this.#draw();
  }

  /** @param {boolean} withValues */
  #draw(withValues = true) {
    const { screen, design, parts } = this;
    const results = this.results.shown;
    // Every size is read before anything is drawn, so that the page is laid out once.
    const [values, stock] = [this.values.svg, this.stock.svg].map(({ clientWidth, clientHeight }) => ({ width: clientWidth, height: clientHeight }));
    if (parts.all.clientHeight >= LEAST_HEIGHT) {
      const problem = this.#problem;
      if (withValues) this.values.render(screen, design, problem, values, !this.isMoving);
      this.stock.render(screen, design, problem, stock, results);
    }
    if (withValues && !this.isMoving) this.#labelButton();
    const answer = this.results.slices.isLate ? { problem: this.#problem, design } : this.results;
    const current = results.filter(({ isOld }) => !isOld);
    parts.headline.textContent = this.hasMoved ? headline(screen, answer.problem, answer.design.stock, current) : screen.headline;
    parts.results.ariaBusy = String(this.isMoving);
    this.#drawBars(results);
    fadeTheRest(this.hasMoved);
  }

  #labelButton() {
    const { add } = this.parts;
    const part = this.design.clusters ? "cluster" : "gap";
    add.disabled = !withOneMore(this.design, this.#problem);
    add.textContent = add.disabled ? `No room for another ${part}` : `+ Add a ${part}`;
  }

  /** @param {Shown[]} results */
  #drawBars(results) {
    const longest = Math.max(...results.map(({ regret }) => regret ?? 0)) || 1;
    const percent = (/** @type {number | null | undefined} */ regret) => `${(100 * (regret ?? 0)) / longest}%`;
    const rows = results.map(({ name, meaning, about, colour, regret, isOld }) => {
      const row = element("li", isOld ? "old" : "");
      row.style.setProperty("--colour", colour);
      row.style.setProperty("--length", percent(regret));
      const text = isOld || regret === null ? "…" : amount(regret, this.screen.setting.unit);
      row.append(policyName(name, about), " ", element("span", "meaning", meaning), " ", element("b", "number", text), element("div", "bar"));
      return row;
    });
    this.parts.bars.style.setProperty("--best", percent(results.find(({ isBest }) => isBest)?.regret));
    this.parts.bars.replaceChildren(...rows);
  }
}

/** @param {Mounted<Screen>} mounted */
export default function (mounted) {
  const screen = screens.get(mounted.parentElement) ?? new DesignScreen(mounted);
  screens.set(mounted.parentElement, screen);
  screen.receive(mounted);
  return () => screen.edits.stop();
}
