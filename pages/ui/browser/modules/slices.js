// Runs the latest of a stream of jobs a few milliseconds at a time, so that the page never freezes.

/** @typedef {Generator<string | void, void, void>} Job It yields often, and yields ANSWERED when it has something to show. */

export const ANSWERED = "answered";
const SLICE_MILLISECONDS = 20;
const PATIENCE_MILLISECONDS = 400;

export class Slices {
  /** @param {() => void} show Called when a later slice has changed what there is to show. */
  constructor(show) {
    this.show = show;
    /** @type {{ job: Job, began: number, hasAnswered: boolean } | null} */
    this.running = null;
    /** @type {Job | null} */
    this.waiting = null;
    /** Whether the last answer is too far behind the hand to be trusted. */
    this.isLate = false;
    this.isScheduled = false;
    // A timer would wait four milliseconds between slices.
    this.channel = new MessageChannel();
  }

  /**
   * A job under way may first give its answer, if that is quick, or a moving hand would never get one.
   * @param {Job} job
   */
  run(job) {
    this.waiting = job;
    if (!this.isScheduled) this.#slice();
  }

  stop() {
    this.running = this.waiting = null;
    this.isLate = false;
  }

  /** @returns {boolean} Whether there is anything new to show. */
  #slice() {
    let now = performance.now();
    let hasNews = false;
    for (const end = now + SLICE_MILLISECONDS; now < end && (this.running || this.waiting); now = performance.now()) {
      const isSlow = this.running !== null && !this.running.hasAnswered && now - this.running.began > PATIENCE_MILLISECONDS;
      if (isSlow && !this.isLate) hasNews = this.isLate = true;
      if (this.waiting && (!this.running || this.running.hasAnswered || isSlow)) {
        this.running = { job: this.waiting, began: now, hasAnswered: false };
        this.waiting = null;
      }
      const step = this.running?.job.next();
      if (this.running && step?.value === ANSWERED) {
        hasNews = this.running.hasAnswered = true;
        this.isLate = false;
      }
      if (step?.done) this.running = null;
    }
    this.isScheduled = Boolean(this.running || this.waiting);
    this.channel.port1.onmessage = this.isScheduled ? () => this.#slice() && this.show() : null;
    if (this.isScheduled) this.channel.port2.postMessage(null);
    return hasNews;
  }
}
