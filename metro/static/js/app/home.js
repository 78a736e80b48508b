import { badge, element } from "../dom.js";
import { queueView } from "./queue.js";
import { warningRows } from "./warnings.js";

const SHOWN = 20;

export const assetLink = (asset) => element("a", { href: `/assets/${asset.id}/` }, asset.label);

export const section = (title, rows) => rows.length ? element("section", {}, element("h2", {}, title), element("ul", { class: "card rows" }, rows)) : "";

export const dueRow = (due, about = "") => element(
  "li", {},
  element("div", {}, about && element("strong", {}, `${about}. `), element("a", { href: due.url }, due.label), element("br"), element("span", { class: "muted" }, due.text)),
  badge(due.state, due.state_label),
);

const orderRow = (order) => element(
  "li", {},
  element("div", {}, element("strong", {}, `${order.subject}. `), element("a", { href: order.url }, order.job), element("br"), element("span", { class: "muted" }, [order.shift, order.about].filter(Boolean).join(" · "))),
  order.priority && badge("due", order.priority),
);

function finder(copy) {
  const fold = (text) => [...text.normalize("NFKC").toLowerCase()].map((letter) => copy.look_alikes[letter] ?? letter).join("");
  const known = Object.values(copy.assets).map((asset) => [fold(`${asset.label} ${asset.name} ${asset.where}`), asset]);
  const input = element("input", { type: "search", "aria-label": copy.words.find, placeholder: copy.words.find, autocomplete: "off" });
  const list = element("ul", { class: "card rows", hidden: true });
  input.addEventListener("input", () => {
    const words = fold(input.value).split(/\s+/).filter(Boolean);
    const found = known.filter(([key]) => words.every((word) => key.includes(word))).map(([, asset]) => asset);
    const rows = found.sort((a, b) => a.label.length - b.label.length).slice(0, SHOWN).map((asset) => element("li", {}, assetLink(asset), element("span", { class: "muted" }, asset.where)));
    list.replaceChildren(...(rows.length ? rows : [element("li", {}, copy.words.nothing_found)]));
    list.hidden = !words.length;
  });
  return [input, list];
}

export function homeView(copy, refresh) {
  const { words } = copy;
  const again = element("button", { class: "button" }, words.refresh);
  const silence = element("p", { class: "notice is-incomplete", role: "alert", hidden: true }, `${words.no_answer} `);
  again.addEventListener("click", async () => {
    again.disabled = true;
    silence.hidden = Boolean(await refresh());
    again.disabled = false;
  });
  const installed = element("p", { class: "muted" }, words.not_installed);
  navigator.serviceWorker?.ready.then(() => (installed.textContent = words.installed));
  const assets = Object.values(copy.assets).filter((asset) => asset.in_service);
  const due = assets.flatMap((asset) => asset.due.map((each) => [each, asset.label])).sort(([a], [b]) => (b.state === "overdue") - (a.state === "overdue"));
  const defects = assets.flatMap((asset) => asset.defects.map((defect) =>
    element("li", {}, element("div", {}, assetLink(asset), element("br"), defect.text), badge(defect.severity, copy.phone.words[defect.severity]))));
  const folded = (title, rows) => rows.length ? element("details", { class: "card" }, element("summary", {}, `${title} (${rows.length})`), element("ul", { class: "rows" }, rows)) : "";
  return [
    element("div", { class: "heading" }, element("h1", {}, words.title), element("p", { class: "actions" }, again, element("a", { class: "button", href: "/" }, words.all_pages))),
    silence,
    installed,
    section(words.orders, (copy.orders?.rows ?? []).map(orderRow)),
    ...finder(copy),
    folded(words.warnings, warningRows(copy)),
    folded(words.due, due.map(([each, label]) => dueRow(each, label))),
    folded(words.defects, defects),
    queueView(copy),
  ];
}
