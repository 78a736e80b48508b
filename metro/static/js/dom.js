/** Text is always set as text, never parsed as markup. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const badge = (state, text) => element("span", { class: `badge is-${state}` }, text);

export const fill = (message, values) => message.replace(/%\((\w+)\)s/g, (_, name) => values[name]);

export const select = (attributes, options) =>
  element("select", attributes, options.map(([value, label]) => element("option", { value }, label)));

/** A labelled input with a line under it, for a hint or else an error. */
export function field(id, label, input, hint = "") {
  Object.assign(input, { id, name: id });
  input.setAttribute("aria-describedby", `${id}-note`);
  const note = element("p", { id: `${id}-note`, class: "hint" }, hint);
  const say = (error, instead = hint) => {
    Object.assign(note, { className: error ? "error" : "hint", textContent: error || instead });
    input.setAttribute("aria-invalid", Boolean(error));
  };
  return { input, say, box: element("div", { class: "field" }, element("label", { for: id }, label), input, note) };
}

/** One press with a glove, where a list takes two. It has a `value`, as an input has. */
export function toggle({ id, name, ...attributes }, options) {
  const buttons = options.map(([value]) => element("input", { type: "radio", name: id, value }));
  const labels = options.map(([, label], index) => element("label", {}, buttons[index], label));
  const group = element("div", { ...attributes, id, class: "toggle", role: "radiogroup", "aria-labelledby": `${id}-label` }, labels);
  // Pressing the chosen one again takes the answer back.
  let chosen = "";
  const choose = (value) => {
    chosen = value;
    buttons.forEach((button) => (button.checked = button.value === value));
  };
  group.addEventListener("click", ({ target }) => {
    if (!buttons.includes(target)) return;
    choose(target.value === chosen ? "" : target.value);
    group.dispatchEvent(new Event("input", { bubbles: true }));
  });
  group.focus = () => buttons[0].focus();
  return Object.defineProperty(group, "value", { get: () => chosen, set: choose });
}

export function button(text, act, attributes = {}) {
  const node = element("button", { type: "button", class: "button", ...attributes }, text);
  node.addEventListener("click", act);
  return node;
}
