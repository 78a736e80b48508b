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
