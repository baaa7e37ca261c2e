// Take or pass, when it is over: everyone's choices on the same offers, and what they earned.

import { showCrowd } from "./game_crowd.js";
import { amount, brief, earned, shade, takenInstead } from "./game_rules.js";
import { element } from "./svg.js";

/** @import { Rival, Screen } from "./game_rules.js" */
/** @import { Find } from "./game_table.js" */

const MOST_NAMED = 3; // offers that a sentence lists

/** @param {string[]} words */
const listing = (words) => new Intl.ListFormat("en-GB").format(words);

/**
 * @param {Find} find
 * @param {Screen} screen
 * @param {boolean[] | null} choices Null for someone who did not play to the end.
 */
export function showResult(find, screen, choices) {
  const [hindsight, ...policies] = screen.rivals;
  const you = choices && { name: "You", tagline: "", meaning: "", colour: "", taken: choices };
  const room = screen.crowd && { name: "The room", tagline: "% who took each", meaning: "", colour: "", taken: [] };
  const subject = you ?? room ?? policies[0];
  const [best, score] = [earned(screen, hindsight.taken), screen.crowd?.mean ?? earned(screen, subject.taken)];
  const could = you ? "you could have earned" : "it could have earned";
  find("h2").textContent =
    `${subject.name} earned ${amount(screen, score)}${room ? " on average" : ""}. ` +
    (score < best ? `Knowing every offer, ${could} ${amount(screen, best)}.` : "Knowing every offer would have added nothing.");
  const whose = you ? "your" : "its";
  const [opening, ending] =
    score < best
      ? [`The ${amount(screen, best - score)} between them is ${whose} `, you ? `: ${swaps(screen, you.taken)}.` : "."]
      : ["What a player loses against hindsight is called ", `, and ${you ? "you have" : "it has"} none.`];
  find(".lead").replaceChildren(opening, element("b", "", "regret"), ending);
  find(".key").textContent =
    `The same ${screen.words.requests}, in the order they came. A filled offer was taken. A red bar marks one that hindsight passed.`;
  const rules = `${listing(policies.map(({ name }) => name))} ${policies[1] ? "are automatic rules" : "is an automatic rule"}.`;
  find(".average").textContent = [!room && rules, you && standing(screen, score), screen.average].filter(Boolean).join(" ");

  const rows = find(".rows");
  const players = [...new Set([hindsight, subject, ...policies])];
  rows.style.setProperty("--offers", String(screen.total));
  rows.style.setProperty("--players", String(players.length));
  rows.style.setProperty("--letters", String(Math.max(...screen.values.map((value) => brief(screen, value).length))));
  rows.replaceChildren(headings(), ...players.map((player) => row(screen, player, best, player === (you ?? room))));
  if (screen.crowd) showCrowd(find(".crowd"), screen, screen.crowd.scores);
  fitOffers(rows);
}

/**
 * Turns the numbers on their side where the boxes are too narrow for them.
 * @param {HTMLElement} rows
 */
export function fitOffers(rows) {
  const width = rows.querySelector(".chip")?.getBoundingClientRect().width;
  if (width) rows.classList.toggle("tight", width < 6.5 * Number(rows.style.getPropertyValue("--letters")) + 2);
}

/**
 * @param {Screen} screen
 * @param {boolean[]} choices
 */
function swaps(screen, choices) {
  const best = screen.rivals[0].taken;
  const named = (/** @type {number[]} */ places, /** @type {string} */ otherwise) =>
    places.length > MOST_NAMED ? `${places.length} ${otherwise}` : listing(places.map((index) => amount(screen, screen.values[index])));
  const took = named(takenInstead(screen, choices, best), "lesser offers");
  const missed = named(takenInstead(screen, best, choices), "of the best");
  return `you ${[took && `took ${took}`, missed && `missed ${missed}`].filter(Boolean).join(", and ")}`;
}

/**
 * @param {Screen} screen
 * @param {number} score
 */
function standing(screen, score) {
  const parts = ["lost to", "tied with", "beat"].map((verb, index) => {
    const names = screen.rivals.slice(1).filter(({ taken }) => Math.sign(score - earned(screen, taken)) === index - 1);
    return names.length ? `${verb} ${listing(names.map(({ name }) => name))}` : "";
  });
  return `You ${parts.reverse().filter(Boolean).join(", and ")}.`;
}

/**
 * @param {string} role
 * @param {string} className
 * @param {string} [text]
 */
function part(role, className, text) {
  return Object.assign(element("div", className, text), { role });
}

function headings() {
  const line = part("row", "row headings");
  line.append(part("columnheader", "name"), part("columnheader", "offers"));
  line.append(...["Earned", "Of hindsight", "Regret"].map((text) => part("columnheader", "number", text)));
  return line;
}

/**
 * @param {number} score
 * @param {number} best
 */
function shareOf(score, best) {
  if (!(best > 0 && score >= 0)) return "–";
  const percent = Math.round((100 * score) / best);
  return percent === 100 && score < best ? ">99%" : `${percent}%`;
}

/**
 * @param {Screen} screen
 * @param {Rival} player
 * @param {number} best
 * @param {boolean} isYou Or, on the projector, the room.
 */
function row(screen, { name, tagline, meaning, colour, taken }, best, isYou) {
  const line = part("row", isYou ? "row you" : "row");
  if (colour) line.style.setProperty("--colour", colour);
  const label = part("rowheader", "name");
  label.append(element("b", "", name), element("small", "", tagline));
  if (meaning) Object.assign(label, { tabIndex: 0 }).append(element("span", "meaning", meaning));

  const crowd = isYou ? screen.crowd : undefined;
  const lesser = takenInstead(screen, taken, screen.rivals[0].taken);
  const offers = part("cell", "offers");
  screen.values.forEach((value, index) => {
    const chip = element("span", `chip ${taken[index] ? shade(screen, value) : "passed"}`, brief(screen, value));
    chip.classList.toggle("lesser", lesser.includes(index));
    chip.title = `${amount(screen, value)}, ${taken[index] ? "taken" : "passed"}`;
    if (crowd) {
      const percent = Math.round(100 * crowd.shares[index]);
      Object.assign(chip, { textContent: percent, title: `${percent}% took ${amount(screen, value)}` }).classList.add("shared");
      chip.style.setProperty("--share", `${percent}%`);
    }
    offers.append(Object.assign(chip, { role: "img", ariaLabel: chip.title }));
  });

  const score = crowd?.mean ?? earned(screen, taken);
  const numbers = { score: amount(screen, score), share: shareOf(score, best), regret: amount(screen, best - score) };
  line.append(label, offers, ...Object.entries(numbers).map(([kind, text]) => part("cell", `number ${kind}`, text)));
  return line;
}
