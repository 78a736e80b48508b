// A fault in a few taps: what it is on, a photo or a note if wanted, and how grave it is.

import { button, element, field } from "../dom.js";
import { picker, preview } from "../queue/photos.js";

/** `note` gets the fault's check, the note and the photos, and says whether they are kept. */
export function faultButtons({ procedure, words }, phone, note) {
  const faults = procedure.checks.filter(({ value }) => !value);
  const thingOf = ({ key, label }) => procedure.faults_of[key] ?? label;
  const things = element("div", { class: "things" }, [...new Set(faults.map(thingOf))].map((thing) => button(thing, () => open(thing))));
  const detail = element("div", { class: "stack", role: "group", hidden: true });

  function close() {
    [things.hidden, detail.hidden] = [false, true];
    things.firstChild.focus({ preventScroll: true });
  }

  function open(thing) {
    let making = Promise.resolve([]);
    const shown = element("ul", { class: "photos" });
    const remark = field("fault-note", words.remark, element("input", { maxlength: 4000, autocomplete: "off" }));
    const take = (made) => (making = Promise.all([making, made]).then((lists) => {
      shown.replaceChildren(...lists.flat().map((photo) => element("li", {}, preview(photo))));
      return lists.flat();
    }));
    const grades = faults.filter((check) => thingOf(check) === thing).map((check) => {
      const { outcome } = check.limits.at(-1);
      return button(`${check.label}: ${words[outcome].toLowerCase()}`, async () => {
        detail.inert = true;
        const isKept = await note(check, remark.input.value, await making);
        detail.inert = false;
        if (isKept) close();
      }, { class: `button grade is-${outcome}` });
    });
    detail.setAttribute("aria-label", thing);
    detail.replaceChildren(element("h3", {}, thing), remark.box, picker(phone, take), shown, ...grades, button(words.cancel, close));
    [things.hidden, detail.hidden] = [true, false];
    grades[0].focus();
  }

  return { box: element("div", {}, things, detail), detail };
}
