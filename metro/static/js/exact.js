// Exact fractions, and numbers as people type them. Mirrors inspections/rules/numbers.py.

const MAX_DIGITS = 30;
const ABSENT = new Set(["", "-", "–", "—", "н/д", "н.д.", "n/a"]);
const PATTERN = /^([-+]?) ?([0-9][0-9 .,']*?|[.,][0-9]+)(e[-+]?[0-9]{1,2})? ?([^0-9 .,'].*)?$/;
const GROUPED = /^[1-9][0-9]{0,2}([ .,'])[0-9]{3}(\1[0-9]{3})*$/;
const AMBIGUOUS_COMMA = /^[1-9][0-9]{0,2},[0-9]{3}$/;

export class Exact {
  constructor(top, bottom = 1n) {
    [this.top, this.bottom] = bottom < 0n ? [-top, -bottom] : [top, bottom];
  }

  static of(decimal) {
    const [whole, fraction = ""] = decimal.split(".");
    return new Exact(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
  }

  plus(other) { return new Exact(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom); }
  minus(other) { return this.plus(other.negated()); }
  times(other) { return new Exact(this.top * other.top, this.bottom * other.bottom); }
  over(other) { return new Exact(this.top * other.bottom, this.bottom * other.top); }
  negated() { return new Exact(-this.top, this.bottom); }
  abs() { return this.top < 0n ? this.negated() : this; }

  compare(other) {
    const gap = this.minus(other).top;
    return gap < 0n ? -1 : gap > 0n ? 1 : 0;
  }

  /** For showing only: to six places at most. */
  toString() {
    const digits = ((this.abs().top * 2_000_000n + this.bottom) / (2n * this.bottom)).toString().padStart(7, "0");
    const text = `${digits.slice(0, -6)}.${digits.slice(-6)}`.replace(/\.?0*$/, "");
    return (this.top < 0n ? "-" : "") + text;
  }
}

/** `word` names the message, and `values` fill it in. */
export class BadValue extends Error {
  constructor(word, values = {}) {
    super(word);
    Object.assign(this, { word, values });
  }
}

export const isAbsent = (value) =>
  value === null || value === undefined || (typeof value === "string" && ABSENT.has(value.trim().toLowerCase()));

const plainUnit = (unit) => unit.normalize("NFKC").toLowerCase().replace(/\.+$/, "");

export function parseNumber(text, units = []) {
  const notANumber = new BadValue("not_a_number", { value: text.slice(0, 40) });
  const tidy = text.trim().replace(/\s+/g, " ").toLowerCase().replace(/[−–]/g, "-").replaceAll("’", "'");
  const match = tidy.length <= 2 * MAX_DIGITS && PATTERN.exec(tidy);
  if (!match) throw notANumber;
  const [, sign, typed, exponent = "e0", unit] = match;
  if (unit && !units.map(plainUnit).includes(plainUnit(unit))) throw notANumber;
  const digits = typed.trim();
  if (AMBIGUOUS_COMMA.test(digits)) {
    throw new BadValue("ambiguous", { value: text, decimal: digits.replace(",", "."), whole: digits.replace(",", "") });
  }
  const point = Math.max(digits.lastIndexOf("."), digits.lastIndexOf(","));
  const hasPoint = point >= 0 && digits.indexOf(digits[point]) === point;
  let [whole, fraction] = hasPoint ? [digits.slice(0, point), digits.slice(point + 1)] : [digits, ""];
  if (GROUPED.test(whole)) whole = whole.replace(/\D/g, "");
  if (!/^[0-9]+$/.test(whole + fraction)) throw notANumber;
  const power = Number(exponent.slice(1));
  const scale = new Exact(10n ** BigInt(Math.abs(power)));
  const number = Exact.of(`${sign === "-" ? "-" : ""}${whole || 0}.${fraction}`);
  return power < 0 ? number.over(scale) : number.times(scale);
}
