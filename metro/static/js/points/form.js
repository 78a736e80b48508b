// Measuring by hand along a track: a sheet of up to a thousand points. It needs no network.

import { badge, element, fill } from "../dom.js";
import { Common } from "../entry-common.js";
import { worst } from "../judge.js";
import { Draft } from "../queue/draft.js";
import { saveDraft } from "../queue/saving.js";
import { newId } from "../queue/store.js";
import { Grid } from "./grid.js";

export async function drawPointGrid(root, form, phone) {
  const { procedure, words } = form;
  const [{ asset }] = form.items;
  const common = new Common(form);
  const problem = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
  const progress = element("p");
  const save = element("button", { class: "button primary" }, words.save);
  const complain = (message) => Object.assign(problem, { textContent: message, hidden: false });
  let wasAskedOfGaps = false;

  function update() {
    const { entered } = grid;
    const failing = entered.filter(({ judged }) => judged.verdict !== "fit").length;
    const gravest = entered.length ? worst(entered.map(({ judged }) => judged.verdict)) : "blank";
    const verdict = gravest === "fit" && entered.some((point) => point.verdict === "caution") ? "caution" : gravest;
    const counts = [fill(words.points, { n: entered.length }), failing && fill(words.failing_points, { n: failing })];
    progress.replaceChildren(badge(verdict, words[verdict]), ` ${counts.filter(Boolean).join(", ")}`);
    common.update();
  }

  function changed() {
    wasAskedOfGaps = false;
    problem.hidden = true;
    update();
    draft.keep();
  }

  const grid = new Grid(form, changed);

  function showRefusal(error, job) {
    const loose = new Set([error.message]);
    for (const { field: path, message } of error.fields) {
      const [, index, name] = path.split(".");
      const point = !common.fields[name] && grid.points.find(({ id }) => id === job.parts[index]?.id);
      if (point) Object.assign(point, { serverError: message }).show();
      loose.add(point ? `${point.place.value}: ${message}` : message);
    }
    // Other readings are saved under these ids. Saving again, having read that, makes new entries.
    if (error.code === "conflict") grid.points.forEach((point) => (point.id = newId()));
    complain([...loose].slice(0, 4).join(" "));
  }

  const draft = new Draft(root, form, phone, {
    title: `${procedure.label}: ${form.subject}`,
    get state() {
      return { ...grid.state, common: common.state };
    },
    set state(state) {
      grid.state = state;
      common.state = state.common;
    },
    showRefusal,
  });

  function stopAt(point, message) {
    grid.focus(point.distance === null ? point.place : point.cells[0]);
    complain(`${point.place.value}: ${message}`.replace(/^: /, ""));
    grid.ask(message);
  }

  async function submit(event) {
    event.preventDefault();
    problem.hidden = true;
    if (draft.isSaved) return complain(words.not_twice);
    common.clearErrors();
    common.update();
    grid.point.show();
    const sent = grid.entered;
    if (!sent.length) return complain(words.nothing);
    const wrong = sent.find(({ error }) => error);
    if (wrong) return stopAt(wrong, wrong.error);
    const doubted = sent.find(({ doubts }) => doubts);
    if (doubted) return stopAt(doubted, (doubted.asked = doubted.doubts));
    // A failure is accepted however it is dated.
    if (!sent.some(({ fails }) => fails) && common.refusesFuture(draft.now)) return complain(words.invalid);
    // One incomplete point blocks the track, so it is not lost among a thousand.
    const incomplete = sent.find(({ judged }) => judged.verdict === "incomplete");
    if (incomplete && !wasAskedOfGaps) return stopAt(incomplete, words.unfinished), (wasAskedOfGaps = true);
    const dated = draft.dateIfOld(common.fields.performed_at.input);
    if (dated) return complain(dated);
    save.disabled = true;
    const points = sent.map(({ id, place, readings }) => ({ id, place: place.value, readings }));
    const isSaved = await saveDraft(draft, {
      url: "/api/v1/entries/sheet/",
      request: (now) => ({ asset, procedure: procedure.key, ...common.values, performed_at: common.values.performed_at ?? now, points }),
      parts: sent.map((point) => ({ id: point.id, asset, label: point.place.value, verdict: point.judged.verdict, hasCautions: point.verdict === "caution" })),
      isDated: Boolean(common.values.performed_at),
    });
    if (!isSaved) complain(words.not_kept);
    save.disabled = false;
  }

  const citations = new Set(procedure.checks.filter(({ limits }) => limits.length).map(({ citation }) => citation));
  const hints = procedure.readings.filter(({ hint, required }) => hint && required).map(({ label, hint }) => `${label}: ${hint}.`);
  root.classList.add("of-points");
  root.append(
    element("p", { class: "hint" }, words.grid_hint),
    grid.box,
    element("div", { class: "card stack" }, grid.step.box, grid.chooser, hints.map((hint) => element("p", { class: "hint" }, hint)), element("p", { class: "cite" }, [...citations].join("; "))),
    common.box,
    draft.box,
    element("div", { class: "card save-bar" }, problem, element("div", { class: "heading" }, progress, save)),
  );
  root.addEventListener("input", ({ target }) => !grid.list.contains(target) && target.type !== "file" && changed());
  // Enter never sends a half-typed sheet.
  root.addEventListener("keydown", (event) => event.key === "Enter" && event.target.tagName === "INPUT" && event.preventDefault());
  root.addEventListener("submit", submit);
  root.hidden = true;
  await draft.restore();
  root.hidden = false;
  grid.keepInView();
  update();
}
