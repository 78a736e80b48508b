// Sends one person's queue. Something leaves it only when the server has named it in its reply.

import { allOf, amend, get, write } from "./store.js";

const RETRY_MS = 10_000;
const TIMEOUT_MS = { entries: 30_000, photo: 120_000 };
const SILENCES = 3; // in a row, after which a round gives up
const FAULTS = 3; // of the server on one entry, after which the person is told
const KEPT_MS = 24 * 3_600_000; // an arrived entry stays on the list this long

export const changes = new EventTarget();
export const announce = () => changes.dispatchEvent(new Event("change"));
export const link = { needsLogin: false };
export const keepsFailing = ({ state, faults }) => state === "waiting" && faults >= FAULTS;

/** A repair is sent only after the re-measurement that it names. */
export async function waitsForAnother({ after }) {
  const first = after && (await get("jobs", after));
  return Boolean(first) && first.state !== "arrived";
}

/** Gives `reply`, or a refusal as `error`; or neither, when the same should be sent again.
    `isPutOff` says that the fault is not the job's, which then keeps its place in the queue.
    `isFault` says that the server answered, and failed. */
async function post(phone, url, body, timeout) {
  const isJson = typeof body === "string";
  const headers = {
    ...(isJson && { "Content-Type": "application/json" }),
    "Accept-Language": phone.language,
    "Metro-Person": phone.person,
    "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? "",
  };
  try {
    const response = await fetch(url, { method: "POST", headers, body, signal: AbortSignal.timeout(timeout) });
    if (response.status === 413) return { error: { message: phone.words.too_large, fields: [] } };
    if (response.status === 500) return { isFault: true };
    if (response.status === 429) return { isPutOff: true };
    const reply = await response.json();
    link.needsLogin = response.status === 401 || ["other_person", "permission_denied"].includes(reply.error?.code);
    if (response.status === 201) return { reply };
    if (link.needsLogin) return { isPutOff: true };
    return [400, 403, 404, 409].includes(response.status) ? { error: reply.error } : { isFault: true };
  } catch {
    return { isSilent: true };
  }
}

/** What changes in the job. */
export async function sendJob(phone, job) {
  const clock = job.clockError === null ? {} : {
    clock: { error_s: Math.round(job.clockError / 1000), sent_at: new Date(Date.now() + job.clockError).toISOString() },
  };
  const { reply, error, isSilent, isPutOff, isFault } = await post(phone, job.url, JSON.stringify({ ...job.body, ...clock }), TIMEOUT_MS.entries);
  if (error) return { state: "refused", error };
  const named = new Map([reply].flat().map((entry) => [entry?.id, entry]));
  const made = job.parts.map(({ id }) => named.get(id));
  if (!made.every(Boolean)) return { isSilent, isPutOff, faults: (job.faults ?? 0) + Boolean(isFault) };
  const parts = job.parts.map((part, index) => ({ ...part, theirs: made[index].verdict, hasCautions: made[index].cautions?.length > 0 }));
  return { state: "arrived", sheet: made[0].sheet, parts, differs: parts.some((part) => part.theirs !== part.verdict) };
}

export async function sendPhoto(phone, photo) {
  const body = new FormData();
  Object.entries({ id: photo.id, ...photo.target }).forEach(([name, value]) => body.set(name, value));
  body.set("file", new Blob([photo.bytes]), photo.name);
  const outcome = await post(phone, "/api/v1/attachments/", body, TIMEOUT_MS.photo);
  return outcome.reply && outcome.reply.id !== photo.id ? {} : outcome;
}

async function round(phone) {
  let silences = 0;
  const goesOn = ({ isSilent }) => {
    announce();
    silences = isSilent ? silences + 1 : 0;
    return silences < SILENCES;
  };
  const isWaiting = ({ state }) => state === "waiting";
  // In the order of the work, but what the link keeps failing on goes last.
  const inTurn = (rows) => rows.filter(isWaiting).sort((a, b) => (a.tries > SILENCES) - (b.tries > SILENCES));
  for (const { id } of inTurn(await allOf("jobs", phone.person))) {
    // Read again, since it may have been discarded or opened to mend while others were sent.
    const job = await get("jobs", id);
    if (job?.state !== "waiting" || (await waitsForAnother(job))) continue;
    const { isSilent, isPutOff, ...changed } = await sendJob(phone, job);
    if (isPutOff) return;
    await amend("jobs", job, { ...changed, tries: job.tries + 1 });
    if (!goesOn({ isSilent })) return;
  }
  const [jobs, photos] = await Promise.all(["jobs", "photos"].map((name) => allOf(name, phone.person)));
  const unsent = jobs.filter(({ state }) => state !== "arrived").map(({ id }) => id);
  for (const photo of inTurn(photos).filter(({ job }) => !unsent.includes(job))) {
    const outcome = await sendPhoto(phone, photo);
    if (outcome.isPutOff) return;
    if (outcome.reply) await write((stores) => stores.photos.delete(photo.id));
    else await amend("photos", photo, outcome.error ? { state: "refused", error: outcome.error } : { tries: photo.tries + 1, faults: (photo.faults ?? 0) + Boolean(outcome.isFault) });
    if (!goesOn(outcome)) return;
  }
  const old = jobs.filter((job) => job.state === "arrived" && !job.differs && !job.isEdited && Date.now() - job.order > KEPT_MS);
  if (old.length) await write((stores) => old.forEach(({ id }) => stores.jobs.delete(id)));
}

let running = Promise.resolve();
/** One round after another. Two tabs may send the same, which the server takes once. */
export const sendAll = (phone) => (running = running.then(() => round(phone)).catch(console.warn));

export async function keepSending(phone) {
  addEventListener("online", () => sendAll(phone));
  for (;;) {
    await sendAll(phone);
    announce();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
