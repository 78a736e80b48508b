// What is typed into a form, with its photos and its time, kept on the phone until it is saved.

import { element, fill } from "../dom.js";
import { localTime, timeText } from "./jobs.js";
import { picker, preview } from "./photos.js";
import { announce, changes } from "./sending.js";
import { allOf, amend, get, write } from "./store.js";

const DRAFT_IS_FRESH_MS = 3_600_000;

export class Draft {
  /** `view` has the form's `state`, to read and to set, and shows a refusal. */
  constructor(root, form, phone, view) {
    const query = new URLSearchParams(location.search);
    this.mends = query.get("mend");
    // The same form has one draft, whichever page led to it.
    for (const name of ["mend", "back", ...(query.has("round") ? ["round", "next"] : [])]) query.delete(name);
    Object.assign(this, { root, form, phone, view, photos: [], making: Promise.resolve() });
    this.address = location.pathname + (String(query) && `?${query}`);
    this.id = `${phone.person} ${this.address}`;
    this.list = element("ul", { class: "photos" });
    const take = (making) => (this.making = Promise.all([making, this.making]).then(([made]) => this.setPhotos([...this.photos, ...made], true)).catch(console.warn));
    this.box = element("div", { class: "card stack" }, picker(phone, take), this.list);
    addEventListener("beforeunload", (event) => this.isUnkept && event.preventDefault());
    // A page that Back brings out of the browser's cache is as Save left it.
    addEventListener("pageshow", (event) => event.persisted && history.state?.saved && location.reload());
  }

  /** Kept with this step of the browser's history, so that Back cannot lead to a twin. */
  markSaved(job) {
    history.replaceState({ saved: { at: job.at, sheet: job.sheet } }, "");
  }

  /** True while this form stands for an entry that is already saved. */
  get isSaved() {
    return Boolean(history.state?.saved);
  }

  showSaved() {
    const { words, zone } = this.form;
    const { at, sheet } = history.state.saved;
    const again = element("button", { type: "button", class: "button" }, words.record_again);
    const open = sheet && element("a", { class: "button primary", href: `/journal/${sheet}/` }, this.phone.words.open_entry);
    const text = element("p", {}, fill(words.already_saved, { time: timeText(at, zone) }));
    const notice = element("div", { class: "notice is-near heading draft", role: "alert" }, text, element("p", { class: "actions" }, open || "", again));
    again.addEventListener("click", () => {
      history.replaceState(null, "");
      notice.remove();
    });
    this.root.before(notice);
  }

  /** By the server's clock, as far as this phone knows it. */
  get now() {
    return Date.now() + this.form.clockError;
  }

  setPhotos(photos, isTyped) {
    this.photos = photos;
    this.list.hidden = !photos.length;
    this.list.replaceChildren(...photos.map((photo) => {
      const remove = element("button", { type: "button", class: "button" }, this.phone.words.remove);
      remove.addEventListener("click", () => this.setPhotos(this.photos.filter((each) => each !== photo), true));
      return element("li", {}, preview(photo), remove);
    }));
    if (isTyped) this.keep();
  }

  async restore() {
    const { person } = this.phone;
    const job = this.mends && (await get("jobs", this.mends).catch(() => null));
    const draft = await get("drafts", this.id).catch(() => null);
    this.setPhotos([]);
    if (this.isSaved) this.showSaved();
    if (job?.person === person && job.typed) {
      this.job = job;
      this.setPhotos(job.photos ?? (await allOf("photos", person)).filter((photo) => photo.job === job.id));
      this.view.state = job.typed;
      if (job.state === "refused") this.view.showRefusal(job.error, job);
      changes.addEventListener("change", () => this.noteArrival().catch(console.warn));
      await this.noteArrival();
    } else if (draft) {
      this.setPhotos(draft.photos);
      this.typedAt = draft.at;
      this.view.state = draft.typed;
      const again = element("button", { type: "button", class: "button" }, this.form.words.start_again);
      again.addEventListener("click", () => write(({ drafts }) => drafts.delete(this.id)).then(() => location.reload()));
      this.root.before(element("div", { class: "notice is-near heading draft" }, element("p", {}, fill(this.form.words.draft, { time: timeText(draft.at, this.form.zone) })), again));
    }
  }

  /** A queued entry goes on being sent while it is only looked at. */
  async noteArrival() {
    const job = await get("jobs", this.job.id);
    if (job?.state !== "arrived" || this.isQueued || this.isSaved) return;
    this.markSaved(job);
    this.showSaved();
    if (job.isEdited) this.root.before(element("p", { class: "notice is-unfit draft", role: "alert" }, this.phone.words.came_meanwhile));
  }

  /** One write at a time. What is typed meanwhile goes into the next. */
  keep() {
    if (this.isQueued || this.isSaved) return;
    this.typedAt ??= this.now;
    this.isUnkept = this.isDirty = true;
    this.keeping ??= this.writeAll().catch(console.warn).finally(() => (this.keeping = null));
  }

  async writeAll() {
    while (this.isDirty) {
      this.isDirty = false;
      const kept = { typed: this.view.state, photos: this.photos };
      const draft = { id: this.id, person: this.phone.person, address: this.address, title: this.view.title, at: this.typedAt, order: this.typedAt, ...kept };
      // A waiting entry is held back from its first change, or the old readings would be sent.
      const mended = ({ state, typed, saved = typed }) => ({ ...kept, saved, isEdited: true, state: state === "waiting" ? "mending" : state });
      await (this.job ? amend("jobs", this.job, mended).then(announce) : write(({ drafts }) => drafts.put(draft)));
    }
    this.isUnkept = false;
  }

  /** Old readings must not pass for work done just now. Dates them in `input`, and returns what to tell the person. */
  dateIfOld(input) {
    const at = this.typedAt;
    if (input.value || this.job || !at || this.now - at < DRAFT_IS_FRESH_MS || this.wasDated) return "";
    input.value = localTime(at, this.form.zone);
    this.wasDated = true;
    return fill(this.form.words.typed_earlier, { time: timeText(at, this.form.zone) });
  }
}
