// A queued entry in words.

import { badge, element } from "../dom.js";
import { worst } from "../judge.js";
import { changes, whyKept } from "./sending.js";
import { get } from "./store.js";

export const timeText = (ms, zone) => new Date(ms).toLocaleString("ru", { timeZone: zone, dateStyle: "short", timeStyle: "short" });

/** As a datetime-local input has it. */
export const localTime = (ms, zone) => new Date(ms).toLocaleString("sv", { timeZone: zone }).replace(" ", "T").slice(0, 16);

export const isGrave = (job) => job.isGrave || job.parts.some(({ verdict }) => ["unfit", "restricted"].includes(verdict));

export const jobBadge = (job, words) => {
  const verdicts = job.parts.map((part) => part.theirs || part.verdict);
  if (!verdicts.some(Boolean)) return "";
  const verdict = worst(verdicts);
  const state = verdict === "fit" && job.parts.some((part) => part.hasCautions) ? "caution" : verdict;
  return badge(state, words[state]);
};

export const mendingAddress = ({ address, id }) => `${address}${address.includes("?") ? "&" : "?"}mend=${id}`;

/** In place of its form, until it has arrived. */
export function showKept({ root, form, phone: { words } }, job) {
  const warning = isGrave(job) && element("p", { class: "notice is-unfit lead", role: "alert" }, element("strong", {}, words.nobody_knows));
  const status = element("p", { role: "status" }, whyKept(words));
  const isOnward = form.next?.startsWith("/app/");
  const next = element("a", { class: "button primary", href: isOnward ? form.next : "/app/" }, isOnward ? words.go_on : words.next_asset);
  const card = element("div", { class: "card stack" }, element("p", {}, jobBadge(job, words)), warning, status, element("p", { class: "actions" }, next));
  document.querySelector(".draft")?.remove();
  root.replaceWith(card);
  scrollTo(0, 0);
  changes.addEventListener("change", async function watch() {
    const now = await get("jobs", job.id).catch(console.warn);
    if (now?.state === "waiting" && status.textContent !== whyKept(words)) status.textContent = whyKept(words);
    if (now?.state !== "arrived") return;
    changes.removeEventListener("change", watch);
    if (warning) warning.remove();
    card.firstChild.replaceChildren(jobBadge(now, words));
    status.replaceChildren(`${words.arrived}. `, element("a", { href: `/journal/${now.sheet}/` }, words.open_entry));
  });
}
