// The offline app. It stands in at the address of any page that did not come, and draws what it can.

import { element, fill } from "../dom.js";
import { drawFaultForm } from "../fault-form.js";
import { drawProcedure } from "../forms.js";
import { watchQueue } from "../queue/bar.js";
import { ageOf, itemOf, storedCopy, takeCopy } from "../queue/copy.js";
import { timeText } from "../queue/jobs.js";
import { askToPersist } from "../queue/store.js";
import { assetView } from "./asset.js";
import { homeView } from "./home.js";
import { queuedFormView, standIn } from "./queued-forms.js";
import { warningsView } from "./warnings.js";

const FRESH_MS = 60_000;
const OLD_MS = 12 * 3_600_000;
const main = document.getElementById("main");
const query = new URLSearchParams(location.search);
const isHome = location.pathname === "/app/" && !query.has("form");

function age(copy) {
  if (ageOf(copy) === Infinity) return element("p", { class: "notice is-incomplete" }, copy.words.clock_moved);
  const minutes = Math.round(ageOf(copy) / 60_000);
  const [count, unit] = minutes < 120 ? [minutes, "minute"] : minutes < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
  const words = { time: timeText(Date.parse(copy.setting.now), copy.setting.zone), age: new Intl.RelativeTimeFormat(copy.phone.language).format(-Math.round(count), unit) };
  return element("p", { class: `notice is-${ageOf(copy) > OLD_MS ? "incomplete" : "recorded"}` }, fill(copy.words.copied, words));
}

function formView(copy, asset, key) {
  const form = { ...copy.setting, clockError: copy.clockError, asset: asset.id, subject: asset.label };
  const root = element("form", { id: "entry-form", novalidate: true });
  const heading = (title) => [element("h1", {}, title), element("p", { class: "subject" }, element("a", { href: `/assets/${asset.id}/` }, form.subject)), root];
  if (!key) return drawFaultForm(root, { ...form, fault: copy.fault }, copy.phone), heading(copy.fault.title);
  const procedure = copy.procedures[key];
  const only = asset.forms[key].filter((id) => query.getAll("only").includes(String(id)));
  const items = (only.length ? only : asset.forms[key]).map((id) => itemOf(copy, id, key)).filter(Boolean);
  if (items.length > 1 && !asset.parts.length) form.subject = asset.where;
  const next = query.get("next")?.startsWith("/app/") ? query.get("next") : "";
  drawProcedure(root, { ...form, procedure, items, next, known: asset.defects, ruler: procedure.located ? asset.ruler : null, instruments: copy.instruments[procedure.instrument] ?? [] }, copy.phone);
  return heading(procedure.label);
}

function view(copy) {
  const [, id, page, key] = location.pathname.match(/^\/assets\/(\d+)\/(?:(fault|record)\/(?:([^/]+)\/)?)?$/) ?? [];
  const asset = copy.assets[id];
  // A correction needs the entry that it corrects, which the copy does not hold.
  const isForm = page && (!key || asset?.forms[key]) && !query.has("corrects");
  if (asset && !page) return assetView(copy, asset);
  if (asset && isForm) return formView(copy, asset, key);
  if (location.pathname === "/warnings/" && copy.warnings) return warningsView(copy);
  if (standIn(copy, location.pathname)) history.replaceState(null, "", standIn(copy, location.pathname));
  const asked = new URLSearchParams(location.search);
  const short = asked.has("form") && queuedFormView(copy, asked.get("form"), Number(asked.get("id")));
  if (short) return short;
  const why = (id && !asset) || asked.has("form") ? copy.words.absent : !isHome && location.pathname !== "/" && copy.words.needs_network;
  return [why ? element("p", { class: "notice is-incomplete", role: "alert" }, why) : "", ...homeView(copy, refresh)];
}

function draw(copy) {
  document.documentElement.lang = copy.phone.language;
  document.querySelector(".brand span").textContent = copy.metro;
  document.querySelector(".person").textContent = copy.phone.name;
  main.replaceChildren(age(copy), ...view(copy));
  document.title = `${main.querySelector("h1").textContent} · ${copy.metro}`;
}

async function refresh() {
  const fresh = await takeCopy();
  if (fresh && fresh.id !== copy.id) location.reload();
  // The search box is not taken from under someone's thumb.
  else if (fresh && !main.querySelector("[type=search]")?.value) draw(fresh);
  return fresh;
}

navigator.serviceWorker?.register("/worker.js").then((registration) => registration.update()).catch(console.warn);
askToPersist();
// Tried twice, since the first opening of the store can fail in a browser that has just woken.
const copy = (await storedCopy().catch(storedCopy).catch(() => null)) ?? (await takeCopy());
if (copy) {
  watchQueue(copy.phone);
  draw(copy);
  if (isHome && ageOf(copy) > FRESH_MS) refresh();
} else {
  main.querySelector("progress").remove();
  document.getElementById("no-copy").hidden = false;
}
