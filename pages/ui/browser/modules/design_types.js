// What the Design page's component is sent. drama_core/plots/design.py makes it.

/**
 * @typedef {{ low: number, high: number, mass: number, beta_low: number, beta_high: number }} Cluster
 * @typedef {{ low: number, high: number }} Interval
 *
 * @typedef {object} Design What the visitor can change. Values from data have `gaps` and no `clusters`.
 * @property {Cluster[] | null} clusters
 * @property {Interval[] | null} gaps
 * @property {number} share The stock, as a share of the requests.
 *
 * @typedef {object} Values
 * @property {string} title
 * @property {number[]} span The ends of the axis.
 * @property {number} step
 * @property {number} threshold The value above which the stock covers every request.
 * @property {{ x: number[], share: number[] }} above The share of the requests above each value.
 * @property {(Interval & { share: number })[]} gaps Each with the share of the requests above it.
 * @property {{ x: number[], y: number[] }} density Of data, with heights up to 1.
 * @property {{ x: number[], y: number[] }} stems Separate values, with heights up to 1.
 *
 * @typedef {object} Result
 * @property {string} name
 * @property {string} meaning In a few words.
 * @property {string} about In a sentence, on hover or tap.
 * @property {string} colour
 * @property {string} dash
 * @property {boolean} isBest Whether it is the best possible policy.
 * @property {number} regret
 * @property {string} text
 * @property {{ share: number[], regret: number[] } | null} curve
 *
 * @typedef {object} Screen
 * @property {Design} design
 * @property {number} horizon
 * @property {Values} values
 * @property {string} headline
 * @property {{ stock: string, covers: string, regret: string }} words
 * @property {Result[] | null} results Null while they are not yet computed.
 * @property {number} answered
 */

export {};
