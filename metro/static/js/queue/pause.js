// How long the queue leaves a struggling server alone, and why.
// It is kept in localStorage, or else each new page and each tab would begin again at once.

const FIRST_MS = 4000;
const LONGEST_MS = 60_000;
const LONGEST_ASKED_MS = 900_000;
const JITTER = 0.5; // up to this much longer, so that a depot's phones do not all return together

let unstored = null; // where the phone's storage is full

function current() {
  try {
    return unstored ?? JSON.parse(localStorage.pause ?? "{}");
  } catch {
    return {};
  }
}

function keep(pause) {
  try {
    localStorage.pause = JSON.stringify(pause);
    unstored = null;
  } catch {
    unstored = pause;
  }
}

/** Nothing if the clock has been put back since, which could make it endless. */
export function pauseLeft() {
  const { since = 0, ms = 0 } = current();
  return Date.now() < since ? 0 : Math.max(since + ms - Date.now(), 0);
}

/** The key of the words that say why the last request was put off, if it was. */
export const pauseReason = () => current().reason;

/** Twice as long as the last one, and no shorter than the server asked. */
export function beginPause(reason, askedMs = 0) {
  const { count = 0 } = current();
  const least = Math.max(Math.min(FIRST_MS * 2 ** count, LONGEST_MS), Math.min(askedMs, LONGEST_ASKED_MS));
  keep({ reason, count: count + 1, since: Date.now(), ms: least * (1 + Math.random() * JITTER) });
}

/** At a person's own press. If the server still cannot take it, the next pause is longer. */
export const skipPause = () => keep({ ...current(), ms: 0 });

export const forgetPauses = () => keep({});

/** Retry-After is seconds or a date. A date is counted from the server's clock. */
export function askedWait(headers) {
  const asked = headers.get("Retry-After") ?? "";
  return (/^\d+$/.test(asked) ? asked * 1000 : Date.parse(asked) - Date.parse(headers.get("Date"))) || 0;
}
