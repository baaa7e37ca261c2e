// Take or pass, for Start, Games and a room's phones.
//
// Alone, the browser has every offer and keeps the game, so a move needs no server. In a room a move is state, not
// an event: it names its round and turn, so sending it twice does no harm.

import { fitOffers, showResult } from "./game_result.js";
import { decide } from "./game_rules.js";
import { showTable } from "./game_table.js";
import { element } from "./svg.js";

/** @import { Screen } from "./game_rules.js" */
/** @typedef {(name: string, value: unknown) => void} Send */
/** @typedef {{ parentElement: ParentNode, data: { screen: Screen }, setStateValue: Send, setTriggerValue: Send }} Component */
/** @typedef {{ choices: boolean[], isSkipped: boolean }} Progress */

const ASK_SECONDS = { playing: 10, waiting: 3, revealed: 3 }; // between asking whether a room's round has changed
const RETRY_MILLISECONDS = 3000;
const TYPING = "textarea, input:not([type=range], [type=checkbox], [type=radio])";

/** @type {WeakMap<ParentNode, Game>} */
const games = new WeakMap();

/**
 * @param {string} deal
 * @returns {Progress}
 */
function recall(deal) {
  const fresh = { choices: [], isSkipped: false };
  try {
    return JSON.parse(sessionStorage.getItem(`drama-game-${deal}`) ?? "null") ?? fresh;
  } catch {
    return fresh; // this browser forbids the store
  }
}

class Game {
  /** @param {Component} component */
  constructor(component) {
    this.component = component;
    this.find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (component.parentElement.querySelector(selector));
    this.progress = recall(this.screen.deal);
    this.listening = new AbortController();
    this.drawn = "";
    this.reported = "";
    this.sentAt = 0;
    this.find(".take").onclick = () => this.#move(true);
    this.find(".pass").onclick = () => this.#move(false);
    this.find(".skip").onclick = () => this.#skip();
    new ResizeObserver(() => requestAnimationFrame(() => fitOffers(this.find(".rows")))).observe(this.find(".rows"));
  }

  get screen() {
    return this.component.data.screen;
  }

  get choices() {
    return (this.screen.room ?? this.progress).choices;
  }

  get phase() {
    const isOver = this.screen.crowd || this.progress.isSkipped || this.choices.length === this.screen.total;
    return this.screen.room?.phase ?? (isOver ? "revealed" : "playing");
  }

  /** @param {Component} component */
  receive(component) {
    if (component.data.screen.deal !== this.screen.deal) this.progress = recall(component.data.screen.deal);
    this.component = component;
    this.#listen();
    this.#show();
  }

  #listen() {
    this.listening.abort();
    const { signal } = (this.listening = new AbortController());
    document.addEventListener("keydown", (event) => this.#pressed(event), { signal });
    if (!this.screen.room) return;
    const ask = () => document.hidden || this.component.setStateValue("asked", Date.now());
    const timer = setInterval(ask, 1000 * ASK_SECONDS[this.screen.room.phase]);
    document.addEventListener("visibilitychange", ask, { signal });
    signal.onabort = () => clearInterval(timer);
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const [target] = event.composedPath();
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    if (target instanceof Element && target.matches(TYPING)) return;
    const take = { y: true, n: false }[event.key?.toLowerCase()];
    if (take !== undefined) this.#move(take);
  }

  /** @param {boolean} take */
  #move(take) {
    if (this.phase !== "playing") return;
    if (!this.screen.room) return this.#keep({ choices: decide(this.screen, this.choices, take), isSkipped: false });
    if (Date.now() - this.sentAt < RETRY_MILLISECONDS) return;
    this.sentAt = Date.now();
    this.find(".decide").classList.add("sent");
    this.component.setStateValue("move", { round: this.screen.deal, turn: this.choices.length, take, time: this.sentAt });
  }

  /** Someone who has begun keeps those moves, and passes the rest. */
  #skip() {
    let { choices } = this;
    while (choices.length && choices.length < this.screen.total) choices = decide(this.screen, choices, false);
    this.#keep({ choices, isSkipped: !choices.length });
  }

  /** @param {Progress} progress */
  #keep(progress) {
    this.progress = progress;
    try {
      sessionStorage.setItem(`drama-game-${this.screen.deal}`, JSON.stringify(progress));
    } catch {
      // The store is full or forbidden, so this game will not outlast a reload.
    }
    this.#show();
    if (this.phase !== "revealed") return;
    this.find("h2").focus({ preventScroll: true }); // the button that had the focus is gone
    this.find("h2").scrollIntoView({ block: "nearest" });
  }

  #show() {
    const { screen, choices, phase, find } = this;
    const isFinished = choices.length === screen.total;
    if (isFinished && !screen.room && !screen.isReported && this.reported !== screen.deal) {
      this.reported = screen.deal;
      this.component.setStateValue("played", { deal: screen.deal, choices });
    }
    // An answer that brings no news must not redraw what is under the hand.
    const content = JSON.stringify([{ ...screen, isReported: null }, choices, phase]);
    if (content === this.drawn) return;
    this.drawn = content;
    this.sentAt = 0;
    find(".decide").classList.remove("sent");
    find(".game").dataset.phase = phase;
    find(".note").textContent = screen.room?.note ?? "";
    find(".skip").hidden = Boolean(screen.room);
    if (phase !== "revealed") return showTable(find, screen, choices);
    showResult(find, screen, isFinished ? choices : null);
    const buttons = Object.entries(screen.actions ?? {}).map(([action, label], index) => {
      const button = element("button", ["primary", ""][index] ?? "link", label);
      button.onclick = () => this.component.setTriggerValue("action", action);
      return button;
    });
    find(".actions").replaceChildren(...buttons);
  }
}

/** @param {Component} component */
export default function (component) {
  const game = games.get(component.parentElement) ?? new Game(component);
  games.set(component.parentElement, game);
  game.receive(component);
  return () => game.listening.abort();
}
