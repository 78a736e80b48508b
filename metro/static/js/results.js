// A procedure's limits and results in words.

import { badge, element, fill } from "./dom.js";
import { Exact } from "./exact.js";
import { readingsIn } from "./judge.js";

const SIGNS = { min: "≥\u00a0", above: ">\u00a0", max: "≤\u00a0", below: "<\u00a0", equals: "" };

export const stateOf = (result) => result.outcome ?? (result.near ? "near" : result.status);

/** The results that hold this very reading to a limit. */
export const resultsOf = (judged, key) => judged.results.filter(({ check }) => check.value?.[0] === "reading" && check.value[1] === key);

/** A "fit" that leaves a reading unjudged has a state of its own. */
export const verdictState = ({ verdict, results }) => (verdict === "fit" && results.some(({ status }) => status === "not_judged") ? "caution" : verdict);

/** The readings that cannot be meant, such as a gauge of 152. */
export const unlikely = (procedure, judged) => procedure.readings.filter(({ key, likely }) => {
  const value = judged.readings.get(key);
  return likely && value && (value.compare(Exact.of(likely[0])) < 0 || value.compare(Exact.of(likely[1])) > 0);
});

export class Wording {
  constructor({ procedure, words }, names = {}) {
    Object.assign(this, { procedure, words, names });
  }

  outcome(result, judged, named) {
    const { check, limit, status, value } = result;
    const worked = named && check.value?.[0] !== "reading" && value instanceof Exact;
    const isMeasured = judged.readings.has(readingsIn(check.value)[0]);
    const how = check.worked_out && ` (${isMeasured ? this.words.measured : check.worked_out})`;
    const name = named && `${check.label}${how}${worked ? `: ${this.figure(value)}\u00a0${check.unit}`.trimEnd() : ""}. `;
    const speed = result.outcome && limit.speed_limit_kmh && fill(this.words.speed, { speed: limit.speed_limit_kmh });
    return element(
      "p",
      { class: "outcome" },
      name,
      element("strong", {}, this.limitText(result)),
      " ",
      status !== "blank" && badge(stateOf(result), this.words[stateOf(result)]),
      result.outcome && ` ${speed || ""} ${limit.note}`,
      element("span", { class: "cite" }, limit?.citation ?? check.citation),
    );
  }

  limitText({ check, limit, lacks }) {
    if (!check.limits.length) return this.words.no_limit;
    if (lacks.length) return fill(this.words.needs, { names: lacks.map((key) => this.nameOf(key)).join(", ") });
    if (!limit?.bounds.length) return "";
    const { min, max } = Object.fromEntries(limit.bounds);
    const range = min && max && limit.bounds.length === 2
      ? `${this.figure(min)} … ${this.figure(max)}`
      : limit.bounds.map(([name, bound]) => SIGNS[name] + this.figure(bound)).join(", ");
    return `${range}\u00a0${check.unit}`.trim();
  }

  figure(value) {
    if (typeof value === "boolean") return value ? this.words.yes : this.words.no;
    const point = document.documentElement.lang === "en" ? "." : ",";
    return value instanceof Exact ? value.toString().replace(".", point).replace("-", "−") : value;
  }

  nameOf(key) {
    const reading = this.procedure.readings.find((each) => each.key === key);
    if (reading) return [reading.label, this.procedure.sides[reading.side]].filter(Boolean).join(", ");
    return this.names[key] ?? (this.procedure.facts[key] ?? this.procedure.tables[key])?.label ?? this.words.faults;
  }

  /** The question that is asked before such a reading is saved. */
  doubt({ key, unit }, judged) {
    return fill(this.words.unlikely, { value: `${this.nameOf(key)}: ${this.figure(judged.readings.get(key))}\u00a0${unit}`.trim() });
  }
}
