// A number pad for gloves. A phone's own has no minus sign, and hides half of the grid.

import { button, element } from "../dom.js";
import { MINUS } from "./typing.js";

const KEYBOARD = { "-": MINUS, ".": ",", ",": ",", Backspace: "Backspace", Enter: "Enter", ArrowUp: "Up", ArrowDown: "Down" };

/** The pad's key for a key of a keyboard, if it has one. */
export const padKey = ({ key, ctrlKey, metaKey, altKey }) => (ctrlKey || metaKey || altKey ? null : /^\d$/.test(key) ? key : KEYBOARD[key]);

export function numberPad(words, press) {
  const named = { Backspace: ["⌫", words.erase], Up: ["↑", words.previous_point], Skip: [words.skip_point], Enter: ["↵", words.onward] };
  const keys = ["7", "8", "9", "Backspace", "4", "5", "6", "Up", "1", "2", "3", "Skip", MINUS, "0", ",", "Enter"].map((key) => {
    const [text, label] = named[key] ?? [key];
    return button(text, () => press(key), { class: `button${key === "Enter" ? " primary" : ""}`, "data-key": key, "aria-label": label, tabindex: key === "Skip" ? null : -1 });
  });
  const pad = element("div", { class: "pad" }, keys);
  // The cell keeps the focus.
  pad.addEventListener("mousedown", (event) => event.preventDefault());
  return pad;
}
