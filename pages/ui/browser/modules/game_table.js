// Take or pass, under way: the stock, one offer, and where offers are likely to fall.

import { amount, brief, countTaken, earned, shade, takenValues } from "./game_rules.js";
import { clamp, draw, element } from "./svg.js";

/** @import { Screen } from "./game_rules.js" */
/** @typedef {(selector: string) => HTMLElement} Find */

/**
 * @param {Find} find
 * @param {Screen} screen
 * @param {boolean[]} choices
 */
export function showTable(find, screen, choices) {
  const { words, stock, total, values, room } = screen;
  const isWaiting = room?.phase === "waiting";
  const left = stock - countTaken(choices);
  const score = amount(screen, earned(screen, choices));
  const unseen = isWaiting && screen.mustFill && left ? `You must take the other ${left} unseen. ` : "";
  find("h2").textContent = isWaiting ? `You earned ${score}${unseen && " so far"}.` : screen.title;
  find(".lead").textContent = isWaiting ? `${unseen}Watch the big screen for the results.` : screen.rule;
  find(".left").textContent = `${left} ${left === 1 ? words.unit : words.units} left`;
  find(".earned").textContent = `You have earned ${score}`;
  showStock(find(".stock"), screen, choices);
  if (isWaiting) return;

  const turn = choices.length;
  find(".who").textContent = `Offer from ${words.request} ${turn + 1} of ${total}`;
  find(".skip").textContent = turn ? "Pass the rest →" : "Skip to the result →";
  const value = element("b", "value", amount(screen, values[turn]));
  value.style.setProperty("--letters", String(value.textContent?.length));
  find(".value").replaceWith(value); // a new element, so that an equal offer is seen to arrive too
  const kind = (/** @type {number} */ index) =>
    index > turn ? "" : index === turn ? "now" : choices[index] ? shade(screen, values[index]) : "passed";
  find(".queue").replaceChildren(...Array.from({ length: total }, (_, index) => element("i", kind(index))));
  showLikely(find, screen, values[turn]);
}

/**
 * @param {HTMLElement} list
 * @param {Screen} screen
 * @param {boolean[]} choices
 */
function showStock(list, screen, choices) {
  const sold = takenValues(screen, choices);
  list.classList.toggle("seats", /\bseat$/i.test(screen.words.unit));
  list.setAttribute("aria-label", `Your ${screen.words.units}`);
  // Even rows, of up to 15 on a wide screen and 7 on a narrow one.
  const across = (/** @type {number} */ most) => String(Math.ceil(screen.stock / Math.ceil(screen.stock / most)));
  list.style.setProperty("--wide", across(screen.stock > 30 ? 17 : 15));
  list.style.setProperty("--narrow", across(screen.stock > 21 ? 10 : 7));
  const units = Array.from({ length: screen.stock }, (_, index) => {
    if (index >= sold.length) return element("li", "");
    const isNew = index === sold.length - 1 && choices.at(-1);
    const unit = element("li", `${shade(screen, sold[index])}${isNew ? " new" : ""}`);
    const price = brief(screen, sold[index], true);
    unit.style.setProperty("--letters", String(price.length));
    unit.append(element("span", "", price));
    return unit;
  });
  list.replaceChildren(...units);
}

/**
 * @param {Find} find
 * @param {Screen} screen
 * @param {number} value
 */
function showLikely(find, screen, value) {
  const { low, high, tints } = screen.likely;
  const svg = find(".strip svg");
  svg.setAttribute("viewBox", `0 0 ${tints.length} 1`);
  svg.replaceChildren();
  tints.forEach((tint, index) => {
    const middle = low + ((index + 0.5) / tints.length) * (high - low);
    const beside = [tints[index - 1], tints[index + 1]];
    // A band at a group's edge is only partly covered, which would draw a step. It is rounded in or out.
    const [own, inner] = [tint ** 2, Math.max(...beside) ** 2];
    const height = beside.includes(0) && own < inner ? inner * Math.round(own / inner) : own;
    if (height) draw(svg, "rect", { class: shade(screen, middle), x: index, y: 1 - height, width: 1, height });
  });
  const percent = (/** @type {number} */ at) => 100 * clamp((at - low) / (high - low), 0, 1);
  find(".marker").style.left = `${percent(value)}%`;
  const centres = screen.groups.map((group) => (percent(group.low) + percent(group.high)) / 2);
  const labels = centres.map((centre, index) => {
    const neighbours = [centres[index - 1] ?? -centre - 4, centres[index + 1] ?? 204 - centre];
    const width = Math.max(14, Math.min(...neighbours.map((other) => Math.abs(other - centre))));
    const label = element("span", "", screen.groups[index].text);
    Object.assign(label.style, { width: `${width}%`, marginLeft: `${centre - width / 2}%` });
    return label;
  });
  find(".groups").replaceChildren(...labels);
}
