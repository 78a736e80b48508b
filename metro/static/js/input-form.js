// A short form that the server has described field by field, such as a fault or a sudden stop.

import { element, field, select } from "./dom.js";
import { Draft } from "./queue/draft.js";
import { saveDraft } from "./queue/saving.js";
import { newId } from "./queue/store.js";

function inputFor({ type, rows, options, max_length: maxlength }) {
  if (options) return select({}, [["", "—"], ...options]);
  if (rows) return element("textarea", { rows, maxlength });
  return element("input", type === "decimal" ? { inputmode: "decimal", autocomplete: "off" } : { type, maxlength });
}

/** `spec` has the fields, and says where the entry goes. `spec.after` may name the job that must be sent first. */
export async function drawInputForm(root, form, phone, spec) {
  const { words } = form;
  const fields = Object.fromEntries(spec.fields.map((each) => [each.name, field(each.name, each.label + (each.required ? "\u00a0*" : ""), inputFor(each), each.hint)]));
  const setAll = (values) => Object.entries(values).forEach(([name, value]) => fields[name] && (fields[name].input.value = value));
  const typed = () => Object.fromEntries(Object.entries(fields).map(([name, { input }]) => [name, input.value.trim()]).filter(([, value]) => value));
  const problem = element("p", { class: "notice is-unfit", role: "alert", hidden: true });
  const save = element("button", { class: "button primary" }, words.save);
  const complain = (message) => Object.assign(problem, { textContent: message, hidden: false });
  let id = newId();
  setAll(spec.initial ?? {});

  const draft = new Draft(root, form, phone, {
    title: `${spec.title}: ${form.subject}`,
    get state() {
      return { id, common: typed() };
    },
    set state(state) {
      id = state.id;
      setAll(state.common);
    },
    showRefusal(error) {
      if (error.code === "conflict") id = newId();
      error.fields.forEach(({ field: name, message }) => fields[name]?.say(message));
      complain([error.message, ...error.fields.filter(({ field: name }) => !fields[name]).map(({ message }) => message)].join(" "));
    },
  });

  function errorOf({ name, required, is_whole: isWhole }, values) {
    if (!values[name]) return required && words.required;
    return isWhole && !/^[1-9]\d*$/.test(values[name]) && words.fraction;
  }

  root.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (draft.isSaved) return complain(words.not_twice);
    const values = typed();
    spec.fields.forEach((each) => fields[each.name].say(errorOf(each, values)));
    if (spec.fields.some((each) => errorOf(each, values))) return complain(words.invalid);
    const dated = draft.dateIfOld(fields[spec.time_field].input);
    if (dated) return complain(dated);
    problem.hidden = save.disabled = true;
    const [, , verdict = ""] = spec.verdicts.find(([name, start]) => values[name]?.startsWith(start)) ?? [];
    const isSaved = await saveDraft(draft, {
      url: spec.url,
      request: (now) => ({ id, [spec.time_field]: now, ...values }),
      parts: [{ id, asset: form.asset, label: form.subject, verdict }],
      isDated: Boolean(values[spec.time_field]),
      isGrave: spec.is_grave,
      after: spec.after?.(values),
    });
    if (!isSaved) complain(words.not_kept);
    save.disabled = false;
  });
  root.addEventListener("input", ({ target }) => target.type !== "file" && draft.keep());

  await draft.restore();
  root.append(
    element("p", { class: "muted" }, spec.intro),
    element("div", { class: "card stack" }, Object.values(fields).map(({ box }) => box)),
    draft.box,
    element("div", { class: "card save-bar" }, problem, save),
  );
}
