// Take or pass: what the server sends, the rules, and how an amount is written.

/**
 * @typedef {object} Rival
 * @property {string} name
 * @property {string} tagline
 * @property {string} meaning
 * @property {string} colour
 * @property {boolean[]} taken
 */

/**
 * In a room the server keeps the game, and sends no offer that this player has not reached.
 * @typedef {object} Room
 * @property {"playing" | "waiting" | "revealed"} phase
 * @property {boolean[]} choices
 * @property {string} note
 */

/**
 * @typedef {object} Crowd
 * @property {number[]} scores Each player's, best first.
 * @property {number} mean
 * @property {number[]} shares The share of the players that took each offer.
 */

/**
 * @typedef {object} Screen
 * @property {string} deal Names these offers, or a room's round.
 * @property {number} total
 * @property {number} stock
 * @property {boolean} mustFill
 * @property {number[]} values They are rounded as they are shown, so that every sum on screen adds up.
 * @property {{ before: string, after: string, decimals: number }} money
 * @property {{ unit: string, units: string, request: string, requests: string }} words
 * @property {string} title
 * @property {string} rule
 * @property {{ low: number, high: number, tints: number[] }} likely
 * @property {{ text: string, low: number, high: number }[]} groups
 * @property {Rival[]} rivals Hindsight is first, and First come second.
 * @property {string} [average]
 * @property {Record<string, string>} [actions] The label of each, the main one first.
 * @property {boolean} [isReported] Whether the server has this game's choices.
 * @property {Room} [room]
 * @property {Crowd} [crowd] For the projector, when a room's round is over.
 */

/** @param {boolean[]} choices */
export const countTaken = (choices) => choices.filter(Boolean).length;

/**
 * The choices after one more. The game runs to its end once nothing is left to choose.
 * @param {Screen} screen
 * @param {boolean[]} before
 * @param {boolean} take
 */
export function decide({ total, stock, mustFill }, before, take) {
  const choices = [...before, take];
  const [left, toCome] = [stock - countTaken(choices), total - choices.length];
  const isForced = mustFill && left === toCome;
  return left === 0 || isForced ? [...choices, ...Array(toCome).fill(isForced)] : choices;
}

/**
 * @param {Screen} screen
 * @param {boolean[]} choices
 */
export const takenValues = ({ values }, choices) => values.filter((_, index) => choices[index]);

/**
 * @param {Screen} screen
 * @param {boolean[]} choices
 */
export function earned(screen, choices) {
  const sum = takenValues(screen, choices).reduce((total, value) => total + value, 0);
  return Number(sum.toFixed(screen.money.decimals));
}

/**
 * The places of the offers that `mine` took and `theirs` did not. Equal offers stand in for each other.
 * @param {Screen} screen
 * @param {boolean[]} mine
 * @param {boolean[]} theirs
 */
export function takenInstead({ values }, mine, theirs) {
  const spare = values.filter((_, index) => theirs[index] && !mine[index]);
  return [...values.keys()].filter((index) => {
    if (!mine[index] || theirs[index]) return false;
    const twin = spare.indexOf(values[index]);
    if (twin >= 0) spare.splice(twin, 1);
    return twin < 0;
  });
}

/**
 * @param {Screen} screen
 * @param {number} value
 */
export function amount({ money: { before, after, decimals } }, value) {
  const digits = Math.abs(value).toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return `${value < 0 ? "−" : ""}${before}${digits}${after}`;
}

/**
 * An amount for a small box, with at most a one-letter sign of its currency.
 * @param {Screen} screen
 * @param {number} value
 * @param {boolean} [withSign]
 */
export function brief(screen, value, withSign = false) {
  const before = withSign && screen.money.before.length === 1 ? screen.money.before : "";
  if (Math.abs(value) < 1e4) return amount({ ...screen, money: { ...screen.money, before, after: "" } }, value);
  const digits = Math.abs(value).toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  return `${value < 0 ? "−" : ""}${before}${digits}`;
}

/**
 * @param {Screen} screen
 * @param {number} value
 */
export const shade = ({ likely }, value) => (value >= (likely.low + likely.high) / 2 ? "high" : "low");
