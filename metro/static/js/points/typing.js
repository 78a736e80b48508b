// What one key does to a cell of the grid. It takes its figures from the limits at that point.

import { Exact } from "../exact.js";

const TYPED_DIGITS = 2; // of a long figure, such as a gauge
const LONG = 4;
const TEN = new Exact(10n);
export const MINUS = "−";

const wholeDigits = (value) => value.abs().toString().split(".")[0];

/** What is filled in, and after how many digits a figure is whole. `ranges` are the limits on it. */
export function expectation(ranges) {
  const closed = ranges.filter(({ min, max }) => min && max);
  const [narrowest] = closed.sort((a, b) => a.max.minus(a.min).compare(b.max.minus(b.min)));
  if (!narrowest) return { sign: "", lead: "", digits: 0 };
  const [low, high] = [narrowest.min, narrowest.max].map(wholeDigits);
  // Near zero, either sign is likely.
  const sign = narrowest.max.plus(TEN).top <= 0n ? MINUS : "";
  const isOneSided = sign || narrowest.min.top > 0n;
  const digits = isOneSided && low.length === high.length && low.length > TYPED_DIGITS ? low.length : 0;
  const lead = digits >= LONG ? low.slice(0, -TYPED_DIGITS) : "";
  return { sign, lead: high.startsWith(lead) ? lead : "", digits };
}

/** The cell's text after this key, and whether the figure is now whole. */
export function afterKey(text, key, { lead, digits }) {
  if (key === "Backspace") return { text: text.slice(0, -1) };
  if (key === MINUS) return { text: /^[-−]/.test(text) ? text.slice(1) : MINUS + text };
  if (key === ",") return { text: /[.,]/.test(text) ? text : `${text}${/\d$/.test(text) ? "" : "0"},` };
  const [, sign, figure] = (text + key).match(/^([-−]?)(.*)$/);
  if (!digits || /\D/.test(figure)) return { text: sign + figure };
  const typed = lead && figure.startsWith(lead) ? figure.slice(lead.length) : "";
  // Someone may type all of 1522, or of 1602, after the 15 that is there. That must not pass for 1515 or 1516.
  const mayBeInFull = typed.length >= lead.length && lead && Math.abs(typed.slice(0, lead.length) - lead) <= 1;
  if (mayBeInFull) return typed.length === digits ? { text: sign + typed, isWhole: true } : { text: sign + figure };
  return { text: sign + figure, isWhole: figure.length === digits };
}
