// Between a form and the queue: its draft, its photos, its time, and what follows Save.

import { element, fill } from "../dom.js";
import { localTime, mendingAddress, showKept, timeText } from "./jobs.js";
import { picker, preview, queued } from "./photos.js";
import { announce, sendAll, sendJob, sendPhoto } from "./sending.js";
import { allOf, amend, get, newId, nextOrder, write } from "./store.js";

const DRAFT_IS_FRESH_MS = 3_600_000;
const ANSWER_PATIENCE_MS = 6000;
const PHOTO_PATIENCE_MS = 10_000;

export class Keeper {
  /** `view` has the form's `state`, to read and to set, and shows a refusal. */
  constructor(root, form, phone, view) {
    const query = new URLSearchParams(location.search);
    this.mends = query.get("mend");
    query.delete("mend");
    Object.assign(this, { root, form, phone, view, photos: [], making: Promise.resolve() });
    this.address = location.pathname + (String(query) && `?${query}`);
    this.draftId = `${phone.person} ${this.address}`;
    this.list = element("ul", { class: "photos" });
    const take = (making) => (this.making = Promise.all([making, this.making]).then(([made]) => this.setPhotos([...this.photos, ...made], true)).catch(console.warn));
    this.box = element("div", { class: "card stack" }, picker(phone, take), this.list);
    addEventListener("beforeunload", (event) => this.isUnkept && event.preventDefault());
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
    if (isTyped) this.keepDraft();
  }

  async restore() {
    const { person } = this.phone;
    const job = this.mends && (await get("jobs", this.mends).catch(() => null));
    const draft = await get("drafts", this.draftId).catch(() => null);
    this.setPhotos([]);
    if (job?.person === person && job.state === "refused") {
      this.job = job;
      this.setPhotos(job.photos ?? (await allOf("photos", person)).filter((photo) => photo.job === job.id));
      this.view.state = job.typed;
      this.view.showRefusal(job.error, job);
    } else if (draft) {
      this.setPhotos(draft.photos);
      this.typedAt = draft.at;
      this.view.state = draft.typed;
      const again = element("button", { type: "button", class: "button" }, this.form.words.start_again);
      again.addEventListener("click", () => write(({ drafts }) => drafts.delete(this.draftId)).then(() => location.reload()));
      this.root.before(element("div", { class: "notice is-near heading draft" }, element("p", {}, fill(this.form.words.draft, { time: timeText(draft.at, this.form.zone) })), again));
    }
  }

  keepDraft() {
    if (this.isQueued) return;
    this.typedAt ??= this.now;
    const draft = { id: this.draftId, person: this.phone.person, address: this.address, title: this.view.title, at: this.typedAt, order: this.typedAt, typed: this.view.state, photos: this.photos };
    this.isUnkept = true;
    const kept = this.job ? amend("jobs", this.job, { typed: draft.typed, photos: this.photos, isEdited: true }) : write(({ drafts }) => drafts.put(draft));
    kept.then(() => (this.isUnkept = false), console.warn);
  }

  /** Old readings must not pass for work done just now. Gives what to tell, having dated them in `input`. */
  dateIfOld(input) {
    const at = this.typedAt;
    if (input.value || this.job || !at || this.now - at < DRAFT_IS_FRESH_MS || this.wasDated) return "";
    input.value = localTime(at, this.form.zone);
    this.wasDated = true;
    return fill(this.form.words.typed_earlier, { time: timeText(at, this.form.zone) });
  }

  /** `request` gets the time of the work, for use where none was typed. False if the entry is nowhere. */
  async save(entry) {
    this.root.inert = true; // what was typed now would not be in the entry
    await this.making;
    return this.queue(entry).finally(() => (this.root.inert = false));
  }

  async queue({ url, request, parts, isDated }) {
    const { phone, form } = this;
    const { at = this.now, firstError = form.clockError } = this.job ?? {};
    const job = {
      id: this.job?.id ?? newId(), person: phone.person, order: nextOrder(), state: "waiting", tries: 0,
      url, body: request(new Date(at).toISOString()), at, firstError, clockError: isDated ? null : firstError,
      parts, title: this.view.title, address: this.address, typed: this.view.state,
    };
    const shown = parts.find(({ verdict }) => verdict !== "fit") ?? parts[0];
    const photos = this.photos.map((photo) => queued(phone, photo, { entry: shown.id }, job.id));
    try {
      const before = (await allOf("photos", phone.person)).filter((photo) => photo.job === job.id);
      await write((stores) => {
        before.forEach(({ id }) => stores.photos.delete(id));
        photos.forEach((photo) => stores.photos.put(photo));
        stores.jobs.put(job);
        if (!this.job) stores.drafts.delete(this.draftId);
      });
    } catch {
      return this.sendUnkept(job, photos);
    }
    Object.assign(this, { isUnkept: false, isQueued: true });
    announce();
    // On a dead link the answer takes long, and the dispatcher should not wait for it.
    const slow = setTimeout(() => showKept(this.root, job, this.phone.words), ANSWER_PATIENCE_MS);
    const { isSilent, isPutOff, ...changed } = navigator.onLine ? await sendJob(phone, job) : {};
    clearTimeout(slow);
    await amend("jobs", job, changed);
    announce();
    Object.assign(job, changed);
    if (job.state === "arrived") await Promise.race([sendAll(phone), new Promise((resolve) => setTimeout(resolve, PHOTO_PATIENCE_MS))]);
    this.follow(job);
    return true;
  }

  /** The phone's storage is full or switched off. */
  async sendUnkept(job, photos) {
    Object.assign(job, await sendJob(this.phone, job));
    this.job = job;
    if (job.state === "waiting") return false;
    for (const photo of job.state === "arrived" ? photos : []) {
      if ((await sendPhoto(this.phone, photo)).reply) continue;
      this.view.showRefusal({ message: fill(this.phone.words.photo_not_sent, photo), fields: [] }, job);
      return true;
    }
    this.isUnkept = job.state !== "arrived";
    this.follow(job);
    return true;
  }

  follow(job) {
    if (job.state === "arrived") return location.assign((!job.differs && this.form.next) || `/journal/${job.sheet}/`);
    if (job.state === "waiting") return this.root.isConnected && showKept(this.root, job, this.phone.words);
    if (!this.root.isConnected) return location.assign(mendingAddress(job));
    Object.assign(this, { job, isQueued: false });
    this.root.inert = false;
    history.replaceState(null, "", mendingAddress(job));
    this.view.showRefusal(job.error, job);
  }
}
