import { badge, element } from "../dom.js";
import { attacher } from "../queue/photos.js";
import { assetLink, dueRow, section } from "./home.js";
import { queueView } from "./queue.js";
import { formAddress, formsFor } from "./queued-forms.js";
import { warningRows } from "./warnings.js";

/** It never says "ready": the copy cannot know that. */
export function assetView(copy, asset) {
  const { words } = copy;
  const withParts = (each) => [each, ...each.parts.map((id) => copy.assets[id]).filter(Boolean).flatMap(withParts)];
  const members = withParts(asset);
  const dueOf = (key) => members.flatMap((member) => member.due).find(({ url }) => url.endsWith(`/record/${key}/`));
  const forms = Object.keys(asset.forms)
    .sort((a, b) => !dueOf(a) - !dueOf(b))
    .map((key) => element("a", { href: `/assets/${asset.id}/record/${key}/` }, copy.procedures[key].label, dueOf(key) && badge(dueOf(key).state, dueOf(key).state_label)));
  const menu = forms.length > 0 && element("details", { class: "menu" }, element("summary", { class: "button primary" }, words.record), element("div", { class: "menu-items" }, forms));
  const short = formsFor(copy, asset).map(([key, { title }]) => element("a", { class: "button", href: formAddress(key, asset.id) }, title));
  const state = asset.blockers.length ? badge("unfit", words.not_ready) : badge("recorded", words.unblocked);
  const defects = members.flatMap((member) => member.defects.map((defect) => element(
    "li", {},
    element("div", {}, badge(defect.severity, copy.phone.words[defect.severity]), ` ${member.label}: ${defect.text}`),
    element("p", { class: "actions" }, member.item && copy.queued_forms && element("a", { class: "button", href: formAddress("repair", defect.id) }, words.repair), attacher(copy.phone, { defect: defect.id })),
  )));
  return [
    element(
      "div", { class: "heading" },
      element("div", {}, element("h1", {}, [asset.label, asset.name].filter(Boolean).join(" · ")), element("p", { class: "subject" }, asset.where)),
      element("div", { class: "actions" }, menu, element("a", { class: "button", href: `/assets/${asset.id}/fault/` }, copy.fault.title), short),
    ),
    queueView(copy, members.map(({ id }) => id)),
    element("div", { class: "card stack" }, element("p", {}, state), asset.blockers.map((text) => element("p", {}, text))),
    section(words.warnings, warningRows(copy, asset)),
    section(words.due, members.flatMap((member) => member.due.map((due) => dueRow(due, member !== asset && member.label)))),
    section(words.defects, defects),
    asset.parts.length ? element("div", { class: "tiles" }, members.filter(({ id }) => asset.parts.includes(id)).map((part) => Object.assign(assetLink(part), { className: "tile" }))) : "",
  ];
}
