// Judges readings by a procedure that the server has described. It holds no figure of its own.
// Mirrors inspections/rules/evaluation.py and judging.py; the server's verdict is final.

import { BadValue, Exact, isAbsent, parseNumber } from "./exact.js";

const WORST_FIRST = ["unfit", "incomplete", "restricted", "defect", "fit"];
export const worst = (verdicts) => WORST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? "fit";

class Unknown {
  constructor(readings = [], passport = [], isWithheld = false) {
    Object.assign(this, { readings, passport, isWithheld });
  }
}

function unknownAmong(values) {
  const unknowns = values.filter((value) => value instanceof Unknown);
  if (!unknowns.length) return null;
  return new Unknown(unknowns.flatMap((each) => each.readings), unknowns.flatMap((each) => each.passport), unknowns.some((each) => each.isWithheld));
}

const same = (a, b) => (a instanceof Exact ? a.compare(b) === 0 : a === b);
const OPERATIONS = {
  "+": (a, b) => a.plus(b),
  "-": (a, b) => a.minus(b),
  "*": (a, b) => a.times(b),
  "/": (a, b) => (b.top === 0n ? new Unknown() : a.over(b)),
  "<": (a, b) => a.compare(b) < 0,
  "<=": (a, b) => a.compare(b) <= 0,
  ">": (a, b) => a.compare(b) > 0,
  ">=": (a, b) => a.compare(b) >= 0,
  neg: (a) => a.negated(),
  abs: (a) => a.abs(),
  not: (a) => !a,
  and: () => true,
  or: () => false,
  in: (subject, ...options) => options.some((option) => same(subject, option)),
};
const WITHIN = { min: OPERATIONS[">="], above: OPERATIONS[">"], max: OPERATIONS["<="], below: OPERATIONS["<"], equals: same };

function evaluate([operation, ...branches], scope) {
  const [key] = branches;
  if (operation === "number") return Exact.of(key);
  if (operation === "text" || operation === "boolean") return key;
  if (operation === "reading") return scope.readings.get(key) ?? new Unknown([key]);
  if (operation === "passport" && key in scope.unknown) return new Unknown([], [scope.unknown[key]], true);
  if (operation === "passport") return scope.passport.get(key) ?? new Unknown([], [key]);
  const values = branches.map((branch) => evaluate(branch, scope));
  if (operation === "given") return values[0].isWithheld ? values[0] : !(values[0] instanceof Unknown);
  if (operation === "first") return values.find((value) => !(value instanceof Unknown) || value.isWithheld) ?? values.at(-1);
  if (operation === "and" && values.includes(false)) return false;
  if (operation === "or" && values.includes(true)) return true;
  const unknown = unknownAmong(values);
  if (unknown) return unknown;
  if (operation !== "lookup") return OPERATIONS[operation](...values);
  const [table, ...keys] = values;
  const rows = scope.tables[table].rows.map((row) => row.map((cell) => evaluate(cell, scope)));
  return lookUp(rows, keys) ?? new Unknown([], [table]);
}

const ascending = (numbers) => [...numbers].sort((a, b) => a.compare(b));

function lookUp(rows, keys) {
  const column = rows.map((row) => row[0]);
  if (!keys.length) return ascending(column)[0];
  const [key, ...rest] = keys;
  const neighbours = key instanceof Exact
    ? [ascending(column).findLast((cell) => cell.compare(key) <= 0), ascending(column).find((cell) => cell.compare(key) >= 0)]
    : [key];
  const found = neighbours.map((near) =>
    near === undefined ? undefined : lookUp(rows.filter((row) => same(near, row[0])).map((row) => row.slice(1)), rest));
  return found.includes(undefined) ? undefined : ascending(found)[0];
}

export function readingsIn(tree) {
  if (!Array.isArray(tree)) return [];
  return tree[0] === "reading" ? [tree[1]] : tree.slice(1).flatMap(readingsIn);
}

function parseReading(field, typed) {
  if (field.type === "boolean") return typed === true || typed === "true";
  if (field.type === "choice" && !field.choices.some(([code]) => code === typed)) throw new BadValue("invalid");
  if (field.type !== "number" && field.type !== "count") return typed;
  const number = parseNumber(String(typed), field.unit_spellings);
  if (number.top < 0n && !field.signed) throw new BadValue("negative");
  if (number.top === 0n && field.positive) throw new BadValue("zero");
  if (field.type === "count" && number.top % number.bottom !== 0n) throw new BadValue("fraction");
  return number;
}

function parseReadings(procedure, typed) {
  const readings = new Map();
  const errors = new Map();
  for (const field of procedure.readings) {
    try {
      if (!isAbsent(typed[field.key])) readings.set(field.key, parseReading(field, typed[field.key]));
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      errors.set(field.key, error);
    }
  }
  if (typed.faults) readings.set("faults", typed.faults);
  const known = (code) => procedure.checks.some((check) => !check.value && check.key === code);
  if (typed.faults && !typed.faults.every(known)) errors.set("faults", new BadValue("invalid"));
  return { readings, errors };
}

/** The rows that may apply, with their bounds worked out, up to the first that surely does. */
function* rowsOf(check, scope) {
  for (const limit of check.limits) {
    const chosen = limit.when ? evaluate(limit.when, scope) : true;
    if (chosen === false) continue;
    const bounds = Object.entries(limit.bounds).map(([name, tree]) => [name, evaluate(tree, scope)]);
    const unknown = unknownAmong([chosen, ...bounds.map(([, bound]) => bound)]);
    const known = bounds.filter(([, bound]) => !(bound instanceof Unknown));
    yield { ...limit, bounds: known, isForbidden: !bounds.length, isChosen: chosen === true, unknown };
    if (chosen === true) return;
  }
}

const gravity = (a, b) =>
  WORST_FIRST.indexOf(a.outcome) - WORST_FIRST.indexOf(b.outcome) || (a.speed_limit_kmh ?? 1e9) - (b.speed_limit_kmh ?? 1e9);

/** `status` is passed, failed, not_judged or lacking; or blank, where there is nothing to look at. */
function run(check, scope) {
  const value = check.value && evaluate(check.value, scope);
  const applies = check.when ? evaluate(check.when, scope) : true;
  const rows = [...rowsOf(check, scope)];
  // The limit is shown before the value is typed, and so before any band can be chosen.
  const usual = rows.find((row) => !row.is_band || row.isChosen);
  const limit = usual && !usual.unknown && applies === true ? usual : null;
  const result = (status, more = {}) => ({ check, status, limit, value, lacks: [], ...more });
  const lacking = (unknown) => result("lacking", { lacks: [...new Set([...unknown.readings, ...unknown.passport])] });

  if (applies === false || (!check.value && !scope.readings.get("faults")?.includes(check.key))) return result("blank");
  const isUnread = value instanceof Unknown && value.readings.length;
  if (isUnread && (!check.required_when || evaluate(check.required_when, scope) === false)) return result("blank");
  const unknown = unknownAmong([value, applies]);
  if (unknown) return lacking(unknown);
  if (!check.limits.length) return result("not_judged");
  const fails = (row) => row.isForbidden || !row.bounds.every(([name, bound]) => WITHIN[name](value, bound));
  const doubt = rows.find((row) => row.unknown)?.unknown;
  if (!rows.at(-1)?.isChosen) return lacking(doubt ?? new Unknown());
  if (doubt && (!check.value || !rows.every(fails) || rows.some((row) => row.unknown?.readings.length))) return lacking(doubt);
  if (fails(rows[0])) {
    // With a doubt, it fails whatever the passport lacks, and the gravest row speaks.
    const gravest = rows.reduce((found, row) => (gravity(row, found) <= 0 ? row : found));
    return result("failed", { outcome: gravest.outcome, limit: gravest });
  }
  const margin = check.near_margin && value instanceof Exact && Exact.of(check.near_margin);
  const near = margin && limit.bounds.some(([, bound]) => value.minus(bound).abs().compare(margin) <= 0);
  return result("passed", { near });
}

export function judge(procedure, typed, passportValues, unknown = {}) {
  const { readings, errors } = parseReadings(procedure, typed);
  const isNumber = (key) => ["number", "count"].includes(procedure.facts[key].type);
  const given = Object.entries(passportValues).filter(([key, value]) => key in procedure.facts && value !== undefined && !(key in unknown));
  const passport = new Map(given.map(([key, value]) => [key, isNumber(key) ? Exact.of(value) : value]));
  const results = procedure.checks.map((check) => run(check, { readings, passport, unknown, tables: procedure.tables }));

  const required = procedure.readings.filter((field) => field.required).map((field) => field.key);
  if (procedure.faults_required) required.push("faults");
  let absent = required.filter((key) => !readings.has(key));
  if (!readings.size && !required.length) {
    absent = procedure.readings.map((field) => field.key);
    if (!absent.length && procedure.checks.some((check) => !check.value)) absent = ["faults"];
  }
  const missing = [...new Set([...absent, ...results.flatMap((result) => result.lacks)])];
  const undecided = ({ status, check }) =>
    status === "lacking" || (status === "not_judged" && readingsIn(check.value).some((key) => required.includes(key)));
  const outcomes = results.map((result) => (undecided(result) ? "incomplete" : result.outcome));
  if (missing.length || errors.size) outcomes.push("incomplete");
  const speeds = results.filter((result) => result.outcome).map((result) => result.limit.speed_limit_kmh).filter(Boolean);
  return { verdict: worst(outcomes), readings, results, missing, errors, speedLimit: speeds.length ? Math.min(...speeds) : null };
}
