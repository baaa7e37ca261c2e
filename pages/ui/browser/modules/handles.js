// Handles on a chart. Each is a named slider that works by mouse, touch and keyboard.

import { draw, setAttributes } from "./svg.js";
import { hasGoneSideways } from "./touch.js";

const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, End: 1e9, Home: -1e9 };
const KEY_PAUSE_MILLISECONDS = 500; // a press that comes sooner after a key is let go belongs to the same gesture
const TARGET_RADIUS = 15;

/**
 * @typedef {object} Handle
 * @property {string} id Stays the same from one drawing to the next, and so keeps the focus.
 * @property {string} name
 * @property {number} x
 * @property {number} y
 * @property {(group: SVGElement) => void} glyph Draws it around the origin.
 * @property {string} cursor
 * @property {{ now: number, min: number, max: number, text: string }} [value] Without one, it is a button.
 * @property {() => (x: number, y: number) => void} [grab] Begins a drag, and returns what follows the handle's centre.
 * @property {(steps: number) => void} [step]
 * @property {boolean} [growsDownwards] The keys for up and down then follow the handle, and not its value.
 * @property {() => void} [press] A button's action.
 * @property {() => void} [remove] What the Delete key does.
 * @property {boolean} [isCopy] It repeats another handle, so the keyboard and screen readers skip it.
 */

/**
 * @typedef {object} Gestures
 * @property {() => void} changed
 * @property {() => void} finished
 * @property {() => () => void} checkpoint Returns what puts everything back as it is now.
 */

/**
 * Follow a pointer that is dragged from `node`. `begin` returns what to do with each position in `svg`. Escape cancels.
 * @param {SVGElement} node
 * @param {SVGSVGElement} svg
 * @param {(x: number, y: number) => ((x: number, y: number) => void) | undefined} begin
 * @param {Gestures} gestures
 * @param {boolean} [pressMoves] Whether a press alone counts as a move.
 * @param {boolean} [isSideways] Whether it only moves across. A finger that goes up or down then scrolls the page.
 */
export function onDrag(node, svg, begin, gestures, pressMoves = false, isSideways = pressMoves) {
  /** @param {PointerEvent} event @returns {[number, number]} */
  const position = (event) => {
    const box = svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  node.onpointerdown = (press) => {
    const move = press.button === 0 ? begin(...position(press)) : undefined;
    if (!move) return;
    let moved = false;
    let mayBeScroll = isSideways && press.pointerType === "touch";
    const follow = (/** @type {PointerEvent} */ event) => {
      move(...position(event));
      moved = true;
      gestures.changed();
    };
    node.setPointerCapture(press.pointerId);
    node.onpointermove = (event) => {
      mayBeScroll &&= !hasGoneSideways(press, event);
      if (!mayBeScroll) follow(event);
    };
    // A scroll cancels the pointer, so one that is still undecided when it lifts was a tap.
    node.onpointerup = () => pressMoves && mayBeScroll && follow(press);
    const restore = gestures.checkpoint();
    const cancel = (/** @type {KeyboardEvent} */ { key }) => key === "Escape" && end(restore);
    const end = (/** @type {() => void} */ outcome) => {
      removeEventListener("keydown", cancel);
      node.onpointermove = node.onpointerup = node.onlostpointercapture = null;
      if (moved) outcome();
    };
    addEventListener("keydown", cancel);
    node.onlostpointercapture = () => end(gestures.finished);
    if (pressMoves && !mayBeScroll) follow(press);
  };
  // Browsers heed `touch-action` on a whole SVG, but not on its parts.
  if (isSideways) svg.style.touchAction = "pan-y pinch-zoom";
  else node.addEventListener("touchstart", (touch) => touch.preventDefault(), { passive: false });
}

export class HandleLayer {
  /**
   * @param {SVGSVGElement} svg The handles go on top of what it holds now.
   * @param {Gestures} gestures
   */
  constructor(svg, gestures) {
    this.svg = svg;
    this.gestures = gestures;
    this.layer = draw(svg, "g");
    /** @type {Map<string, { node: SVGElement, glyph: SVGElement, handle: Handle }>} */
    this.shown = new Map();
    this.keyPause = new AbortController();
    this.isKeyed = false;
  }

  /** A gesture by keys ends after a pause, or as soon as the visitor turns to something else. */
  #pauseKeys = () => {
    this.keyPause.abort();
    const { signal } = (this.keyPause = new AbortController());
    setTimeout(() => signal.aborted || this.#endKeys(), KEY_PAUSE_MILLISECONDS);
    for (const type of ["pointermove", "pointerdown"]) addEventListener(type, this.#endKeys, { capture: true, signal });
  };

  #endKeys = () => {
    this.keyPause.abort();
    if (!this.isKeyed) return;
    this.isKeyed = false;
    if (this.svg.isConnected) this.gestures.finished();
  };

  /** Whether a pointer is down on one of them. */
  get isHeld() {
    return [...this.shown.values()].some(({ node }) => node.onpointermove);
  }

  /** @param {Handle[]} handles */
  show(handles) {
    for (const [id, { node }] of this.shown) {
      if (handles.some((handle) => handle.id === id)) continue;
      node.remove();
      this.shown.delete(id);
    }
    for (const handle of handles) {
      const entry = this.shown.get(handle.id) ?? this.#add(handle);
      entry.handle = handle;
      // Most handles keep still during a drag, and need not be laid out again.
      const glyph = /** @type {SVGElement} */ (entry.glyph.cloneNode());
      handle.glyph(glyph);
      if (!glyph.isEqualNode(entry.glyph)) entry.glyph.replaceChildren(...glyph.childNodes);
      setAttributes(entry.node, { transform: `translate(${handle.x},${handle.y})`, ...accessibleAttributes(handle) });
    }
  }

  /** @param {Handle} handle */
  #add(handle) {
    const node = draw(this.layer, "g", { class: "handle", cursor: handle.cursor });
    draw(node, "title", {}, handle.name);
    draw(node, "circle", { r: TARGET_RADIUS, class: "target" });
    const entry = { node, glyph: draw(node, "g"), handle };
    this.shown.set(handle.id, entry);
    const begin = (/** @type {number} */ fromX, /** @type {number} */ fromY) => {
      const { x: centreX, y: centreY, grab } = entry.handle;
      const move = grab?.();
      return move && ((/** @type {number} */ x, /** @type {number} */ y) => move(centreX + x - fromX, centreY + y - fromY));
    };
    if (handle.grab) onDrag(node, this.svg, begin, this.gestures, false, handle.cursor === "ew-resize");
    node.onclick = () => entry.handle.press?.();
    node.onkeydown = (event) => this.#onKey(event, entry.handle);
    node.onkeyup = this.#pauseKeys;
    node.onblur = this.#endKeys;
    return entry;
  }

  /**
   * @param {KeyboardEvent} event
   * @param {Handle} handle
   */
  #onKey(event, handle) {
    const steps = KEY_STEPS[/** @type {keyof KEY_STEPS} */ (event.key)];
    const action = { Enter: handle.press, " ": handle.press, Delete: handle.remove, Backspace: handle.remove }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey || !(action || (steps && handle.step))) return;
    event.preventDefault();
    this.keyPause.abort();
    this.isKeyed = !action;
    if (action) return action();
    handle.step?.(handle.growsDownwards && /Up|Down/.test(event.key) ? -steps : steps);
    this.gestures.changed();
  }
}

/**
 * @param {Handle} handle
 * @returns {Record<string, string | number>}
 */
function accessibleAttributes({ name, value, isCopy }) {
  if (isCopy) return { "aria-hidden": "true" };
  if (!value) return { role: "button", tabindex: 0, "aria-label": name };
  const range = { "aria-valuemin": value.min, "aria-valuemax": value.max };
  return { role: "slider", tabindex: 0, "aria-label": name, "aria-valuenow": value.now, "aria-valuetext": value.text, ...range };
}
