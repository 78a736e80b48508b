// What this phone keeps. Every record but a copy names its `person`, and is shown to nobody else.
//
// jobs: entries to send. photos: files to send. drafts: forms not yet saved. copies: by person.
// A later release must still read and send what an earlier one left in the first three.

const STORES = ["jobs", "photos", "drafts", "copies"];
let opening;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("metro", 1);
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "id" }).createIndex("person", "person"));
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      const forget = () => (request.result.close(), (opening = undefined));
      Object.assign(request.result, { onversionchange: forget, onclose: forget });
      resolve(request.result);
    };
  }).catch((error) => {
    opening = undefined; // so that the next use tries again
    throw error;
  });
  return opening;
}

let hasAsked = false;
/** Or else a browser that is short of space may clear the queue. Firefox asks the person, so this waits for a need. */
export function askToPersist() {
  if (!hasAsked) navigator.storage?.persist?.().catch(console.warn);
  hasAsked = true;
}

/** All of it or none, and on disk by the time that it resolves. */
export async function write(change) {
  const transaction = (await database()).transaction(STORES, "readwrite", { durability: "strict" });
  await new Promise((resolve, reject) => {
    Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) });
    change(Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])));
  });
}

async function read(name, ask) {
  const request = ask((await database()).transaction(name).objectStore(name));
  return new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }));
}

export const get = (name, id) => read(name, (store) => store.get(id));

export const allOf = async (name, person) =>
  (await read(name, (store) => store.index("person").getAll(person))).sort((a, b) => a.order - b.order);

/** Unless another tab has removed or mended it since it was read. `changes` may be a function of it as it now is. */
export const amend = (name, record, changes) => write((stores) => {
  const request = stores[name].get(record.id);
  request.onsuccess = () => request.result?.order === record.order && stores[name].put({ ...request.result, ...(changes.call ? changes(request.result) : changes) });
});

/** Rises with each call, even if the phone's clock is put back. */
export function nextOrder() {
  const order = Math.max(Date.now(), Number(localStorage.order ?? 0) + 1);
  localStorage.order = order;
  return order;
}

/** crypto.randomUUID is missing where a page is served without HTTPS. */
export function newId() {
  const random = () => crypto.getRandomValues(new Uint8Array(1))[0] % 16;
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => random().toString(16));
}
