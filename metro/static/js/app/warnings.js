// The warnings in the copy, as they stand by this phone's clock.

import { badge, element } from "../dom.js";

/** With `asset`, only those on it. */
export function warningRows(copy, asset = null) {
  const now = Date.now() + copy.clockError;
  const live = (copy.warnings ?? []).filter((each) => (!asset || each.asset === asset.id) && !(each.ends_at && Date.parse(each.ends_at) <= now));
  return live.map(({ title, text, badge: speed, starts_at: start }) => element(
    "li", {},
    element("div", {}, element("strong", {}, title), element("br"), element("span", { class: "muted" }, text)),
    element("p", { class: "actions" }, Date.parse(start) > now && badge("awaiting", copy.words.coming), speed && badge("restricted", speed)),
  ));
}

export function warningsView(copy) {
  const rows = warningRows(copy);
  return [element("h1", {}, copy.words.warnings), rows.length ? element("ul", { class: "card rows" }, rows) : element("p", { class: "empty" }, copy.words.no_warnings)];
}
