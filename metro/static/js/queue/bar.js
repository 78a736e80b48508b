// The count of what is not yet sent, at the top of every page.

import { element, fill } from "../dom.js";
import { pauseReason } from "./pause.js";
import { changes, keepSending, keepsFailing, link } from "./sending.js";
import { allOf } from "./store.js";

export function watchQueue(phone) {
  const { words } = phone;
  const bar = element("a", { class: "unsent", hidden: true });
  document.body.prepend(bar);

  async function draw() {
    const [jobs, photos] = await Promise.all(["jobs", "photos"].map((name) => allOf(name, phone.person)));
    const count = (state) => [...jobs, ...photos].filter((each) => each.state === state).reduce((sum, each) => sum + (each.parts?.length ?? 1), 0);
    const [waiting, refused, differs] = [count("waiting"), count("refused"), jobs.some((job) => job.differs)];
    const [mending, failing] = [jobs.filter(({ state }) => state === "mending").length, [...jobs, ...photos].filter(keepsFailing).length];
    const isTooLate = jobs.some(({ state, isEdited }) => state === "arrived" && isEdited);
    const mustLogIn = waiting && link.needsLogin;
    const parts = [waiting && fill(words.unsent, { n: waiting }), refused && fill(words.refused, { n: refused }), mending && fill(words.mending, { n: mending }), failing && fill(words.failing, { n: failing }), differs && words.differs, isTooLate && words.came_meanwhile, mustLogIn && words.log_in, waiting && words[pauseReason()]].filter(Boolean);
    bar.className = `unsent is-${refused || mending || failing || differs || isTooLate ? "unfit" : "incomplete"}`;
    Object.assign(bar, { hidden: !parts.length, textContent: parts.join(" · "), href: mustLogIn ? "/login/?next=/app/" : "/app/" });
  }

  // A page that the browser kept whole would show the state of that time.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  changes.addEventListener("change", () => draw().catch(console.warn));
  draw().catch(console.warn);
  keepSending(phone);
}
