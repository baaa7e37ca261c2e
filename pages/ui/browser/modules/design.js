// The Design page's screen: the values, each policy's regret, and regret against stock, moving together.

import { StockChart } from "./design_stock.js";
import { ValuesChart } from "./design_values.js";
import { LiveEdits } from "./live.js";
import { element } from "./svg.js";

/** @import { Result, Screen } from "./design_types.js" */

const LEAST_HEIGHT = 300; // pixels; it is less only until Streamlit has laid out the page

/** @type {WeakMap<ParentNode, DesignScreen>} */
const screens = new WeakMap();

class DesignScreen {
  /**
   * @param {ParentNode} root
   * @param {Screen} screen
   */
  constructor(root, screen) {
    const find = (/** @type {string} */ selector) => /** @type {HTMLElement & SVGSVGElement} */ (root.querySelector(selector));
    this.parts = { all: find(".design"), headline: find(".headline"), bars: find(".bars"), add: find(".add") };
    this.screen = screen;
    this.design = screen.design;
    /** The latest that were computed. @type {Result[]} */
    this.results = [];
    this.edits = new LiveEdits(screen.answered);
    const gestures = {
      changed: () => this.#edit((edit) => this.edits.change(edit)),
      finished: () => this.#edit((edit) => this.edits.finish(edit)),
    };
    this.values = new ValuesChart(find(".values svg"), gestures);
    this.stock = new StockChart(find(".by-stock svg"), gestures);
    this.parts.add.onclick = () => this.edits.finish({ ...structuredClone(this.design), add: true });
    new ResizeObserver(() => this.#drawCharts()).observe(this.parts.all);
  }

  /** @param {(edit: object) => void} send */
  #edit(send) {
    send(structuredClone(this.design));
    this.#drawCharts();
  }

  /**
   * @param {Screen} screen
   * @param {(name: string, value: unknown) => void} setTriggerValue
   */
  receive(screen, setTriggerValue) {
    const horizonBefore = this.screen.horizon;
    this.screen = screen;
    this.edits.receive(screen.answered, setTriggerValue);
    if (this.edits.isCurrent && !this.values.handles.isHeld && !this.stock.handles.isHeld) this.design = structuredClone(screen.design);
    const hasCurves = screen.results?.some(({ curve }) => curve);
    // Curves that are slow to compute stay on show, faded, until the gesture's own arrive.
    if (screen.horizon !== horizonBefore) this.results = [];
    this.results = (screen.results ?? this.results).map((result) => {
      const earlier = this.results.find(({ name }) => name === result.name);
      return { ...result, curve: hasCurves ? result.curve : (earlier?.curve ?? null) };
    });
    this.parts.all.classList.toggle("old-results", !screen.results);
    this.parts.all.classList.toggle("old-curves", !hasCurves);
    this.parts.add.textContent = screen.design.clusters ? "+ Add a cluster" : "+ Add a gap";
    this.parts.headline.textContent = screen.headline;
    this.#drawBars();
    this.#drawCharts();
  }

  #drawCharts() {
    if (this.parts.all.clientHeight < LEAST_HEIGHT) return;
    this.values.render(this.screen, this.design, this.edits.isCurrent);
    this.stock.render(this.screen, this.design, this.results);
  }

  #drawBars() {
    const longest = Math.max(...this.results.map(({ regret }) => regret)) || 1;
    const percent = (/** @type {number} */ regret) => `${(100 * Math.max(regret, 0)) / longest}%`;
    const rows = this.results.map(({ name, meaning, about, colour, regret, text }) => {
      const row = element("li", "");
      const bar = element("div", "bar");
      row.style.setProperty("--colour", colour);
      row.style.setProperty("--length", percent(regret));
      const label = Object.assign(element("b", "name", name), { tabIndex: 0 });
      label.dataset.about = about;
      row.append(label, " ", element("span", "meaning", meaning), " ", element("b", "number", text), bar);
      return row;
    });
    this.parts.bars.style.setProperty("--best", percent(this.results.find(({ isBest }) => isBest)?.regret ?? 0));
    this.parts.bars.replaceChildren(...rows);
  }
}

/** @param {{ parentElement: ParentNode, data: { screen: Screen }, setTriggerValue: (name: string, value: unknown) => void }} component */
export default function ({ parentElement, data, setTriggerValue }) {
  const screen = screens.get(parentElement) ?? new DesignScreen(parentElement, data.screen);
  screens.set(parentElement, screen);
  screen.receive(data.screen, setTriggerValue);
  return () => screen.edits.stop();
}
