// A fault in the worker's own words.

import { element, field, select } from "./dom.js";
import { Draft } from "./queue/draft.js";
import { saveDraft } from "./queue/saving.js";
import { newId } from "./queue/store.js";

const REQUIRED = ["description", "severity"];

export async function drawFaultForm(root, form, phone) {
  const { fault, words } = form;
  const inputs = {
    description: element("textarea", { rows: 3, maxlength: 4000 }),
    severity: select({}, [["", "—"], ...fault.severities]),
    speed_limit_kmh: element("input", { inputmode: "numeric", autocomplete: "off" }),
    place: element("input", { maxlength: 200 }),
    remedy: element("input", { maxlength: 500 }),
    performed_at: element("input", { type: "datetime-local" }),
  };
  const labels = { ...fault.labels, performed_at: words.performed_at };
  const fields = Object.fromEntries(Object.entries(inputs).map(([name, input]) =>
    [name, field(name, labels[name] + (REQUIRED.includes(name) ? "\u00a0*" : ""), input, name === "performed_at" ? words.now : "")]));
  const typed = () => Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, input.value.trim()]).filter(([, value]) => value));
  const problem = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
  const save = element("button", { class: "button primary" }, words.save);
  const complain = (message) => Object.assign(problem, { textContent: message, hidden: false });
  let id = newId();

  const draft = new Draft(root, form, phone, {
    title: `${fault.title}: ${form.subject}`,
    get state() {
      return { id, common: typed() };
    },
    set state(state) {
      id = state.id;
      Object.entries(state.common).forEach(([name, value]) => (inputs[name].value = value));
    },
    showRefusal(error) {
      if (error.code === "conflict") id = newId();
      error.fields.forEach(({ field: name, message }) => fields[name]?.say(message));
      complain([error.message, ...error.fields.filter(({ field: name }) => !fields[name]).map(({ message }) => message)].join(" "));
    },
  });

  root.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (draft.isSaved) return draft.view.showRefusal({ message: words.not_twice, fields: [] });
    const values = typed();
    Object.entries(fields).forEach(([name, { say }]) => say(REQUIRED.includes(name) && !values[name] && words.required));
    if (!REQUIRED.every((name) => values[name])) return complain(words.invalid);
    if (!/^([1-9]\d{0,2})?$/.test(values.speed_limit_kmh ?? "")) return fields.speed_limit_kmh.say(words.fraction), complain(words.invalid);
    const dated = draft.dateIfOld(inputs.performed_at);
    if (dated) return complain(dated);
    problem.hidden = save.disabled = true;
    const isSaved = await saveDraft(draft, {
      url: `/api/v1/assets/${form.asset}/fault/`,
      request: (now) => ({ id, performed_at: now, ...values }),
      parts: [{ id, asset: form.asset, label: form.subject, verdict: values.severity }],
      isDated: Boolean(values.performed_at),
    });
    if (!isSaved) complain(words.not_kept);
    save.disabled = false;
  });
  root.addEventListener("input", ({ target }) => target.type !== "file" && draft.keep());
  await draft.restore();
  root.append(
    element("p", { class: "muted" }, fault.intro),
    element("div", { class: "card stack" }, Object.values(fields).map(({ box }) => box)),
    draft.box,
    element("div", { class: "card save-bar" }, problem, save),
  );
}
