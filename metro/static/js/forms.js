// Which of the forms a procedure gets.

import { drawEntryForm } from "./entry-form.js";
import { drawPointGrid } from "./points/form.js";
import { get } from "./queue/store.js";
import { drawWalk } from "./walk/form.js";

/** An earlier release kept a walk as a list of places, which only the plain form reads. */
async function isKeptAsList(phone, query) {
  const kept = await (query.has("mend") ? get("jobs", query.get("mend")) : get("drafts", `${phone.person} ${location.pathname}`)).catch(() => null);
  return Boolean(kept?.typed?.items);
}

export async function drawProcedure(root, form, phone) {
  const query = new URLSearchParams(location.search);
  Object.assign(form, { places: query.getAll("place"), check: query.get("check"), run: query.get("run") });
  const { procedure } = form;
  // A copy from an earlier release has no `most_points`, and none of these forms' words.
  const isAlongTrack = form.ruler && form.most_points && form.items.length === 1 && !form.corrects && !form.items[0].job_card;
  const isAllNumbers = procedure.readings.every(({ type }) => type === "number") && procedure.checks.every(({ value }) => value);
  if (isAlongTrack && procedure.point_by_point && isAllNumbers) return drawPointGrid(root, form, phone);
  if (isAlongTrack && procedure.walked && !query.has("place") && !(await isKeptAsList(phone, query))) return drawWalk(root, form, phone);
  return drawEntryForm(root, form, phone);
}
