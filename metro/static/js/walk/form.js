// The walk along a track. Each fault goes into the queue as it is noted; the stretch, at the end.

import { Locator, millimetres } from "../chainage.js";
import { badge, button, element, field, fill, select, toggle } from "../dom.js";
import { Common } from "../entry-common.js";
import { judge } from "../judge.js";
import { Draft } from "../queue/draft.js";
import { queueBeside, saveDraft } from "../queue/saving.js";
import { changes } from "../queue/sending.js";
import { get, newId } from "../queue/store.js";
import { faultButtons } from "./fault.js";
import { knownNear } from "./known.js";

export async function drawWalk(root, form, phone) {
  const { procedure, words } = form;
  const [{ asset, passport }] = form.items;
  const locator = new Locator(form.ruler);
  const common = new Common(form);
  const problem = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
  const complain = (message) => Object.assign(problem, { textContent: message, hidden: false });
  let walk = null; // its span, direction and present place, the faults noted and those confirmed

  const sections = locator.sections.map(({ name, span }) => [locator.text(span), name || locator.text(span)]);
  const section = field("section", words.stretch, select({}, [["", "—"], ...sections]));
  const typed = field("stretch", words.other_stretch, element("input", { maxlength: 200, autocomplete: "off" }), words.stretch_hint);
  const direction = toggle({ id: "direction" }, [["1", words.rising], ["-1", words.falling]]);
  direction.value = "1";
  section.input.addEventListener("input", () => (typed.input.value = section.input.value));
  const start = element(
    "div", { class: "card stack" }, section.box, typed.box,
    element("div", { class: "field" }, element("label", { id: "direction-label" }, words.direction), direction),
    button(words.begin_walk, begin, { class: "button primary" }),
  );

  const here = element("p", { class: "here", role: "status" });
  const past = field("past", words.past_picket, element("input", { inputmode: "decimal", autocomplete: "off" }));
  const known = element("div");
  const noted = element("ul", { class: "rows" });
  const alarm = element("p", { class: "notice is-unfit lead", role: "alert", hidden: true }, element("strong", {}, phone.words.nobody_knows));
  const faults = faultButtons(form, phone, noteFault);
  const walked = field("walked", words.walked, element("input", { maxlength: 200, autocomplete: "off" }));
  const finish = element("button", { class: "button primary" }, words.finish_walk);
  const notedBox = element("section", { class: "card" }, element("h2", {}, words.noted), noted);
  const walking = element(
    "div", { class: "stack", hidden: true },
    alarm,
    element("div", { class: "card position" }, here, button("←", () => step(-1), { "aria-label": words.last_picket }), past.box, button(`${words.next_picket} →`, () => step(1), { class: "button primary" })),
    element("section", { class: "card stack" }, element("h2", {}, words.note_fault), faults.box),
    element("section", { class: "card" }, element("h2", {}, words.known_faults), known),
    notedBox,
    element("div", { class: "card stack" }, walked.box, button(words.to_the_end, () => moveTo(walk.span.at(walk.direction > 0 ? 1 : 0)))),
    common.box,
    element("div", { class: "card stack" }, problem, finish),
  );

  function begin() {
    const span = locator.parse(typed.input.value);
    const isStretch = span && span[0] < span[1];
    typed.say(isStretch ? "" : span ? words.walk_short : locator.unreadable);
    if (!isStretch) return;
    walk = { id: newId(), span, direction: Number(direction.value || 1), noted: [], seen: [] };
    moveTo(span.at(walk.direction > 0 ? 0 : 1));
  }

  function moveTo(distance, isTyped = false) {
    walk.at = Math.min(Math.max(distance, walk.span[0]), walk.span[1]);
    const from = walk.span.at(walk.direction > 0 ? 0 : 1);
    walked.input.value = locator.text([from, walk.at].sort((a, b) => a - b));
    show(isTyped);
    draft.keep();
  }

  /** To the next post that way. */
  function step(onward) {
    const picket = locator.picketAt(walk.at);
    const isRising = onward * walk.direction > 0;
    moveTo(locator.startOf(isRising ? picket + 1 : picket - (locator.startOf(picket) === walk.at)));
  }

  past.input.addEventListener("input", () => {
    const picket = locator.picketAt(walk.at);
    const distance = locator.startOf(picket) + millimetres(past.input.value.trim() || "0");
    const isOnIt = distance >= locator.startOf(picket) && distance < locator.startOf(picket + 1);
    past.say(isOnIt ? "" : locator.unreadable);
    if (isOnIt) moveTo(distance, true);
  });

  function show(isTyped = false) {
    [start.hidden, walking.hidden] = [Boolean(walk), !walk];
    if (!walk) return;
    const name = locator.sections.find(({ span }) => span[0] <= walk.at && walk.at <= span[1])?.name;
    here.replaceChildren(element("strong", {}, locator.pointText(walk.at)), element("span", { class: "muted" }, ` ${name ?? ""}`));
    if (!isTyped) past.say(""), (past.input.value = (walk.at - locator.startOf(locator.picketAt(walk.at))) / 1000 || "");
    known.replaceChildren(knownNear(form, walk.at, walk.direction, walk.seen, confirmKnown));
    common.update();
    showNoted().catch(console.warn);
  }

  async function showNoted() {
    const jobs = await Promise.all(walk.noted.map(({ job }) => get("jobs", job).catch(() => null)));
    const isUnsent = (index) => jobs[index] && jobs[index].state !== "arrived";
    const rows = walk.noted.map(({ text, verdict }, index) =>
      element("li", {}, element("div", {}, badge(verdict, words[verdict]), ` ${text}`), element("a", { href: "/app/#queue" }, isUnsent(index) ? fill(phone.words.unsent, { n: 1 }) : phone.words.arrived)));
    noted.replaceChildren(...rows.reverse());
    notedBox.hidden = !rows.length;
    const wasHidden = alarm.hidden;
    alarm.hidden = !walk.noted.some(({ verdict }, index) => verdict !== "defect" && isUnsent(index));
    if (wasHidden && !alarm.hidden) alarm.scrollIntoView({ block: "center" });
  }

  async function keepBeside(entry, photos) {
    const job = await queueBeside(draft, entry, photos);
    if (!job) faults.detail.append(element("p", { class: "notice is-unfit", role: "alert" }, words.not_kept));
    return job;
  }

  async function noteFault(check, remark, photos) {
    if (past.input.getAttribute("aria-invalid") === "true") return past.input.focus(), false;
    const [id, place, readings] = [newId(), locator.pointText(walk.at), { faults: [check.key] }];
    const facts = locator.facts([walk.at, walk.at], passport);
    const { verdict } = judge(procedure, readings, facts.passport, facts.unknown);
    const text = `${place}. ${check.label}`;
    const job = await keepBeside({
      url: "/api/v1/entries/batch/",
      request: (now) => ({ entries: [{ id, asset, procedure: procedure.key, ...common.values, readings, place, remark, performed_at: now }] }),
      parts: [{ id, asset, label: place, verdict }],
      title: `${form.subject}, ${text}`,
      // It is mended on the plain form.
      address: `${location.pathname}?${new URLSearchParams({ place })}`,
      typed: { items: [{ id, asset, readings, place }], common: { ...common.state, remark } },
    }, photos);
    if (!job) return false;
    walk.noted.push({ job: job.id, text, verdict });
    show();
    draft.keep();
    return true;
  }

  async function confirmKnown(defect) {
    const id = newId();
    walk.seen.push(defect.id);
    show();
    const job = await queueBeside(draft, {
      url: `/api/v1/defects/${defect.id}/seen-again/`,
      request: (now) => ({ id, performed_at: now }),
      parts: [{ id, asset, label: defect.text, verdict: "" }],
      title: `${words.still_there}: ${defect.text}`,
    });
    if (job) return draft.keep();
    walk.seen = walk.seen.filter((each) => each !== defect.id);
    show();
    known.append(element("p", { class: "notice is-unfit", role: "alert" }, words.not_kept));
  }

  const draft = new Draft(root, form, phone, {
    title: `${procedure.label}: ${form.subject}`,
    get state() {
      return { walk, walked: walked.input.value, common: common.state };
    },
    set state(state) {
      walk = state.walk;
      walked.input.value = state.walked;
      common.state = state.common;
    },
    showRefusal(error) {
      if (error.code === "conflict") walk.id = newId();
      complain([error.message, ...new Set(error.fields.map(({ message }) => message))].join(" "));
    },
  });

  root.addEventListener("submit", async (event) => {
    event.preventDefault();
    problem.hidden = true;
    if (draft.isSaved) return complain(words.not_twice);
    if (!faults.detail.hidden) return faults.detail.querySelector(".grade").focus();
    const span = walked.input.value.trim() && locator.parse(walked.input.value);
    walked.say(span && span[0] < span[1] ? "" : words.walk_short);
    if (!span || span[0] === span[1] || common.refusesFuture(draft.now)) return complain(words.invalid);
    const dated = draft.dateIfOld(common.fields.performed_at.input);
    if (dated) return complain(dated);
    // Each fault is an entry of its own, so what the walk itself asks is answered "yes".
    const readings = Object.fromEntries(procedure.readings.filter(({ type }) => type === "boolean").map(({ key }) => [key, "true"]));
    const entry = { id: walk.id, asset, procedure: procedure.key, readings: Object.keys(readings).length ? readings : { faults: [] }, place: walked.input.value, ...common.values };
    finish.disabled = true;
    const isSaved = await saveDraft(draft, {
      url: "/api/v1/entries/batch/",
      request: (now) => ({ entries: [{ ...entry, performed_at: entry.performed_at ?? now }] }),
      parts: [{ id: walk.id, asset, label: entry.place, verdict: judge(procedure, entry.readings, locator.facts(span, passport).passport).verdict }],
      isDated: Boolean(entry.performed_at),
    });
    if (!isSaved) complain(words.not_kept);
    finish.disabled = false;
  });
  root.addEventListener("input", ({ target }) => walk && target.type !== "file" && (common.update(), draft.keep()));
  root.addEventListener("keydown", (event) => event.key === "Enter" && event.target.tagName === "INPUT" && event.preventDefault());
  changes.addEventListener("change", () => walk && showNoted().catch(console.warn));

  // The walk and its faults are signed together.
  form.next ||= "/journal/sign/";
  await draft.restore();
  root.classList.add("walk");
  root.append(start, walking);
  show();
}
