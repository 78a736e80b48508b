// The open faults near the walker, each to be confirmed.

import { badge, button, element, fill } from "../dom.js";

const [BEHIND, AHEAD] = [100_000, 200_000];

/** `direction` is 1 or -1. `seen` holds the ids of those confirmed. */
export function knownNear({ known, words }, at, direction, seen, confirm) {
  const away = ({ span }) => direction * (Math.min(Math.max(at, span[0]), span[1]) - at);
  const near = known.filter((each) => each.span && away(each) >= -BEHIND && away(each) <= AHEAD).sort((a, b) => away(a) - away(b));
  const rows = near.map((defect) => {
    const metres = Math.round(away(defect) / 1000);
    const where = metres ? fill(metres > 0 ? words.ahead : words.behind, { n: Math.abs(metres) }) : words.right_here;
    const text = element("div", {}, badge(defect.severity, words[defect.severity]), " ", element("strong", {}, where), element("br"), defect.text);
    return element("li", {}, text, seen.includes(defect.id) ? badge("signed", words.seen) : button(words.still_there, () => confirm(defect)));
  });
  return rows.length ? element("ul", { class: "rows" }, rows) : element("p", { class: "muted" }, words.none_near);
}
