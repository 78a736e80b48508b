// The night sheet: it refreshes around what is being typed, and keeps that across pages.

import { pasteInto } from "./column-paste.js";
import { timeoutSignal } from "./timeout.js";

const REFRESH_MS = 15_000;
const PATIENCE_MS = 10_000;
const form = document.getElementById("board");
const storageKey = `night-sheet-${JSON.parse(document.getElementById("phone").textContent).person}`;
const all = (selector, within = form) => [...within.querySelectorAll(selector)];
const opened = new Set(new URLSearchParams(location.search).getAll("open"));
let asked = 0;

function typedState() {
  const typed = all("[data-column]").filter((input) => input.value).map((input) => [input.name, input.value]);
  return { typed: Object.fromEntries(typed), selected: all("[name=train]:checked").map((box) => box.value) };
}

function restore({ typed, selected }) {
  for (const input of all("[data-column]")) input.value ||= typed[input.name] ?? "";
  for (const box of all("[name=train]")) box.checked ||= selected.includes(box.value);
  showCount();
}

function showCount() {
  const [count, shown] = [all("[name=train]:checked").length, document.getElementById("selected")];
  if (shown) shown.textContent = count ? `(${count})` : "";
}

function remember() {
  showCount();
  try {
    // What was typed for trains that a filter now hides stays.
    const isHidden = ([name]) => !document.getElementById(`row-${name.split(".")[1]}`);
    const [hidden, { typed, selected }] = [Object.entries(remembered().typed).filter(isHidden), typedState()];
    sessionStorage.setItem(storageKey, JSON.stringify({ typed: { ...Object.fromEntries(hidden), ...typed }, selected, at: Date.now() }));
  } catch (error) {
    console.warn(error);
  }
}

/** Yesterday's selection must not come back in a tab that was left open. */
function remembered() {
  try {
    const state = JSON.parse(sessionStorage.getItem(storageKey));
    if (state) return Date.now() - state.at < 3 * 3_600_000 ? state : { ...state, selected: [] };
  } catch (error) {
    console.warn(error);
  }
  return { typed: {}, selected: [] };
}

const isInUse = (node) => all("[data-column]", node).some((input) => input.value || input === document.activeElement);

/** Makes `old` like `fresh`, and returns the node that stands for it. A cell being typed in is never touched. */
function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return old;
  if (!isInUse(old)) {
    old.replaceWith(fresh);
    return fresh;
  }
  if (old.matches("td")) return old;
  old.className = fresh.className;
  const before = [...old.children];
  const children = [...fresh.children].map((child, index) => {
    const twin = child.id ? before.find(({ id }) => id === child.id) : before[index];
    return twin?.tagName === child.tagName && twin.id === child.id ? morph(twin, child) : child;
  });
  children.splice(1, 0, ...before.filter((child) => child.matches(".problem")));
  for (const child of [...old.children]) if (!children.includes(child)) child.remove();
  // Moving a node takes the focus from it, so the others are moved around it.
  const fixed = children.findIndex((child) => child.contains(document.activeElement));
  if (fixed < 0) old.append(...children);
  else {
    children[fixed].before(...children.slice(0, fixed));
    children[fixed].after(...children.slice(fixed + 1));
  }
  return old;
}

async function refresh() {
  const turn = ++asked;
  try {
    const reply = await fetch(form.dataset.back, { headers: { "HX-Request": "true" }, signal: timeoutSignal(PATIENCE_MS) });
    if (new URL(reply.url).pathname === "/login/") return location.reload();
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (turn !== asked) return;
    if (!reply.ok || !page.getElementById("sheet")) throw new Error(reply.statusText);
    const [state, focused] = [typedState(), document.activeElement];
    for (const id of ["sheet", "as-of"]) morph(document.getElementById(id), page.getElementById(id));
    const [tools, freshTools] = [document, page].map((each) => each.getElementById("toolbar"));
    if (freshTools.children.length > tools.children.length) tools.replaceWith(freshTools);
    restore(state);
    if (!focused.isConnected) {
      const twin = focused.id ? document.getElementById(focused.id) : all("a").find(({ href }) => href === focused.href);
      twin?.focus({ preventScroll: true });
    }
    form.classList.remove("is-stale");
  } catch {
    if (turn === asked) form.classList.add("is-stale");
  }
}

async function toggle(id, isOpen = !opened.has(id)) {
  opened[isOpen ? "add" : "delete"](id);
  const query = new URLSearchParams(location.search);
  query.delete("open");
  opened.forEach((each) => query.append("open", each));
  form.dataset.back = `${location.pathname}?${query}`.replace(/\?$/, "");
  history.replaceState(null, "", form.dataset.back);
  await refresh();
  if (isOpen) document.getElementById(`row-${id}`)?.scrollIntoView({ block: "nearest" });
}

form.addEventListener("click", (event) => {
  const { target } = event;
  if (target.id === "select-all") {
    const boxes = all("[name=train][data-next]");
    const isDone = boxes.every((box) => box.checked);
    (isDone ? all("[name=train]") : boxes).forEach((box) => (box.checked = !isDone));
    return remember();
  }
  const link = target.closest("[data-toggle], [data-open]");
  const isOnBareCell = target.closest("tbody > tr:first-child > td:not(.pick, .run)") && !target.closest("a");
  if (!link && !isOnBareCell) return;
  event.preventDefault();
  if (link?.dataset.open) toggle(link.dataset.open, true);
  else toggle(target.closest("tbody").querySelector("[data-toggle]").dataset.toggle);
});

// Enter goes down the column, and never sends a half-typed sheet.
form.addEventListener("keydown", (event) => {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
  if (!step || !event.target.dataset.column) return;
  event.preventDefault();
  const column = all(`[data-column=${event.target.dataset.column}]`);
  const next = column[column.indexOf(event.target) + step];
  (next ?? (step > 0 ? form.querySelector("[value=save]") : null))?.focus();
});

form.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/\s+$/, "");
  if (!event.target.dataset.column || !/[\n\t]/.test(text)) return;
  event.preventDefault();
  const [left, notice] = [pasteInto(event.target, text), document.getElementById("not-pasted")];
  Object.assign(notice, { hidden: !left.length, textContent: `${notice.dataset.text}: ${left.join("; ")}` });
  if (left.length) notice.scrollIntoView({ block: "nearest" });
  remember();
});

form.addEventListener("input", remember);
restore(remembered());
remember();
form.querySelector('[aria-invalid="true"]')?.focus();
setInterval(refresh, REFRESH_MS);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
