// The short forms that the app draws by itself: a sudden stop, an incident, a repair.

import { element } from "../dom.js";
import { drawInputForm } from "../input-form.js";
import { timeText } from "../queue/jobs.js";
import { allOf } from "../queue/store.js";

export const formAddress = (key, id) => `/app/?${new URLSearchParams({ form: key, id })}`;

/** Those that this person may fill in for the asset, each with its key. */
export const formsFor = (copy, asset) =>
  Object.entries(copy.queued_forms ?? {}).filter(([, spec]) => spec.offered[asset.kind] && (asset.item || !spec.is_work));

/** The app's own address for a page of the server's that did not come. */
export function standIn(copy, path) {
  const [key] = Object.entries(copy.queued_forms ?? {}).find(([, { page }]) => page === path.replace(/\d+/, "{id}")) ?? [];
  return key && formAddress(key, path.match(/\d+/)[0]);
}

/** A re-measurement is chosen among the entries that were made on this phone. */
async function drawRepair(root, form, copy, spec, defect) {
  const { words } = copy;
  const initial = { system: defect.system };
  if (!defect.measure_url) return drawInputForm(root, form, copy.phone, { ...spec, initial });
  const partOf = (job) => job.parts.find(({ asset }) => asset === form.asset);
  const isOfFamily = ({ body }) => copy.procedures[(body.entries?.[0] ?? body).procedure]?.family === defect.family;
  const jobs = (await allOf("jobs", copy.phone.person)).filter((job) => partOf(job) && isOfFamily(job) && job.at > Date.parse(defect.found_at)).reverse();
  const again = element("a", { class: `button${jobs.length ? "" : " primary"}`, href: `${defect.measure_url}&${new URLSearchParams({ next: formAddress("repair", defect.id) })}` }, words.measure_again);
  root.before(element("div", { class: "card stack" }, !jobs.length && element("p", {}, words.measure_first), element("p", { class: "actions" }, again)));
  if (!jobs.length) return;
  const options = jobs.map((job) => [partOf(job).id, `${timeText(job.at, form.zone)}: ${form.words[partOf(job).verdict]}`]);
  const [first, ...rest] = spec.fields;
  return drawInputForm(root, form, copy.phone, {
    ...spec,
    fields: [first, { name: "remeasurement", label: words.remeasurement, options, required: true }, ...rest],
    initial: { ...initial, remeasurement: options[0][0] },
    after: ({ remeasurement }) => jobs.find((job) => partOf(job).id === remeasurement)?.id,
  });
}

/** Null if the copy lacks the form, or what it is about. */
export function queuedFormView(copy, key, id) {
  const assets = Object.values(copy.assets);
  const asset = key === "repair" ? assets.find(({ defects }) => defects.some((each) => each.id === id)) : copy.assets[id];
  const described = copy.queued_forms?.[key];
  if (!asset || !described) return null;
  const defect = key === "repair" && asset.defects.find((each) => each.id === id);
  const narrower = described.offered[asset.kind] ?? {};
  const fields = described.fields.map((each) => ({ ...each, options: narrower[each.name] ?? each.options }));
  const spec = { ...described, fields, url: described.url.replace("{id}", id) };
  const form = { ...copy.setting, clockError: copy.clockError, asset: asset.id, subject: asset.label };
  const root = element("form", { id: "entry-form", novalidate: true });
  if (defect) drawRepair(root, form, copy, spec, defect);
  else drawInputForm(root, form, copy.phone, spec);
  const subject = element("p", { class: "subject" }, element("a", { href: `/assets/${asset.id}/` }, asset.label), defect && `: ${defect.text}`);
  return [element("h1", {}, spec.title), subject, root];
}
