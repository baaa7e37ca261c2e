// Sends a visitor's edits to the server as fast as it answers them, and no faster.
//
// The component's fragment reads the trigger `edit`, and returns that edit's `serial` as `data.answered`.

const RETRY_MILLISECONDS = 3000; // a dropped connection may lose an edit or its answer

export class LiveEdits {
  /** @param {number} answered The last serial that the server has seen. */
  constructor(answered) {
    this.sent = answered;
    this.answered = answered;
    /** @type {object | null} */
    this.waiting = null;
    /** The serial at which the present gesture began, or null between gestures. @type {number | null} */
    this.gesture = null;
    /** @type {(name: string, value: unknown) => void} */
    this.setTriggerValue = () => {};
    this.retry = 0;
  }

  /** Whether the server's data is at least as new as what the browser shows. */
  get isCurrent() {
    return this.gesture === null && this.answered >= this.sent;
  }

  /**
   * Call this whenever the component is given new data.
   * @param {number} answered
   * @param {(name: string, value: unknown) => void} setTriggerValue
   */
  receive(answered, setTriggerValue) {
    this.setTriggerValue = setTriggerValue;
    this.answered = answered;
    if (answered < this.sent) return;
    clearTimeout(this.retry);
    if (this.waiting) this.#send(this.waiting, false);
  }

  /**
   * An edit in the middle of a gesture. It replaces any that is still waiting.
   * @param {object} edit
   */
  change(edit) {
    this.gesture ??= this.sent + 1;
    if (this.answered >= this.sent) this.#send(edit, false);
    else this.waiting = edit;
  }

  /**
   * The gesture's last edit, which is sent at once.
   * @param {object} edit
   */
  finish(edit) {
    this.gesture ??= this.sent + 1;
    this.#send(edit, true);
    this.gesture = null;
  }

  /**
   * @param {object} edit
   * @param {boolean} finished
   */
  #send(edit, finished) {
    this.waiting = null;
    const message = { ...edit, serial: ++this.sent, gesture: this.gesture, finished };
    const attempt = (/** @type {number} */ triesLeft) => {
      this.setTriggerValue("edit", message);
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
