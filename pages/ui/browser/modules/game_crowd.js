// What each player in a room earned, as dots on a line beside the policies.

import { amount, earned } from "./game_rules.js";
import { clamp, element } from "./svg.js";

/** @import { Screen } from "./game_rules.js" */

const PILES = 70;

/**
 * @param {HTMLElement} place
 * @param {Screen} screen
 * @param {number[]} scores Best first.
 */
export function showCrowd(place, screen, scores) {
  const rivals = screen.rivals.map((rival) => ({ ...rival, score: earned(screen, rival.taken) }));
  // A few careless games must not squeeze the rest together, so the line may stop short of them.
  const low = Math.min(scores[Math.floor(0.85 * (scores.length - 1))], ...rivals.map(({ score }) => score));
  const high = rivals[0].score;
  const along = (/** @type {number} */ score) => clamp(1 - (high - score) / (high - low || 1), 0, 1);
  const line = element("div", "line");
  const mark = (/** @type {string} */ kind, /** @type {string} */ name, /** @type {number} */ score) => {
    const made = line.appendChild(Object.assign(element("i", kind), { title: `${name}: ${amount(screen, score)}` }));
    made.style.left = `${100 * along(score)}%`;
    return made.style;
  };
  for (const { name, score, colour } of rivals) mark("policy", name, score).setProperty("--colour", colour);

  const piles = scores.map((score) => Math.round(PILES * along(score)));
  const levels = piles.map((pile, index) => index - piles.indexOf(pile));
  const rise = Math.min(0.85, 2.2 / Math.max(...levels));
  scores.forEach((score, index) => (mark("player", "A player", score).bottom = `${levels[index] * rise}em`));

  const least = amount(screen, low) + (Math.min(...scores) < low ? " or less" : "");
  const ends = element("p", "ends");
  ends.append(...[least, "Each dot is what one player earned, and each line a policy.", amount(screen, high)].map((text) => element("span", "", text)));
  place.replaceChildren(line, ends);
}
