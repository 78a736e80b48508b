// One row of the grid: a place, its readings and their verdict.

import { badge, element, fill } from "../dom.js";
import { judge } from "../judge.js";
import { newId } from "../queue/store.js";
import { resultsOf, unlikely, verdictState } from "../results.js";
import { expectation } from "./typing.js";

export class Point {
  /** `sheet` has the form, the locator, the wording and the columns shown. */
  constructor(sheet, { id = newId(), place = "", readings = {} } = {}) {
    Object.assign(this, { sheet, id, readings: { ...readings }, serverError: "", asked: "" });
    this.place = element("input", { class: "place", value: place, maxlength: 200, autocomplete: "off", enterkeyhint: "next", placeholder: "ПК 12+30", "aria-label": sheet.form.words.place });
    this.mark = element("span", { class: "mark" });
    this.note = element("p", { class: "note" });
    this.row = element("li");
    this.drawCells();
  }

  drawCells() {
    const { columns, wording } = this.sheet;
    this.cells = columns.map(({ key }) => element("input", { class: "cell", name: key, value: this.readings[key], inputmode: "none", autocomplete: "off", "aria-label": wording.nameOf(key) }));
    this.row.replaceChildren(this.place, element("div", { class: "cells" }, this.cells), this.mark, this.note);
    this.update();
  }

  get isBlank() {
    return !Object.keys(this.readings).length;
  }

  /** The distance of its place, or null. */
  get distance() {
    const span = this.place.value.trim() && this.sheet.locator.parse(this.place.value);
    return span && span[0] === span[1] ? span[0] : null;
  }

  get state() {
    return { id: this.id, asset: this.sheet.form.items[0].asset, place: this.place.value, readings: this.readings };
  }

  expected(key) {
    return expectation(resultsOf(this.judged, key).map(({ limit }) => Object.fromEntries(limit?.bounds ?? [])));
  }

  /** What an empty cell shows when it is entered. By itself that is no reading. */
  prefill(key) {
    const { sign, lead } = this.expected(key);
    return sign + lead;
  }

  read(cell) {
    const text = cell.value.trim();
    if (text && text !== this.prefill(cell.name)) this.readings[cell.name] = text;
    else delete this.readings[cell.name];
    this.serverError = "";
    this.update();
  }

  /** The questions that its readings raise, unless they have been asked of these very readings. */
  get doubts() {
    const { form, wording } = this.sheet;
    const text = unlikely(form.procedure, this.judged).map((reading) => wording.doubt(reading, this.judged)).join(" ");
    return text === this.asked ? "" : text;
  }

  /** What stops it from being sent. A failure is sent wherever it lies. */
  get error() {
    const [error] = this.judged.errors.values();
    if (error) return fill(this.sheet.form.words[error.word], error.values);
    return !this.isBlank && this.distance === null && !this.fails ? this.sheet.locator.unreadable : "";
  }

  get fails() {
    return this.judged.results.some(({ outcome }) => outcome);
  }

  update() {
    const { form, locator } = this.sheet;
    const { passport, unknown } = locator.facts(this.distance === null ? null : [this.distance, this.distance], form.items[0].passport);
    this.judged = judge(form.procedure, this.readings, passport, unknown);
    this.verdict = this.isBlank ? "blank" : verdictState(this.judged);
  }

  /** A point that is being typed is not yet called a failure. */
  show(isActive = false) {
    const { form: { words }, wording, locator } = this.sheet;
    const { results, speedLimit, missing } = this.judged;
    const state = isActive ? "blank" : this.verdict;
    const isQuiet = ["blank", "fit", "caution"].includes(state);
    const failed = new Set(results.filter(({ outcome }) => outcome).map(({ check }) => check.label));
    const lacks = missing.length > 0 && `${words.missing}: ${missing.map((key) => wording.nameOf(key)).join(", ")}`;
    const isLost = this.distance === null && (this.place.value.trim() || !this.isBlank) && document.activeElement !== this.place;
    const error = this.serverError || (isLost && locator.unreadable) || (!isActive && this.error);
    this.row.className = `is-${state}${isQuiet ? "" : " failing"}${isActive ? " active" : ""}`;
    this.place.setAttribute("aria-invalid", Boolean(isLost));
    this.mark.replaceChildren(state === "blank" ? "" : element("span", { role: "img", "aria-label": words[state] }));
    this.note.replaceChildren(...[
      error && element("span", { class: "error" }, `${error} `),
      !isQuiet && badge(state, words[state]),
      !isQuiet && speedLimit && element("strong", {}, `\u00a0${fill(words.speed, { speed: speedLimit })}`),
      !isQuiet && ` ${[...failed, lacks].filter(Boolean).join("; ")}`,
    ].filter(Boolean));
  }
}
