// Sends a visitor's edits to the server, which pages/ui/controls/live_edits.py answers.
//
// An edit goes when its gesture ends. A slider also sends the steps, as fast as they are answered.

/**
 * What a component is given. A saved figure has no server, and so no `setTriggerValue`.
 * @template Screen
 * @typedef {{ parentElement: ParentNode, data: { screen: Screen, answered: number }, setTriggerValue?: Trigger }} Mounted
 */
/** @typedef {(name: string, value: unknown) => void} Trigger */

const RETRY_MILLISECONDS = 3000; // a dropped connection may lose an edit or its answer

/**
 * Fade what the server wrote under a figure, while that is behind the figure.
 * @param {boolean} isBehind
 */
export function fadeTheRest(isBehind) {
  document.querySelector(".st-key-under_figure")?.toggleAttribute("data-behind", isBehind);
}

export class LiveEdits {
  /** @param {number} answered The last serial that the server has seen. */
  constructor(answered) {
    this.sent = answered;
    this.answered = answered;
    /** @type {object | null} */
    this.waiting = null;
    /** The serial at which the present gesture began, or null between gestures. @type {number | null} */
    this.gesture = null;
    /** @type {Trigger | undefined} */
    this.setTriggerValue = undefined;
    this.retry = 0;
  }

  get hasServer() {
    return Boolean(this.setTriggerValue);
  }

  /** Whether the server's data is at least as new as what the browser shows. */
  get isCurrent() {
    return this.gesture === null && this.answered >= this.sent;
  }

  /**
   * Call this whenever the component is given new data.
   * @param {number} answered
   * @param {Trigger} [setTriggerValue]
   */
  receive(answered, setTriggerValue) {
    this.setTriggerValue = setTriggerValue;
    if (answered < this.answered) this.sent = answered; // a restarted server counts afresh
    this.answered = answered;
    if (answered < this.sent) return;
    clearTimeout(this.retry);
    if (this.waiting) this.#send(this.waiting);
  }

  /**
   * An edit in the middle of a gesture. It replaces any that is still waiting.
   * @param {object} edit
   */
  change(edit) {
    this.gesture ??= this.sent + 1;
    if (this.answered >= this.sent) this.#send(edit);
    else this.waiting = edit;
  }

  /**
   * The gesture's last edit, which is sent at once.
   * @param {object} edit
   */
  finish(edit) {
    if (this.hasServer) this.#send(edit);
    this.gesture = null;
  }

  /** @param {object} edit */
  #send(edit) {
    this.waiting = null;
    const message = { ...edit, serial: ++this.sent, gesture: this.gesture };
    const attempt = (/** @type {number} */ triesLeft) => {
      this.setTriggerValue?.("edit", message);
      if (triesLeft) this.retry = setTimeout(attempt, RETRY_MILLISECONDS, triesLeft - 1);
    };
    clearTimeout(this.retry);
    attempt(2);
  }

  /** Call this when the component leaves the page. */
  stop() {
    clearTimeout(this.retry);
  }
}
