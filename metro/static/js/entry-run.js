// One run of a test that has several, such as one brake in one direction.

import { Item } from "./entry-item.js";

export class Run extends Item {
  constructor(form, index, preset = {}) {
    super(form, { ...form.items[0], suffix: index ? `-${index}` : "", label: `№ ${index + 1}`, preset: { ...form.procedure.fixed, ...preset } });
  }
}

/** A run for each combination that the protocol must cover; or only the one that is retested. */
export function firstRuns(form) {
  const { runs_cover: keys, readings } = form.procedure;
  const choices = (key) => readings.find((reading) => reading.key === key).choices.map(([code]) => code);
  const all = keys.reduce((presets, key) => presets.flatMap((preset) => choices(key).map((code) => ({ ...preset, [key]: code }))), [{}]);
  const asked = all.filter((preset) => Object.values(preset).join("/") === form.run);
  return (asked.length ? asked : all).map((preset, index) => new Run(form, index, preset));
}
