// Reads an array as the server packs it. This is put in front of each component that calls `numbers`,
// since components load in no fixed order.

const TYPES = {
  f4: Float32Array, f8: Float64Array, i1: Int8Array, i2: Int16Array, i4: Int32Array,
  u1: Uint8Array, u2: Uint16Array, u4: Uint32Array,
};
const decoded = new WeakMap();

function numbers(array) {
  if (!array?.bdata) return array ?? [];
  if (!decoded.has(array)) {
    const text = atob(array.bdata);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    decoded.set(array, new TYPES[array.dtype](bytes.buffer));
  }
  return decoded.get(array);
}

// As the server writes an amount: a currency's sign goes in front, and money has its cents only below 20.
function withUnit(value, unit = "") {
  const size = Math.abs(value);
  const money = /^.{0,2}\p{Sc}$/u.test(unit);
  let look = size >= 99.95 || !size ? { maximumFractionDigits: 0 } : { minimumSignificantDigits: 3, maximumSignificantDigits: 3 };
  const code = /^([A-Z]{3}|kr|zł|Kč)$/.test(unit);
  if ((money || code) && size >= 0.1) look = { minimumFractionDigits: size < 20 ? 2 : 0, maximumFractionDigits: size < 20 ? 2 : 0 };
  const digits = size.toLocaleString("en-US", look);
  const sign = value < 0 ? "−" : "";
  return money ? sign + unit + digits.replace(/\.00$/, "") : `${sign}${code ? digits.replace(/\.00$/, "") : digits} ${unit}`.trimEnd();
}
