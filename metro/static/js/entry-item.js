// One asset on a form: its fields, and each limit and verdict as they are typed.

import { badge, element, field, fill, select, toggle } from "./dom.js";
import { Exact } from "./exact.js";
import { judge } from "./judge.js";
import { Wording, resultsOf, stateOf, unlikely, verdictState } from "./results.js";

export class Item {
  constructor(form, item) {
    Object.assign(this, { suffix: "", unknown: {}, preset: form.procedure.fixed }, item, { procedure: form.procedure, words: form.words, isOneOfMany: form.items.length > 1 });
    this.wording = new Wording(form, form.ruler?.names);
    this.fields = new Map(this.procedure.readings.map((reading) => [reading.key, this.drawField(reading)]));
    this.faults = this.procedure.checks.filter((check) => !check.value).map((check) => this.checkbox(check.key, check.label));
    this.noFaults = this.checkbox("none", this.words.no_faults);
    this.graded = (this.procedure.graded_faults ?? []).map((key) => this.fields.get(key));
    for (const { input } of this.graded) input.addEventListener("input", () => input.value && (this.noFaults.input.checked = false));
    // A note on one car of a train must not land on the others.
    if (this.isOneOfMany && this.procedure.faults_required) this.note = field(`note-${this.asset}`, this.words.remark, element("input", { maxlength: 4000 }));
    this.isSided = this.procedure.readings.some((reading) => reading.side);
    this.verdict = element("span", { role: "status" });
    this.summary = element("div");
    this.serverErrors = new Map();
    for (const [key, value] of Object.entries(this.preset)) this.fields.get(key).input.value = value;
  }

  drawField(reading) {
    const id = `r-${this.asset}${this.suffix}-${reading.key}`;
    const attributes = { id, name: reading.key, "aria-describedby": `${id}-notes`, "aria-required": reading.required };
    const { choices } = reading;
    // A phone's number pad has no minus sign.
    const hasPad = ["number", "count"].includes(reading.type) && !reading.signed;
    const input = reading.type === "boolean"
      ? toggle(attributes, [["true", this.words.yes], ["false", this.words.no]])
      : choices.length
      ? select(attributes, [["", "—"], ...choices])
      : element("input", { ...attributes, type: reading.type === "date" ? "date" : "text", inputmode: hasPad && "decimal", enterkeyhint: "next", autocomplete: "off" });
    const notes = element("div", { id: `${id}-notes` });
    const label = element("label", { for: id, id: `${id}-label` }, reading.unit ? `${reading.label}, ${reading.unit}` : reading.label, reading.required && "\u00a0*");
    return { reading, input, notes, box: element("div", {}, label, input, notes) };
  }

  checkbox(value, label) {
    const input = element("input", { type: "checkbox", name: `faults-${this.asset}${this.suffix}`, value });
    input.addEventListener("input", () => {
      const others = input === this.noFaults.input ? this.faults : [this.noFaults];
      if (input.checked) others.forEach((other) => (other.input.checked = false));
      if (input.checked && input === this.noFaults.input) this.graded.forEach((graded) => (graded.input.value = ""));
    });
    return { input, box: element("label", { class: "check" }, input, label) };
  }

  /** The card for one side; or, with no side, for the asset as a whole. */
  card(side = "") {
    const fields = [...this.fields.values()].filter((each) => each.reading.side === side && !this.graded.includes(each));
    const allOptional = !this.procedure.faults_required && !this.procedure.readings.some((reading) => reading.required);
    const group = (inView) => {
      const boxes = fields.filter(({ reading }) => (reading.required || allOptional) === inView).map(({ box }) => box);
      return boxes.length > 0 && element("div", { class: "readings" }, boxes);
    };
    const folded = (title, content, name) => content && element("details", { class: name }, element("summary", {}, title), content);
    const where = [this.isOneOfMany && this.position && fill(this.words.position, { n: this.position }), this.procedure.sides[side]].filter(Boolean).join(", ");
    const id = `part-${this.asset}${this.suffix}-${side || "all"}`;
    const title = element("h2", { id }, where || this.label, where && element("span", {}, ` · ${(this.isSided && this.number) || this.label}`));
    const faults = [...this.faults, ...this.graded, this.note].filter(Boolean).map(({ box }) => box);
    const folds = [
      !side && folded(this.words.faults, faults.length > 0 && element("div", { class: "faults" }, faults)),
      folded(this.words.more, group(false), "fold-more"),
    ];
    return element(
      "div",
      { class: `card part ${side}`, role: "group", "aria-labelledby": id },
      element("div", { class: "heading" }, title, !side && this.verdict),
      group(true),
      !side && this.summary,
      !side && this.procedure.faults_required && this.noFaults.box,
      element("div", { class: "folds" }, folds),
    );
  }

  get hasGradedFault() {
    return this.graded.some(({ input }) => input.value);
  }

  showNote() {
    this.note?.input.closest("details")?.setAttribute("open", "");
  }

  get readings() {
    const typed = [...this.fields].map(([key, { input }]) => [key, input.value.trim()]);
    const readings = Object.fromEntries(typed.filter(([, value]) => value));
    const faults = this.faults.filter(({ input }) => input.checked).map(({ input }) => input.value);
    return faults.length || this.noFaults.input.checked || this.hasGradedFault ? { ...readings, faults } : readings;
  }

  set readings(readings) {
    for (const [key, { input }] of this.fields) input.value = String(readings[key] ?? "");
    for (const { input } of this.faults) input.checked = readings.faults?.includes(input.value);
    this.noFaults.input.checked = readings.faults?.length === 0 && !this.hasGradedFault;
    for (const { input } of [...this.fields.values(), ...this.faults]) {
      if (input.type === "checkbox" ? input.checked : input.value) input.closest("details")?.setAttribute("open", "");
    }
  }

  /** An asset with nothing typed is left out, unless its procedure has nothing to type. */
  get isBlank() {
    return Object.keys(this.readings).every((key) => key in this.preset) && this.fields.size + this.faults.length > 0;
  }

  update() {
    this.judged = judge(this.procedure, this.readings, this.passport, this.unknown);
    const { results, missing, errors } = this.judged;
    this.unlikely = unlikely(this.procedure, this.judged);
    for (const [key, { reading, input, notes, box }] of this.fields) {
      const own = resultsOf(this.judged, key);
      const error = errors.has(key) ? fill(this.words[errors.get(key).word], errors.get(key).values) : this.serverErrors.get(key);
      const shown = own.find((result) => result.outcome) ?? own[0];
      box.className = `field reading${shown && shown.status !== "blank" ? ` is-${stateOf(shown)}` : ""}`;
      input.setAttribute("aria-invalid", Boolean(error));
      notes.replaceChildren(
        error ? element("p", { class: "error" }, error) : "",
        ...own.map((result) => this.wording.outcome(result, this.judged, own.length > 1)),
        this.lastNote(key),
        reading.hint && element("p", { class: "hint" }, reading.hint),
      );
    }
    const others = results.filter((result) => result.status !== "blank" && result.check.value?.[0] !== "reading");
    const lacks = !this.isBlank && missing.length > 0 && `${this.words.missing}: ${missing.map((key) => this.wording.nameOf(key)).join("; ")}`;
    this.summary.replaceChildren(
      ...others.map((result) => this.wording.outcome(result, this.judged, true)),
      lacks ? element("p", { class: "hint" }, lacks) : "",
    );
    const state = (this.state = this.isBlank ? "blank" : verdictState(this.judged));
    if (this.verdict.textContent !== this.words[state]) this.verdict.replaceChildren(badge(state, this.words[state]));
  }

  /** Whether this reading has moved from the last one by more than its usual step. */
  jumps(key) {
    const [value, last] = [this.judged.readings.get(key), this.last[key]];
    if (!(value instanceof Exact) || !last) return false;
    return value.minus(Exact.of(last)).abs().compare(Exact.of(this.fields.get(key).reading.usual_step)) > 0;
  }

  lastNote(key) {
    if (!this.last[key]) return "";
    const last = this.wording.figure(Exact.of(this.last[key]));
    return this.jumps(key)
      ? element("p", { class: "notice is-near jump" }, fill(this.words.jump, { last }))
      : element("p", { class: "hint last" }, fill(this.words.last, { last }));
  }
}
