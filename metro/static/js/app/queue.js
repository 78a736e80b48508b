// What is on this phone: drafts, and entries that wait, were refused or have arrived.

import { button as plainButton, element, fill } from "../dom.js";
import { isGrave, jobBadge, mendingAddress, timeText } from "../queue/jobs.js";
import { skipPause } from "../queue/pause.js";
import { announce, changes, keepsFailing, sendAll } from "../queue/sending.js";
import { allOf, amend, write } from "../queue/store.js";

const reasons = (error) => [...new Set(error.fields.length ? error.fields.map(({ message }) => message) : [error.message])].join(" ");

/** With `assets`, only the entries about those. */
export function queueView(copy, assets = null) {
  const { phone } = copy;
  const words = { ...phone.words, ...copy.words };
  const root = element("section", { id: "queue", hidden: true });
  const link = (text, href) => element("a", { class: "button", href }, text);

  const button = (text, act) => plainButton(text, () => Promise.resolve(act()).then(announce).then(() => sendAll(phone)));

  /** Not once mending has begun: that would send the readings from before it. */
  const again = (store, row) => !row.isEdited && button(words.send_again, () => amend(store, row, { state: "waiting" }));

  const refusal = (store, row, mend, discard) => [
    element("p", { class: "error" }, `${words.was_refused}: ${reasons(row.error)}`),
    element("p", { class: "actions" }, mend, again(store, row), button(words.discard, () => confirm(words.discard_sure) && write(discard))),
  ];

  const failure = (row) => keepsFailing(row) && element("p", { class: "notice is-unfit" }, words.keeps_failing);

  function unsent(job, discard) {
    const isMending = job.state === "mending";
    const asItWas = () => amend("jobs", job, { state: "waiting", isEdited: false, typed: job.saved, photos: undefined });
    return [
      isMending && element("p", { class: "error" }, words.being_mended),
      failure(job),
      element(
        "p", { class: "actions" },
        job.typed && link(isMending ? words.mend : words.open, mendingAddress(job)),
        isMending && button(words.send_as_it_was, asItWas),
        button(words.discard, () => confirm(words.discard_waiting) && write(discard)),
      ),
    ];
  }

  function jobCard(job, photos) {
    const own = photos.filter((photo) => photo.job === job.id);
    const discard = (stores) => (stores.jobs.delete(job.id), own.forEach(({ id }) => stores.photos.delete(id)));
    const isTooLate = job.state === "arrived" && job.isEdited;
    const differences = job.differs ? job.parts.filter((part) => part.theirs !== part.verdict) : [];
    return element(
      "article", { class: "card stack" },
      element("div", { class: "heading" }, element("h3", {}, job.title), jobBadge(job, words)),
      element("p", { class: "muted" }, `${timeText(job.at, copy.setting.zone)} · `, job.state === "arrived" ? element("a", { href: `/journal/${job.sheet}/` }, words.arrived) : words.waiting),
      job.state !== "arrived" && isGrave(job) && element("p", { class: "notice is-unfit" }, element("strong", {}, words.nobody_knows)),
      job.state === "refused" && refusal("jobs", job, job.typed && link(words.mend, mendingAddress(job)), discard),
      ["waiting", "mending"].includes(job.state) && unsent(job, discard),
      isTooLate && element("p", { class: "notice is-unfit" }, words.came_meanwhile),
      differences.map((part) => element("p", { class: "notice is-unfit" }, fill(words.verdicts, { name: part.label, ours: words[part.verdict || "recorded"], theirs: words[part.theirs || "recorded"] }))),
      (job.differs || isTooLate) && button(words.understood, () => amend("jobs", job, { differs: false, isEdited: false })),
    );
  }

  let drawn;
  async function draw() {
    const [all, photos, drafts] = await Promise.all(["jobs", "photos", "drafts"].map((name) => allOf(name, phone.person)));
    // Drawn again only on a change, so that a button is not replaced while it is pressed.
    const state = JSON.stringify([...all, ...photos, ...drafts].map((each) => [each.id, each.state, each.differs, each.isEdited, keepsFailing(each)]));
    if (state === drawn) return;
    drawn = state;
    const isQuiet = (job) => !(job.state === "refused" || job.differs || job.isEdited || keepsFailing(job));
    const jobs = all.filter((job) => !assets || job.parts.some(({ asset }) => assets.includes(asset))).reverse().sort((a, b) => isQuiet(a) - isQuiet(b));
    const maySign = jobs.some((job) => job.state === "arrived") && !photos.some((photo) => photo.state === "waiting");
    const maySend = words.send_now && [...all, ...photos].some((each) => each.state === "waiting");
    const cards = [
      ...(assets ? [] : photos).filter((photo) => photo.state === "refused").map((photo) =>
        element("article", { class: "card stack" }, element("h3", {}, photo.name), refusal("photos", photo, null, (stores) => stores.photos.delete(photo.id)))),
      ...(assets ? [] : photos).filter(keepsFailing).map((photo) => element("article", { class: "card stack" }, element("h3", {}, photo.name), failure(photo))),
      ...(assets ? [] : drafts).map((draft) => element("p", { class: "card" }, `${words.draft}: `, element("a", { href: draft.address }, draft.title))),
      ...jobs.map((job) => jobCard(job, photos)),
    ];
    root.hidden = !cards.length && !(maySend && !assets);
    root.replaceChildren(element("div", { class: "heading" }, element("h2", {}, words.queue), maySend && button(words.send_now, skipPause), maySign && link(words.sign, "/journal/sign/")), ...cards);
  }

  changes.addEventListener("change", () => draw().catch(console.warn));
  draw().catch(console.warn);
  return root;
}
