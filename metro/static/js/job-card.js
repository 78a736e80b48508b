// The job card of a form: one for all its assets, each of which takes its own operations.
import { element, field, fill, select } from "./dom.js";

/** `1,5` or `1:30`, in hundredths of an hour. NaN for anything else. */
function hundredths(text) {
  const [, hours, sign, rest] = text.trim().match(/^(\d{1,4})(?:([.,:])(\d{1,2}))?$/) ?? [];
  if (sign === ":" && !/^[0-5]\d$/.test(rest)) return NaN;
  return hours * 100 + Math.round(sign === ":" ? rest / 0.6 : Number(`0.${rest ?? 0}`) * 100);
}

export class JobCard {
  constructor({ words, colleagues = [], corrects }, items) {
    const listed = new Map(items.flatMap((item) => item.job_card?.operations ?? []).map((each) => [each.key, each]));
    const people = [["", words.myself], ...new Map([...Object.entries(corrects?.card.names ?? {}), ...colleagues.map(([id, name]) => [String(id), name])])];
    this.words = words;
    this.isRequired = items.some((item) => item.job_card?.is_required);
    this.rows = new Map([...listed].map(([key, { label, trade, reading }]) => {
      const tick = element("input", { type: "checkbox", name: "operation", value: key });
      const who = select({ "aria-label": `${words.crew}: ${label}` }, people);
      who.addEventListener("input", () => (tick.checked = true));
      const about = [trade, reading && items[0].wording.nameOf(reading)].filter(Boolean).join(" · ");
      const name = element("label", { class: "check" }, tick, element("span", {}, label, element("span", { class: "hint" }, about)));
      return [key, { tick, who, label, box: element("li", {}, name, people.length > 1 && who) }];
    }));
    this.hours = field("labour_hours", words.labour_hours, element("input", { inputmode: "decimal", autocomplete: "off" }), words.labour_hint);
    this.count = element("span", { class: "muted" });
    const all = element("button", { type: "button", class: "button" }, words.tick_all);
    all.addEventListener("click", () => (this.tickAll(), this.box.dispatchEvent(new Event("input", { bubbles: true }))));
    this.box = element(
      "details", { class: "card job-card", open: this.isRequired && "", hidden: !listed.size && "" },
      element("summary", {}, element("span", {}, `${words.job_card} `, this.count)),
      element("ul", { class: "rows" }, [...this.rows.values()].map(({ box }) => box)),
      element("div", { class: "heading" }, all, this.hours.box),
    );
  }

  tickAll() {
    this.rows.forEach(({ tick }) => (tick.checked = true));
  }

  get state() {
    const done = [...this.rows].filter(([, { tick }]) => tick.checked).map(([key, { who }]) => [key, who.value]);
    return { done: Object.fromEntries(done), hours: this.hours.input.value };
  }

  set state({ done, hours }) {
    this.rows.forEach(({ tick, who }, key) => ((tick.checked = key in done), (who.value = done[key] ?? "")));
    this.hours.input.value = hours;
    if (hours || Object.keys(done).length) this.box.open = true;
  }

  update() {
    this.count.textContent = `${Object.keys(this.state.done).length} / ${this.rows.size}`;
  }

  get hasBadHours() {
    const { value } = this.hours.input;
    const isBad = Boolean(value.trim()) && Number.isNaN(hundredths(value));
    this.hours.say(isBad ? fill(this.words.not_a_number, { value }) : "");
    return isBad;
  }

  /** What stops these assets' work from counting, or "". It marks the readings that are lacking. */
  lacks(items) {
    const asked = items.filter((item) => item.job_card?.is_required).flatMap((item) => item.job_card.operations.map((each) => [item, each]));
    const names = new Set(asked.filter(([, { key }]) => !this.rows.get(key).tick.checked).map(([, { label }]) => label));
    const untaken = asked.filter(([item, { reading }]) => reading && !(reading in item.readings));
    untaken.forEach(([item, { reading }]) => item.serverErrors.set(reading, this.words.card_reading));
    return names.size ? fill(this.words.card_required, { names: [...names].join("; ") }) : untaken.length ? this.words.invalid : "";
  }

  /** For the entry of one of `items`. They share the hours, to the last hundredth. */
  partOf(item, items) {
    const { done, hours } = this.state;
    const operations = (item.job_card?.operations ?? []).filter(({ key }) => key in done).map(({ key }) => ({ key, by: Number(done[key]) || null }));
    const share = Math.floor((hundredths(hours) + items.length - 1 - items.indexOf(item)) / items.length);
    return { ...(operations.length && { operations }), ...(share > 0 && { labour_hours: (share / 100).toFixed(2) }) };
  }
}
