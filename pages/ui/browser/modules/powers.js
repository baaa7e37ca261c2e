// x ^ p for many x, to eleven digits or more. Curved clusters would otherwise spend most of their time in Math.pow.
//
// A double's leading bits give a nearby number whose power is in a table, and a short series does the rest.

const STEPS = 256; // from 1 to 2
const TWOS = Float64Array.from({ length: 2047 }, (_, bits) => 2 ** (bits - 1023));
const MIDDLES = Float64Array.from({ length: STEPS }, (_, step) => 1 + (step + 0.5) / STEPS);
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** @type {Map<number, Power>} */
const known = new Map();

export class Power {
  /** @param {number} exponent */
  static to(exponent) {
    const power = known.get(exponent) ?? new Power(exponent);
    known.set(exponent, power);
    return power;
  }

  /** @param {number} exponent Positive. */
  constructor(exponent) {
    this.exponent = exponent;
    this.ofTwos = TWOS.map((two, bits) => (bits ? two ** exponent : 0));
    this.ofMiddles = MIDDLES.map((middle) => middle ** exponent);
    let term = 1;
    this.series = Float64Array.from({ length: 6 }, (_, index) => (term *= (exponent - index) / (index + 1)));
  }

  /** @param {number} base Not negative. */
  of(base) {
    if (this.exponent === 1) return base;
    double[0] = base;
    const bits = (words[1] >> 20) & 2047;
    const step = (words[1] >> 12) & (STEPS - 1);
    const d = base / (TWOS[bits] * MIDDLES[step]) - 1;
    const { series: c } = this;
    return this.ofTwos[bits] * this.ofMiddles[step] * (1 + d * (c[0] + d * c[1] + d * d * (c[2] + d * c[3] + d * d * (c[4] + d * c[5]))));
  }
}
