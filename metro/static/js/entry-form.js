// Draws a form from the server's description of it. It needs no network.

import { Locator } from "./chainage.js";
import { badge, element, fill } from "./dom.js";
import { Common } from "./entry-common.js";
import { Item } from "./entry-item.js";
import { PlacedItem } from "./entry-place.js";
import { Run, firstRuns } from "./entry-run.js";
import { JobCard } from "./job-card.js";
import { readingsIn, worst } from "./judge.js";
import { Draft } from "./queue/draft.js";
import { saveDraft } from "./queue/saving.js";
import { newId } from "./queue/store.js";

export async function drawEntryForm(root, form, phone) {
  const { procedure, words, corrects } = form;
  const locator = form.ruler && new Locator(form.ruler);
  // One asset at as many places as are needed; or else each asset once.
  const hasPlaces = procedure.located && form.items.length === 1;
  const hasRuns = procedure.runs_cover.length > 0 && form.items.length === 1 && !hasPlaces && !corrects;
  const listed = (form.items[0]?.places ?? []).slice(0, form.most_places);
  const firstPlaces = corrects ? [corrects.place] : [form.places, listed, [""]].find((places) => places.length);
  const items = hasPlaces
    ? firstPlaces.map((place, index) => new PlacedItem(form, form.items[0], locator, index, place))
    : hasRuns ? firstRuns(form) : form.items.map((item) => new Item(form, item));
  // Named once, so that sending again after a lost reply cannot make a second entry.
  const ids = new Map(items.map((item) => [item, newId()]));
  // What has been asked since the last change. Pressing Save again is the answer.
  const asked = new Set();
  const isNew = (question) => !asked.has(question) && asked.add(question);

  function drawPlan() {
    const sided = procedure.readings.some((reading) => reading.side);
    const placed = (side) => items.map((item, row) => {
      const card = item.card(side);
      card.style.setProperty("--row", row + 1);
      return card;
    });
    const walk = sided ? [...placed("left"), ...placed("right").reverse()] : [];
    return element("div", { class: `plan ${sided ? "sided" : "alike"}${items.length > 1 && !hasPlaces && !hasRuns ? " several" : ""}` }, walk, placed(""));
  }

  const shared = new Common(form, { hasPlace: procedure.located && !hasPlaces, hasNote: !items[0]?.note });
  const common = shared.fields;
  const card = new JobCard(form, items);
  const problem = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
  const confirmed = element("input", { type: "checkbox", id: "confirmed" });
  const confirmation = element("label", { class: "check", hidden: true }, confirmed, words.confirmed);
  const progress = element("p");
  const save = element("button", { class: "button primary" }, form.is_round ? words.save_and_next : words.save);
  const allSound = element("button", { type: "button", class: "button all-sound" }, words.all_sound);

  const another = element("button", { type: "button", class: "button" }, hasRuns ? words.another_run : words.another_place);
  const canAdd = (hasPlaces || hasRuns) && !corrects && !procedure.readings.some((reading) => reading.side);

  function append(item) {
    items.push(item);
    ids.set(item, newId());
    plan.append(item.card());
    another.disabled = items.length >= form.most_places;
    update();
    return item;
  }

  const firstInput = (item) => [...item.fields.values()][0].input;
  const addRun = () => firstInput(append(new Run(form, items.length))).focus();

  function addPlace() {
    const item = append(new PlacedItem(form, form.items[0], locator, items.length));
    plan.lastChild.querySelector("details")?.setAttribute("open", "");
    item.place.input.focus();
  }

  const entered = () => items.filter((item) => !item.isBlank);
  const hasJumps = () => items.some((item) => Object.keys(item.last).some((key) => item.jumps(key)));

  function update() {
    items.forEach((item) => item.update());
    const gravest = entered().length ? worst(entered().map((item) => item.judged.verdict)) : "blank";
    const verdict = gravest === "fit" && entered().some((item) => item.state === "caution") ? "caution" : gravest;
    const count = items.length > 1 && entered().length > 0 && ` ${fill(words.entered, { n: entered().length, total: items.length })}`;
    allSound.textContent = card.isRequired ? words.all_done : entered().length % items.length ? words.rest_sound : words.all_sound;
    card.update();
    progress.replaceChildren(badge(verdict, words[verdict]), count || "");
    confirmation.hidden = !hasJumps();
    shared.update();
  }

  function complain(message) {
    Object.assign(problem, { textContent: message, hidden: false });
    const invalid = root.querySelector('[aria-invalid="true"]');
    invalid?.closest("details")?.setAttribute("open", "");
    invalid?.focus();
  }

  const noteOf = (item) => item.note ?? common.remark;

  function entryFor(item, _index, sent) {
    return {
      id: ids.get(item),
      asset: item.asset,
      procedure: procedure.key,
      readings: item.readings,
      ...shared.values,
      place: (item.place ?? common.place)?.input.value ?? "",
      remark: noteOf(item).input.value,
      corrects: corrects?.id ?? null,
      confirmed: confirmed.checked,
      ...card.partOf(item, sent),
    };
  }

  function showRefusal(error, job) {
    const sent = job.parts.map(({ id }) => items.find((item) => ids.get(item) === id));
    const loose = [];
    for (const { field: path, message } of error.fields) {
      const [, index, name, key] = path.split(".");
      if (name === "readings" && sent[index]?.fields.has(key)) sent[index].serverErrors.set(key, message);
      else if (name === "place" && hasPlaces && sent[index]) sent[index].serverErrors.set(name, message);
      else if (!common[name]) loose.push(message);
    }
    update();
    // Other readings are saved under these ids. Saving again, having read that, makes new entries.
    if (error.code === "conflict") items.forEach((item) => ids.set(item, newId()));
    // The server may compare with a later reading than this page knew of, or an earlier one.
    if (error.code === "unconfirmed") confirmation.hidden = false;
    for (const { field: path, message } of error.fields) {
      if (common[path.split(".")[2]]) common[path.split(".")[2]].say(message);
    }
    complain([error.message, ...new Set(loose)].join(" "));
  }

  const leftOut = [];

  /** Readings of a part that has gone stay in view, to be entered on its own form. */
  function leaveOut(typed) {
    leftOut.push(typed);
    const readings = Object.entries(typed.readings).map(([key, value]) => `${items[0].wording.nameOf(key)}: ${value}`).join("; ");
    const link = element("a", { href: `/assets/${typed.asset}/record/${procedure.key}/`, target: "_blank" }, fill(words.left_out, { name: typed.label, readings }));
    root.before(element("p", { class: "notice is-unfit", role: "alert" }, link));
  }

  function typedState() {
    const typed = items.map((item) => ({ id: ids.get(item), asset: item.asset, label: item.label, readings: item.readings, place: item.place?.input.value, note: item.note?.input.value }));
    return { items: [...typed, ...leftOut], common: shared.state, card: card.state };
  }

  /** By asset, so that readings never move to a part that was fitted since. */
  function restoreState(state) {
    const isList = hasPlaces || hasRuns;
    state.items.forEach((typed, index) => {
      if (isList && index >= items.length) append(hasRuns ? new Run(form, index) : new PlacedItem(form, form.items[0], locator, index));
      const item = isList ? items[index] : items.find(({ asset }) => asset === typed.asset);
      if (item?.asset !== typed.asset) return Object.keys(typed.readings).length && leaveOut(typed);
      ids.set(item, typed.id);
      item.readings = typed.readings;
      if (item.place) item.place.input.value = typed.place;
      // A draft from before each car had its own note has one for all.
      if (item.note && (item.note.input.value = typed.note ?? state.common.remark ?? "")) item.showNote();
    });
    if (state.card) card.state = state.card;
    shared.state = state.common;
  }

  const draft = new Draft(root, form, phone, {
    title: `${procedure.label}: ${form.subject}`,
    get state() {
      return typedState();
    },
    set state(state) {
      restoreState(state);
    },
    showRefusal,
  });

  async function send(sent) {
    const entries = sent.map(entryFor);
    const isSaved = await saveDraft(draft, {
      url: "/api/v1/entries/batch/",
      request: (now) => ({ entries: entries.map((entry) => ({ ...entry, performed_at: entry.performed_at ?? (corrects ? null : now) })) }),
      parts: sent.map((item) => ({ id: ids.get(item), asset: item.asset, label: item.place?.input.value || item.label, verdict: item.judged.verdict, hasCautions: item.state === "caution" })),
      isDated: Boolean(common.performed_at.input.value || corrects),
    });
    if (!isSaved) complain(words.not_kept);
  }

  async function submit(event) {
    event.preventDefault();
    problem.hidden = true;
    if (draft.isSaved) return complain(words.not_twice);
    shared.clearErrors();
    update();
    const sent = entered();
    if (!sent.length) return complain(words.nothing);
    if (sent.some((item) => item.judged.errors.size) || card.hasBadHours) return complain(words.invalid);
    // A failure is accepted however it is dated.
    const fails = sent.some((item) => item.judged.results.some((result) => result.outcome));
    if (!fails && shared.refusesFuture(draft.now)) return complain(words.invalid);
    const doubts = sent.flatMap((item) => item.unlikely.map((reading) => [item, reading]));
    if (doubts.length && isNew("unlikely")) {
      complain(doubts.map(([item, reading]) => item.wording.doubt(reading, item.judged)).join(" "));
      const { input } = doubts[0][0].fields.get(doubts[0][1].key);
      input.closest("details")?.setAttribute("open", "");
      return input.focus();
    }
    const lacking = !fails && card.lacks(sent);
    if (lacking) return update(), complain(lacking);
    const unexplained = sent.find((item) => item.hasGradedFault && !noteOf(item).input.value.trim());
    if (unexplained && isNew("note")) {
      complain(words.describe_fault);
      unexplained.showNote();
      return noteOf(unexplained).input.focus();
    }
    const unticked = items[0].note ? items.filter((item) => item.isBlank) : [];
    if (unticked.length && isNew("unticked")) return complain(fill(words.unticked, { names: unticked.map(({ label }) => label).join(", ") }));
    // An incomplete entry blocks its asset, so one slip of a glove must not send it.
    const isIncomplete = sent.some((item) => item.judged.verdict === "incomplete");
    if (!fails && isIncomplete && isNew("incomplete")) return complain(words.unfinished);
    if (!fails && !isIncomplete && hasJumps() && !confirmed.checked) {
      complain(words.confirm);
      return root.querySelector(".jump").closest(".field").querySelector("input").focus();
    }
    if (leftOut.length && !confirm(words.left_out_sure)) return;
    const dated = draft.dateIfOld(common.performed_at.input);
    if (dated) return complain(dated);
    save.disabled = true;
    await send(sent);
    save.disabled = false;
  }

  /** Enter moves on to the next field of the walk; it never sends a half-typed car. */
  function stepOnEnter(event) {
    if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    const stops = [...root.querySelectorAll("input, select, button")].filter((stop) => !stop.closest("details:not([open])"));
    stops[stops.indexOf(event.target) + 1]?.focus();
  }

  const plan = drawPlan();
  root.append(
    items.length > 1 && plan.classList.contains("sided") ? element("p", { class: "hint" }, words.walk) : "",
    hasRuns && items.length > 1 ? element("p", { class: "muted" }, words.runs_hint) : "",
    canAdd && hasPlaces && procedure.checks.some((check) => !check.value) ? element("p", { class: "muted" }, words.each_place) : "",
    items[0]?.note && !procedure.readings.some((reading) => reading.required) ? allSound : "",
    plan,
    canAdd ? element("div", { class: "another" }, another) : "",
    card.box,
    shared.box,
    draft.box,
    element("div", { class: "card save-bar" }, problem, confirmation, element("div", { class: "heading" }, progress, save)),
  );
  if (corrects) {
    items[0].readings = corrects.readings;
    card.state = corrects.card;
  }
  root.addEventListener("input", (event) => {
    if (event.target === confirmed || event.target.type === "file") return;
    // A confirmation is for the readings as they stood when it was given.
    if (plan.contains(event.target)) confirmed.checked = false;
    asked.clear();
    items.forEach((item) => item.serverErrors.clear());
    update();
    draft.keep();
  });
  // The check that a repair must pass may be among the folded readings.
  for (const key of readingsIn(procedure.checks.find((check) => check.key === form.check)?.value)) {
    items.forEach((item) => item.fields.get(key).input.closest("details")?.setAttribute("open", ""));
  }
  allSound.addEventListener("click", () => {
    // A car with a fault ticked or a note typed is left as it is.
    for (const item of items) item.noFaults.input.checked ||= !item.readings.faults && !item.note.input.value;
    if (card.isRequired) card.tickAll();
    problem.hidden = true;
    plan.dispatchEvent(new Event("input", { bubbles: true }));
  });
  another.addEventListener("click", hasRuns ? addRun : addPlace);
  root.addEventListener("change", update);
  root.addEventListener("keydown", stepOnEnter);
  root.addEventListener("submit", submit);
  // Not shown until then, so that a draft cannot overwrite what is being typed.
  root.hidden = true;
  await draft.restore();
  root.hidden = false;
  update();
}
