// Sends one person's queue. Something leaves it only when the server has named it in its reply.

import { timeoutSignal } from "../timeout.js";
import { askedWait, beginPause, forgetPauses, pauseLeft, pauseReason } from "./pause.js";
import { allOf, amend, askToPersist, get, write } from "./store.js";

const RETRY_MS = 10_000;
const TIMEOUT_MS = { entries: 30_000, photo: 120_000 };
const SILENCES = 3; // in a row, after which a round gives up
const FAULTS = 3; // of the server on one entry, after which the person is told
const KEPT_MS = 24 * 3_600_000; // an arrived entry stays on the list this long
// The statuses on which the queue backs off, and the words for each.
const COME_LATER = { 429: "server_busy", 502: "server_down", 503: "server_down", 504: "server_busy" };

export const changes = new EventTarget();
export const announce = () => changes.dispatchEvent(new Event("change"));
export const link = { needsLogin: false };
export const keepsFailing = ({ state, faults }) => state === "waiting" && faults >= FAULTS;

/** A repair is sent only after the re-measurement that it names. */
export async function waitsForAnother({ after }) {
  const first = after && (await get("jobs", after));
  return Boolean(first) && first.state !== "arrived";
}

/** What to say of something that stays on the phone. A copy from an earlier release lacks the newer words. */
export const whyKept = (words) => words[pauseReason()] ? `${words[pauseReason()]} ${words.kept_for_later}` : words.kept;

const inFlight = {};

/** Gives `reply`, or a refusal as `error`; or neither, when the same should be sent again.
    `isPutOff` says that nothing more should be sent for now. `putOffAs` is the server's reason, if it was asked.
    `isFault` says that the server answered, and failed.
    One request to an address goes at a time, so a photo holds up no entry. None goes during a pause. */
function post(phone, url, ...request) {
  const turn = (inFlight[url] ?? Promise.resolve()).then(() => (pauseLeft() ? { isPutOff: true } : postNow(phone, url, ...request)));
  inFlight[url] = turn.then(({ reply }) => reply || askToPersist()).catch(console.warn);
  return turn;
}

async function postNow(phone, url, body, timeout) {
  const isJson = typeof body === "string";
  const headers = {
    ...(isJson && { "Content-Type": "application/json" }),
    "Accept-Language": phone.language,
    "Metro-Person": phone.person,
    "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? "",
  };
  const signal = timeoutSignal(timeout);
  try {
    const response = await fetch(url, { method: "POST", headers, body, signal });
    if (response.status in COME_LATER) return await backOff(response);
    forgetPauses();
    if (response.status === 413) return { error: { message: phone.words.too_large, fields: [] } };
    if (response.status === 500) return { isFault: true };
    const reply = await response.json();
    link.needsLogin = response.status === 401 || ["other_person", "permission_denied"].includes(reply.error?.code);
    if (response.status === 201) return { reply };
    if (link.needsLogin) return { isPutOff: true };
    return [400, 403, 404, 409].includes(response.status) ? { error: reply.error } : { isFault: true };
  } catch {
    // A request that timed out may still be at work on the server. One with no network costs it nothing.
    if (signal.aborted) beginPause("no_answer_in_time");
    else forgetPauses();
    return { isSilent: true };
  }
}

async function backOff(response) {
  const reply = await response.json().catch(() => null); // a proxy's own page is no JSON
  const reason = { busy: "server_busy", storage: "server_full" }[reply?.error?.code] ?? COME_LATER[response.status];
  beginPause(reason, askedWait(response.headers));
  // The proxy's time-out, like our own, may be this job's doing, so it must not keep the first place for good.
  return response.status === 504 ? { isSilent: true } : { isPutOff: true, putOffAs: reply?.error?.code ?? "other" };
}

/** One for a unit that is held goes to the back at once, and any other once it is put off again and again. */
function placeAfter(putOffAs, { putOffs = 0 }) {
  return !putOffAs ? {} : { putOffs: putOffs + 1, passedAt: putOffAs === "busy" || putOffs >= SILENCES ? Date.now() : 0 };
}

/** What changes in the job. */
export async function sendJob(phone, job) {
  const clock = job.clockError === null ? {} : {
    clock: { error_s: Math.round(job.clockError / 1000), sent_at: new Date(Date.now() + job.clockError).toISOString() },
  };
  const { reply, error, isSilent, isPutOff, putOffAs, isFault } = await post(phone, job.url, JSON.stringify({ ...job.body, ...clock }), TIMEOUT_MS.entries);
  if (error) return { state: "refused", error };
  const named = new Map([reply].flat().map((entry) => [entry?.id, entry]));
  const made = job.parts.map(({ id }) => named.get(id));
  if (!made.every(Boolean)) return { isSilent, isPutOff, faults: (job.faults ?? 0) + Boolean(isFault), ...placeAfter(putOffAs, job) };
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
  // In the order of the work, but what the server puts off, or the link keeps failing on, goes last.
  const inTurn = (rows) => rows.filter(isWaiting)
    .sort((a, b) => (a.passedAt ?? 0) - (b.passedAt ?? 0) || (a.tries > SILENCES) - (b.tries > SILENCES));
  for (const { id } of inTurn(await allOf("jobs", phone.person))) {
    // Read again, since it may have been discarded or opened to mend while others were sent.
    const job = await get("jobs", id);
    if (job?.state !== "waiting" || (await waitsForAnother(job))) continue;
    const { isSilent, isPutOff, ...changed } = await sendJob(phone, job);
    await amend("jobs", job, { ...changed, tries: job.tries + !isPutOff });
    if (isPutOff || !goesOn({ isSilent })) return;
  }
  const [jobs, photos] = await Promise.all(["jobs", "photos"].map((name) => allOf(name, phone.person)));
  const unsent = jobs.filter(({ state }) => state !== "arrived").map(({ id }) => id);
  for (const photo of inTurn(photos).filter(({ job }) => !unsent.includes(job))) {
    const outcome = await sendPhoto(phone, photo);
    if (outcome.isPutOff) return amend("photos", photo, placeAfter(outcome.putOffAs, photo));
    if (outcome.reply) await write((stores) => stores.photos.delete(photo.id));
    else await amend("photos", photo, outcome.error ? { state: "refused", error: outcome.error } : { tries: photo.tries + 1, faults: (photo.faults ?? 0) + Boolean(outcome.isFault) });
    if (!goesOn(outcome)) return;
  }
  const old = jobs.filter((job) => job.state === "arrived" && !job.differs && !job.isEdited && Date.now() - job.order > KEPT_MS);
  if (old.length) await write((stores) => old.forEach(({ id }) => stores.jobs.delete(id)));
}

let running = Promise.resolve();
/** One round after another. Two tabs may send the same, which the server takes once. */
export const sendAll = (phone) => (running = running.then(() => round(phone)).catch(console.warn).then(announce));

export async function keepSending(phone) {
  addEventListener("online", () => {
    if (pauseReason() === "no_answer_in_time") forgetPauses();
    sendAll(phone);
  });
  for (;;) {
    await sendAll(phone);
    await new Promise((resolve) => setTimeout(resolve, Math.min(pauseLeft() || RETRY_MS, RETRY_MS)));
  }
}
