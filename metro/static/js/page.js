import { watchQueue } from "./queue/bar.js";
import { ageOf, forgetHolder, setHolder, storedCopy, takeCopy } from "./queue/copy.js";
import { attacher } from "./queue/photos.js";

const COPY_IS_FRESH_MS = 3_600_000;
const phone = JSON.parse(document.getElementById("phone")?.textContent ?? "null");

if (phone) {
  setHolder(phone.person);
  watchQueue(phone);
  // Someone who has just seen their orders must find the same ones in the tunnel.
  const orders = document.querySelector("[data-own-orders]")?.dataset.ownOrders;
  const isOutdated = (copy) => ageOf(copy) > COPY_IS_FRESH_MS || !copy.warnings || (orders && orders !== copy.orders?.version);
  storedCopy().then((copy) => copy && isOutdated(copy) && takeCopy(), console.warn);
  for (const node of document.querySelectorAll("[data-attach-to-entry], [data-attach-to-defect]")) {
    const { attachToEntry: entry, attachToDefect: defect } = node.dataset;
    node.replaceWith(...attacher(phone, entry ? { entry } : { defect }, () => location.reload()));
  }
  document.getElementById("log-out")?.addEventListener("submit", (event) => {
    event.preventDefault();
    forgetHolder().catch(console.warn).then(() => event.target.submit());
  });
}

document.querySelector("[data-print]")?.addEventListener("click", () => print());

// A board that can no longer refresh itself must not go on looking current.
for (const name of ["htmx:sendError", "htmx:responseError", "htmx:timeout"]) {
  document.addEventListener(name, (event) => event.target.classList.add("is-stale"));
}
document.addEventListener("htmx:afterSwap", (event) => event.target.classList.remove("is-stale"));
window.htmx.config.timeout = 10000;

// Logged out meanwhile: the reply is the login page, which has no such part to swap in.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname === "/login/") {
    event.detail.shouldSwap = false;
    location.reload();
  }
});

// A refresh would take the focus from someone who is using the keyboard.
document.addEventListener("htmx:beforeSwap", (event) => {
  const href = event.target.contains(document.activeElement) && document.activeElement.href;
  if (!href) return;
  const refocus = () => [...document.links].find((link) => link.href === href)?.focus({ preventScroll: true });
  document.addEventListener("htmx:afterSettle", refocus, { once: true });
});

// An action that is started under `data-back` returns there when it is done.
document.addEventListener("click", ({ target }) => {
  const action = target.closest("a.button:not([data-plain]), a.badge, button[formaction]");
  const back = action?.closest("[data-back]")?.dataset.back;
  const attribute = action?.matches("a") ? "href" : "formaction";
  if (!back || action.getAttribute(attribute).startsWith("#")) return;
  const address = new URL(action.getAttribute(attribute), location.href);
  if (address.searchParams.has("back") || address.pathname === new URL(back, location.href).pathname) return;
  address.searchParams.set("back", back);
  action.setAttribute(attribute, address);
});

// A whole depot takes some seconds to sign for.
document.querySelector("form[data-slow]")?.addEventListener("submit", ({ target }) => (target.querySelector("progress").hidden = false));

function closeMenus(event) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (event.key === "Escape" || (event.type === "click" && !menu.contains(event.target))) menu.open = false;
  }
}
document.addEventListener("click", closeMenus);
document.addEventListener("keydown", closeMenus);

document.addEventListener("click", (event) => {
  if (!event.target.matches("[data-add-row]")) return;
  const last = [...event.target.closest("fieldset").querySelectorAll(".row")].at(-1);
  const row = last.cloneNode(true);
  for (const node of row.querySelectorAll("*")) {
    for (const name of ["id", "name", "for", "aria-describedby"].filter((each) => node.hasAttribute(each))) {
      node.setAttribute(name, node.getAttribute(name).replace(/\.(\d+)\./, (_, index) => `.${Number(index) + 1}.`));
    }
    if (node.type === "checkbox") node.checked = false;
    else if (node.matches("input, select")) node.value = "";
  }
  last.after(row);
  row.querySelector("input, select").focus();
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-tick-all]")) return;
  const boxes = [...target.closest("fieldset").querySelectorAll("[type=checkbox]")];
  const wereAll = boxes.every((box) => box.checked);
  for (const box of boxes) box.checked = !wereAll;
});
