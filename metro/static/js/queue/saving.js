// What follows Save: a draft becomes a job in the queue, is sent, and leads to its entry.

import { fill } from "../dom.js";
import { mendingAddress, showKept } from "./jobs.js";
import { skipPause } from "./pause.js";
import { queued } from "./photos.js";
import { announce, sendAll, sendJob, sendPhoto, waitsForAnother } from "./sending.js";
import { allOf, amend, newId, nextOrder, write } from "./store.js";

const ANSWER_PATIENCE_MS = 6000;
const PHOTO_PATIENCE_MS = 10_000;

/** `entry.request` gets the time of the work, for use where none was typed. False if the entry was neither sent nor kept. */
export async function saveDraft(draft, entry) {
  draft.root.inert = true; // what was typed now would not be in the entry
  await Promise.all([draft.making, draft.keeping]);
  skipPause(); // a new finding should not wait untried
  return queue(draft, entry).finally(() => (draft.root.inert = false));
}

function jobOf(draft, { url, request, parts, isDated, ...own }, earlier) {
  const { at = draft.now, firstError = draft.form.clockError } = earlier ?? {};
  return {
    id: earlier?.id ?? newId(), person: draft.phone.person, order: nextOrder(), state: "waiting", tries: 0,
    url, body: request(new Date(at).toISOString()), at, firstError, clockError: isDated ? null : firstError, parts, ...own,
  };
}

/** For an entry that is made on the way, while its form stays open. Null if it was neither kept nor sent. */
export async function queueBeside(draft, entry, made = []) {
  const { phone } = draft;
  const job = jobOf(draft, entry);
  skipPause();
  const photos = made.map((photo) => queued(phone, photo, { entry: job.parts[0].id }, job.id));
  try {
    await write((stores) => (photos.forEach((photo) => stores.photos.put(photo)), stores.jobs.put(job)));
  } catch {
    if ((await sendJob(phone, job)).state !== "arrived") return null;
    for (const photo of photos) await sendPhoto(phone, photo);
  }
  announce();
  sendAll(phone);
  return job;
}

async function queue(draft, entry) {
  const { phone } = draft;
  const job = { ...jobOf(draft, entry, draft.job), title: draft.view.title, address: draft.address, typed: draft.view.state };
  const shown = job.parts.find(({ verdict }) => verdict !== "fit") ?? job.parts[0];
  const photos = draft.photos.map((photo) => queued(phone, photo, { entry: shown.id }, job.id));
  try {
    const before = (await allOf("photos", phone.person)).filter((photo) => photo.job === job.id);
    await write((stores) => {
      before.forEach(({ id }) => stores.photos.delete(id));
      photos.forEach((photo) => stores.photos.put(photo));
      stores.jobs.put(job);
      if (!draft.job) stores.drafts.delete(draft.id);
    });
  } catch {
    return sendUnkept(draft, job, photos);
  }
  Object.assign(draft, { isUnkept: false, isQueued: true });
  announce();
  // On a dead link the answer takes long, and the dispatcher should not wait for it.
  const slow = setTimeout(() => showKept(draft, job), ANSWER_PATIENCE_MS);
  const { isSilent, isPutOff, ...changed } = navigator.onLine && !(await waitsForAnother(job)) ? await sendJob(phone, job) : {};
  clearTimeout(slow);
  await amend("jobs", job, changed);
  announce();
  Object.assign(job, changed);
  if (job.state === "arrived") await Promise.race([sendAll(phone), new Promise((resolve) => setTimeout(resolve, PHOTO_PATIENCE_MS))]);
  follow(draft, job);
  return true;
}

/** The phone's storage is full or switched off. */
async function sendUnkept(draft, job, photos) {
  Object.assign(job, await sendJob(draft.phone, job));
  draft.job = job;
  if (job.state === "waiting") return false;
  for (const photo of job.state === "arrived" ? photos : []) {
    if ((await sendPhoto(draft.phone, photo)).reply) continue;
    draft.view.showRefusal({ message: fill(draft.phone.words.photo_not_sent, photo), fields: [] }, job);
    return true;
  }
  draft.isUnkept = job.state !== "arrived";
  follow(draft, job);
  return true;
}

/** A round stops at a fault, so that its finder sees what follows from it and can sign at once. */
function onward({ next, back, is_round: isRound }, job) {
  const stops = job.differs || (isRound && job.parts.some(({ verdict }) => verdict !== "fit"));
  if (next && !stops) return next;
  const then = isRound ? next : back;
  return `/journal/${job.sheet}/${then ? `?${new URLSearchParams({ back: then })}` : ""}`;
}

function follow(draft, job) {
  if (job.state !== "refused" && draft.root.isConnected) draft.markSaved(job);
  if (job.state === "arrived") return location.assign(onward(draft.form, job));
  if (job.state === "waiting") return draft.root.isConnected && showKept(draft, job);
  if (!draft.root.isConnected) return location.assign(mendingAddress(job));
  Object.assign(draft, { job, isQueued: false });
  draft.root.inert = false;
  history.replaceState(null, "", mendingAddress(job));
  draft.view.showRefusal(job.error, job);
}
