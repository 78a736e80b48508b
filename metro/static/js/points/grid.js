// The rows of a sheet, and how the keys move through them.

import { Locator, millimetres } from "../chainage.js";
import { element, field, fill } from "../dom.js";
import { readingsIn } from "../judge.js";
import { Wording, resultsOf } from "../results.js";
import { numberPad, padKey } from "./pad.js";
import { Point } from "./point.js";
import { MINUS, afterKey } from "./typing.js";

export class Grid {
  /** `changed` is called after each change. */
  constructor(form, changed) {
    const { procedure, words } = form;
    Object.assign(this, { form, changed, locator: new Locator(form.ruler), wording: new Wording(form, form.ruler.names), points: [] });
    this.step = field("step", words.step, element("input", { value: this.locator.step_m, autocomplete: "off" }), words.step_hint);
    this.head = element("div", { class: "grid-head", "aria-hidden": true });
    this.list = element("ol", { class: "points" });
    this.limits = element("div", { class: "limits" });
    this.question = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
    this.box = element("div", { class: "card grid" }, element("div", {}, this.head, this.list), element("div", {}, this.question, this.limits, numberPad(words, (key) => this.press(key))));

    const isAllOptional = !procedure.readings.some(({ required }) => required);
    this.optional = new Map(procedure.readings.filter(({ required }) => !required).map(({ key }) => [key, element("input", { type: "checkbox", checked: isAllOptional })]));
    const boxes = [...this.optional].map(([key, input]) => element("label", { class: "check" }, input, this.wording.nameOf(key)));
    this.chooser = boxes.length > 0 && element("details", {}, element("summary", {}, words.also_read), boxes);
    this.optional.forEach((input) => input.addEventListener("change", () => this.showColumns()));

    this.list.addEventListener("focusin", ({ target }) => this.enter(target));
    this.list.addEventListener("keydown", (event) => this.keyDown(event));
    this.list.addEventListener("input", ({ target }) => this.edited(target));
    this.state = { items: (form.places.length ? form.places : [""]).map((place) => ({ place })) };
  }

  get entered() {
    return this.points.filter(({ isBlank }) => !isBlank);
  }

  get state() {
    return { items: this.points.map(({ state }) => state), step: this.step.input.value, columns: this.columns.map(({ key }) => key) };
  }

  set state({ items, step = this.locator.step_m, columns }) {
    // The check that a repair must pass may be on an optional reading.
    const needed = readingsIn(this.form.procedure.checks.find(({ key }) => key === this.form.check)?.value);
    this.optional.forEach((input, key) => (input.checked = needed.includes(key) || (columns?.includes(key) ?? input.checked)));
    this.step.input.value = step;
    this.points = [];
    this.showColumns(items);
    this.points = items.map((item) => new Point(this, item));
    this.list.replaceChildren(...this.points.map(({ row }) => row));
    this.points.forEach((point) => point.show());
    Object.assign(this, { point: this.points.find(({ isBlank }) => isBlank) ?? this.points.at(-1), cell: null });
  }

  /** A column that holds a reading stays in view. */
  showColumns(items = this.points) {
    this.optional.forEach((input, key) => (input.checked ||= items.some(({ readings }) => readings?.[key])));
    if (![...this.optional.values()].some(({ checked }) => checked) && this.optional.size === this.form.procedure.readings.length) {
      this.optional.forEach((input) => (input.checked = true));
    }
    this.columns = this.form.procedure.readings.filter(({ key }) => this.optional.get(key)?.checked ?? true);
    const names = this.columns.map(({ key, unit }) => element("span", {}, [this.wording.nameOf(key), unit].filter(Boolean).join(", ")));
    this.head.replaceChildren(element("span", {}, this.form.words.place), element("div", { class: "cells" }, names));
    this.points.forEach((point) => point.drawCells());
    this.cell = null;
  }

  enter(input) {
    const [before, left] = [this.point, this.cell];
    const point = this.points.find(({ row }) => row.contains(input));
    if (left && !before.readings[left.name]) left.value = "";
    Object.assign(this, { point, cell: input === point.place ? null : input, isFresh: true, cameFrom: null });
    if (this.cell && !input.value) input.value = point.prefill(input.name);
    if (this.cell && point.readings[input.name]) input.select();
    if (before !== point) before.show();
    this.question.hidden = true;
    this.refresh();
  }

  /** The page itself stays still, so that the pad is always under the same thumb. */
  focus(input) {
    const isFirst = !this.list.contains(document.activeElement) || !this.cell;
    input.focus({ preventScroll: true });
    this.keepInView();
    if (isFirst) this.box.scrollIntoView({ block: "nearest" });
  }

  keepInView() {
    const { list, point: { row } } = this;
    list.scrollTop = Math.min(Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight), row.offsetTop);
  }

  refresh() {
    const { point, wording } = this;
    point.show(true);
    const limits = this.columns.flatMap(({ key }) => resultsOf(point.judged, key).slice(0, 1).map((result) => [key, wording.limitText(result)]));
    const own = this.columns.length > 2 ? limits.filter(([key]) => key === this.cell?.name) : limits;
    this.limits.replaceChildren(...own.map(([key, text]) => element("span", {}, `${wording.nameOf(key)}: `, element("strong", {}, text))));
  }

  /** Typed in the place, or pasted. */
  edited(input) {
    if (input === this.point.place) this.point.update();
    else this.point.read(input);
    this.point.serverError = "";
    this.isFresh = false;
    this.refresh();
    this.changed();
  }

  keyDown(event) {
    const key = event.target === this.point.place ? event.key === "Enter" && "Enter" : padKey(event);
    if (!key) return;
    event.preventDefault();
    this.press(key);
  }

  press(key) {
    const { point, cell, cameFrom } = this;
    if (key === "Up" || key === "Down") return this.focusRow(this.points.indexOf(point) + (key === "Up" ? -1 : 1));
    if (key === "Skip") return this.skip();
    if (!cell) {
      if (point.distance !== null) point.place.value = this.locator.pointText(point.distance);
      this.focus(point.distance === null ? point.place : point.cells[0]);
      if (point.distance === null) this.ask(this.form.words.point_hint);
      return key !== "Enter" && this.cell && this.press(key);
    }
    // The cell moved on by itself, so these keys are still meant for the last one.
    if (cameFrom && key === "Enter") return (this.cameFrom = null);
    if (cameFrom && (key === "," || key === "Backspace")) {
      this.focus(cameFrom);
      this.isFresh = false;
      return this.press(key);
    }
    if (key === "Enter") return this.advance();
    // The first key replaces what the cell held. A first minus always gives a minus.
    const expected = point.expected(cell.name);
    const afresh = key === MINUS ? expected.lead : point.prefill(cell.name);
    const { text, isWhole } = afterKey(this.isFresh && key !== "Backspace" ? afresh : cell.value, key, expected);
    cell.value = text;
    this.cameFrom = null;
    this.question.hidden = true;
    this.edited(cell);
    if (isWhole && !point.doubts && this.advance()) this.cameFrom = cell;
  }

  ask(text) {
    Object.assign(this.question, { textContent: text, hidden: false });
    this.keepInView();
    return false;
  }

  /** True if it moved on. */
  advance() {
    const { point, cell, form } = this;
    const index = point.cells.indexOf(cell);
    const isLast = index === point.cells.length - 1;
    if (!point.readings[cell.name] && (this.columns[index].required || (isLast && point.isBlank))) return false;
    if (point.judged.errors.has(cell.name)) return this.ask(point.error);
    if (point.doubts) return this.ask((point.asked = point.doubts));
    if (!isLast) return this.focus(point.cells[index + 1]), true;
    const row = this.points.indexOf(point) + 1;
    if (row === form.most_points) return point.show(), this.ask(fill(form.words.sheet_full, { n: row }));
    if (row === this.points.length) {
      this.points.push(new Point(this, { place: this.placeAfter(point) }));
      this.list.append(this.points[row].row);
    }
    const next = this.points[row];
    this.focus(next.distance === null ? next.place : next.cells[0]);
    this.changed();
    return true;
  }

  /** Empty past the end of the track. */
  placeAfter({ distance }) {
    const next = distance + millimetres(this.step.input.value);
    const [start, end] = this.locator.extent;
    return distance !== null && next >= start && next <= end ? this.locator.pointText(next) : "";
  }

  focusRow(index) {
    const column = Math.max(this.point.cells.indexOf(this.cell), 0);
    if (this.points[index]) this.focus(this.points[index].cells[column]);
  }

  /** For a point that cannot be measured, such as one in a turnout. */
  skip() {
    const { point } = this;
    if (point !== this.points.at(-1)) return this.focusRow(this.points.indexOf(point) + 1);
    if (!point.isBlank || !this.placeAfter(point)) return;
    point.place.value = this.placeAfter(point);
    point.update();
    point.cells.forEach((cell) => (cell.value = ""));
    this.focus(point.cells[0]);
    this.enter(point.cells[0]);
    this.changed();
  }
}
