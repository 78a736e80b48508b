// A person's copy of their assets and forms, and whose phone this is just now.

import { timeoutSignal } from "../timeout.js";
import { get, write } from "./store.js";

// A copy of an earlier format serves until the phone next has a network.
const FORMATS = [1, 2, 3];
const CLOCK_JITTER_MS = 60_000;
const TIMEOUT_MS = 120_000;

export const holder = () => Number(localStorage.person) || null;

export function setHolder(person) {
  const before = holder();
  localStorage.person = person;
  if (before && before !== person) write(({ copies }) => copies.delete(before)).catch(console.warn);
}

/** The queue stays for their return; the copy goes. */
export function forgetHolder() {
  const person = holder();
  localStorage.removeItem("person");
  return write(({ copies }) => copies.delete(person));
}

export async function storedCopy() {
  const copy = holder() && (await get("copies", holder()));
  return FORMATS.includes(copy?.format) ? copy : null;
}

/** Null where the server does not answer, or nobody is logged in. */
export async function takeCopy() {
  try {
    const held = await storedCopy().catch(() => null);
    const headers = held?.tag ? { "If-None-Match": held.tag } : {};
    const response = await fetch("/api/v1/offline/copy/", { headers, cache: "no-store", signal: timeoutSignal(TIMEOUT_MS) });
    const answeredAt = Date.now();
    const copy = response.status === 304 ? held : await response.json();
    if (copy === held) copy.sent_at = copy.setting.now = response.headers.get("Metro-Now");
    if (!FORMATS.includes(copy.format)) return null;
    Object.assign(copy, { id: copy.phone.person, tag: response.headers.get("ETag"), clockError: Date.parse(copy.sent_at) - answeredAt });
    await write(({ copies }) => (copies.clear(), copies.put(copy)));
    setHolder(copy.id);
    return copy;
  } catch {
    return null;
  }
}

/** An asset as one procedure's form takes it. */
export function itemOf(copy, id, key) {
  const { item, items } = copy.assets[id] ?? {};
  if (!item) return items?.[key];
  const { passports, job_cards: cards, last, places, ...named } = item;
  return { ...named, passport: copy.passports[passports][key], job_card: copy.job_cards?.[cards][key] ?? null, last: last[key] ?? {}, places: places[key] ?? [] };
}

/** Endless if the clock has been put back since, which leaves the age unknown. */
export function ageOf(copy) {
  const age = Date.now() + copy.clockError - Date.parse(copy.setting.now);
  return age < -CLOCK_JITTER_MS ? Infinity : Math.max(age, 0);
}
