// What all the entries of one form share: the instrument, the time, who did the work, and a note.

import { element, field, select } from "./dom.js";
import { localTime } from "./queue/jobs.js";

const CLOCK_SLACK_MS = 5 * 60_000;

export class Common {
  constructor(form, { hasPlace = false, hasNote = true } = {}) {
    const { procedure, words, corrects } = form;
    const fields = {
      instrument: procedure.instrument && field("instrument", words.instrument, select({}, [["", "—"], ...form.instruments.map(({ id, label }) => [id, label])])),
      place: hasPlace && field("place", words.place, element("input", { maxlength: 200 })),
      performed_at: field("performed_at", words.performed_at, element("input", { type: "datetime-local" }), words.now),
      crew: form.colleagues?.length > 0 && field("crew", words.crew, select({}, [["", words.myself], ...form.colleagues])),
      remark: hasNote && field("remark", corrects ? `${words.reason}\u00a0*` : words.remark, element("input", { maxlength: 4000 })),
    };
    this.form = form;
    this.fields = Object.fromEntries(Object.entries(fields).filter(([, each]) => each));
    this.box = element("div", { class: "card common" }, Object.values(this.fields).map(({ box }) => box));
    this.calibrated = form.instruments.filter((each) => each.calibrated).map(({ id }) => String(id));
    this.state = {
      instrument: corrects?.instrument ?? (this.calibrated.length === 1 ? this.calibrated[0] : ""),
      ...(corrects && { performed_at: corrects.performed_local, place: corrects.place }),
    };
  }

  get state() {
    return Object.fromEntries(Object.entries(this.fields).map(([name, { input }]) => [name, input.value]));
  }

  set state(state) {
    Object.entries(state).forEach(([name, value]) => this.fields[name] && (this.fields[name].input.value = value));
  }

  /** As the API takes them. */
  get values() {
    const { performed_at, instrument, crew, remark } = this.state;
    return { performed_at: performed_at || null, instrument: Number(instrument) || null, crew: crew ? [Number(crew)] : [], remark: remark ?? "" };
  }

  update() {
    const { crew, instrument } = this.fields;
    crew?.say(this.form.needs_crew && !crew.input.value ? this.form.words.needs_crew : "");
    instrument?.say(this.calibrated.includes(instrument.input.value) ? "" : this.form.words.no_instrument);
  }

  clearErrors() {
    Object.values(this.fields).forEach(({ say }) => say(""));
  }

  /** True if it has said so at the field. */
  refusesFuture(now) {
    const { input, say } = this.fields.performed_at;
    const isAhead = input.value > localTime(now + CLOCK_SLACK_MS, this.form.zone);
    if (isAhead) say(this.form.words.future);
    return isAhead;
  }
}
