// Photos and files: chosen, made smaller, and put in the queue.

import { element } from "../dom.js";
import { announce, sendAll, whyKept } from "./sending.js";
import { get, newId, nextOrder, write } from "./store.js";

// Of any picker, so that a page does not reload under a camera that has been opened since.
let presses = 0;

/** Drawing it anew also turns it upright and drops its location. What the browser cannot draw goes as it is. */
async function shrunk(file, longestSide) {
  try {
    const bitmap = await createImageBitmap(file, { imageOrientation: "from-image" });
    const scale = Math.min(1, longestSide / Math.max(bitmap.width, bitmap.height));
    const canvas = element("canvas", { width: Math.ceil(bitmap.width * scale), height: Math.ceil(bitmap.height * scale) });
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
    bitmap.close();
    const blob = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
    return { bytes: await blob.arrayBuffer(), isDrawn: true };
  } catch {
    return { bytes: await file.arrayBuffer(), isDrawn: false };
  }
}

/** `take` gets a promise, so that a form can wait for photos that are still being made smaller. */
export function picker(phone, take) {
  const input = element("input", { type: "file", accept: "image/*,application/pdf", multiple: true });
  input.addEventListener("click", () => presses++);
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    take((async () => {
      const made = [];
      for (const file of files) made.push({ id: newId(), name: file.name, ...(await shrunk(file, phone.longest_side)) });
      return made;
    })());
  });
  return element("label", { class: "button picker" }, phone.words.add_photo, input);
}

export const queued = (phone, photo, target, job = null) =>
  ({ ...photo, person: phone.person, target, job, state: "waiting", tries: 0, order: nextOrder() });

export const preview = (photo) => photo.isDrawn
  ? element("img", { src: URL.createObjectURL(new Blob([photo.bytes], { type: "image/jpeg" })), alt: photo.name })
  : photo.name;

/** For an entry or a defect that the server already has. */
export function attacher(phone, target, whenSent = () => {}) {
  const note = element("span", { "aria-live": "polite" });
  async function take(making) {
    const turn = presses;
    const isLast = () => turn === presses;
    const photos = (await making).map((photo) => queued(phone, photo, target));
    await write((stores) => photos.forEach((photo) => stores.photos.put(photo)));
    announce();
    await sendAll(phone);
    const left = (await Promise.all(photos.map(({ id }) => get("photos", id)))).filter(Boolean);
    const error = left.find((photo) => photo.error)?.error;
    note.textContent = error ? error.fields[0]?.message ?? error.message : left.length ? whyKept(phone.words) : phone.words.arrived;
    if (!left.length && isLast()) whenSent();
  }
  return [picker(phone, (making) => take(making).catch(() => (note.textContent = phone.words.photo_not_kept))), note];
}
