// Amounts in sentences, as drama_core/_utils/text.py writes them and differences.py compares them.

/** @typedef {{ sign: string, goesBefore: boolean, isMoney: boolean }} Unit */

const NO_UNIT = { sign: "", goesBefore: false, isMoney: false };
const RELATIVE_ROUNDING = 1e-7;
const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0, roundingMode: "halfEven" }).format;

/**
 * Three significant figures, or the whole number when that has more. Money has its cents only below 20.
 * @param {number} value A regret, which is never negative.
 * @param {Unit} unit
 */
export function amount(value, { sign, goesBefore, isMoney } = NO_UNIT) {
  const raised = (/** @type {string} */ power) => [...power].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("");
  let digits = value >= 99.95 || !value ? whole(value) : value.toPrecision(3).replace(/e-(\d+)/, (_, power) => ` × 10⁻${raised(power)}`);
  if (isMoney && value >= 0.1) digits = value >= 20 ? whole(value) : value.toFixed(2).replace(/\.00$/, "");
  return goesBefore ? `${sign}${digits}` : `${digits} ${sign}`.trim();
}

/**
 * The sign of their difference. Two that would be printed alike count as equal.
 * @param {number} first
 * @param {number} second
 */
export function compare(first, second) {
  const isClear = amount(first) !== amount(second) && Math.abs(first - second) > RELATIVE_ROUNDING * Math.max(first, second);
  return isClear ? Math.sign(first - second) : 0;
}

/** @param {string[]} words */
export function listing(words) {
  return (words.length > 2 ? [words.slice(0, -1).join(", "), words[words.length - 1]] : words).join(" and ");
}
