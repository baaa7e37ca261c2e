// Draws a Plotly figure in an element that it keeps, so that a changed figure is redrawn in place.
//
// After each drawing it sends "drama-plotted", on which the painter and the player do their part.

import { watchClicks } from "./clicks.js";
import { watchBars } from "./pointing.js";
import { holdSlider } from "./touch.js";

/**
 * @typedef {object} FigureData
 * @property {string} spec The figure's data and layout, as JSON.
 * @property {string} name Other scripts find the figure by the class `st-key-NAME`.
 * @property {string} description For screen readers.
 * @property {string} plotly The file name of Streamlit's copy of Plotly.
 *
 * @typedef {{ ink: string, paper: string, font: string }} Theme
 */

const CONFIG = { displayModeBar: false, showTips: false };
const SMALLEST = 50; // pixels; a smaller box is hidden, or is still being laid out
const FAINT = "rgba(133,139,148,0.18)";

/** @type {WeakMap<HTMLElement, Figure>} */
const figures = new WeakMap();

addEventListener("pointerdown", holdSlider, { capture: true }); // for the sliders that go with figures

/** @param {string} file */
async function loadPlotly(file) {
  const streamlit = /** @type {HTMLScriptElement} */ (document.querySelector("script[type=module][src]"));
  await import(new URL(file, streamlit.src).href);
  return Reflect.get(window, "Plotly");
}

/**
 * @param {HTMLElement} element
 * @returns {Theme}
 */
function themeOf(element) {
  const style = getComputedStyle(element);
  const [ink, paper, font] = ["text-color", "background-color", "font"].map((name) => style.getPropertyValue(`--st-${name}`));
  return { ink, paper, font };
}

/** @param {Theme} theme */
function template({ ink, paper, font }) {
  const axis = { gridcolor: FAINT, zerolinecolor: FAINT, ticks: "", automargin: true };
  return {
    layout: {
      font: { color: ink, family: font },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      margin: { pad: 7, l: 0, r: 0 },
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: axis,
      legend: { valign: "top" },
      hoverlabel: { bgcolor: paper, bordercolor: "#858b94", font: { color: ink, family: font } },
    },
  };
}

/**
 * Takes off what the player and its followers put on the last figure, since Plotly reuses its elements.
 * @param {HTMLElement} plot
 */
function clearPlayback(plot) {
  for (const overlay of plot.querySelectorAll(":scope > :not(.plot-container)")) overlay.remove();
  for (const element of plot.querySelectorAll('[style*="visibility"], .scatterlayer')) {
    Object.assign(/** @type {SVGElement} */ (element).style, { visibility: "", clipPath: "" });
  }
}

class Figure {
  box = document.createElement("div");
  /** @type {any} Plotly adds its own properties to this element. */
  plot = document.createElement("div");
  /** @type {any} */
  plotly = null;
  /** @type {{ spec: string, theme: Theme } | null} */
  wanted = null;
  kind = "";
  drawn = { spec: "", theme: "", width: 0, height: 0 };
  /** @type {(click: object) => void} */
  report = () => {};
  resetBars = watchBars(this.box, this.plot);
  resizes = new ResizeObserver(() => this.draw());

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.box.role = "figure";
    this.box.append(this.plot);
    parent.append(this.box);
    this.resizes.observe(this.box);
    watchClicks(this.plot, (click) => this.report(click));
  }

  /** @param {FigureData} data */
  async show(data) {
    this.box.className = `drama-figure st-key-${data.name}`;
    this.box.ariaLabel = data.description;
    this.wanted = { spec: data.spec, theme: themeOf(this.box) };
    this.plotly ??= await loadPlotly(data.plotly);
    this.draw();
  }

  draw() {
    const size = { width: this.box.clientWidth, height: this.box.clientHeight };
    if (!this.plotly || !this.wanted || Math.min(size.width, size.height) < SMALLEST) return;
    const before = this.drawn;
    this.drawn = { spec: this.wanted.spec, theme: JSON.stringify(this.wanted.theme), ...size };
    if (before.spec !== this.drawn.spec || before.theme !== this.drawn.theme) {
      this.redraw(JSON.parse(this.wanted.spec), { ...size, template: template(this.wanted.theme) });
    } else if (before.width !== size.width || before.height !== size.height) {
      this.plotly.relayout(this.plot, size); // keeps the viewer's zoom
    }
  }

  /**
   * @param {{ data: object[], layout: { margin?: object, meta?: { leastHeight?: number } } }} figure
   * @param {object} fitted The size and the theme.
   */
  redraw({ data, layout }, fitted) {
    // Plotly would keep the room that the last figure's legend took, so another kind of figure starts afresh.
    const kind = JSON.stringify([Object.keys(layout), layout.margin]);
    const isNew = kind !== this.kind;
    this.kind = kind;
    clearPlayback(this.plot);
    const slide = /** @type {HTMLElement | null | undefined} */ (this.box.closest('[class*="st-key-stage"]')?.closest(".st-key-slide"));
    slide?.style.setProperty("--drama-least", `${layout.meta?.leastHeight ?? 0}px`);
    if (isNew) this.plotly.purge(this.plot);
    const scrolls = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {}; // or a finger would zoom
    this.plotly.react(this.plot, data, { ...layout, ...fitted, ...scrolls }, CONFIG);
    this.resetBars();
    if (isNew) this.announceDrawings();
  }

  announceDrawings() {
    const announce = () => dispatchEvent(new CustomEvent("drama-plotted", { detail: { plot: this.plot } }));
    this.plot.on("plotly_afterplot", announce);
    this.plot.on("plotly_react", announce);
  }

  remove() {
    this.resizes.disconnect();
    this.plotly?.purge(this.plot);
    this.box.remove();
  }
}

/**
 * @param {{ parentElement: HTMLElement, data: FigureData, setTriggerValue: (name: string, value: object) => void }} component
 */
export default function ({ parentElement, data, setTriggerValue }) {
  const figure = figures.get(parentElement) ?? new Figure(parentElement);
  figures.set(parentElement, figure);
  figure.report = (click) => setTriggerValue("click", click);
  figure.show(data);
  // Streamlit also calls this between reruns, when the figure stays on the page.
  return () => setTimeout(() => parentElement.isConnected || figure.remove(), 100);
}
