// A fault in the worker's own words.

import { drawInputForm } from "./input-form.js";

export function drawFaultForm(root, form, phone) {
  const { fault, words } = form;
  const fields = [
    { name: "description", rows: 3, max_length: 4000, required: true },
    { name: "severity", options: fault.severities, required: true },
    { name: "speed_limit_kmh", type: "decimal", is_whole: true },
    { name: "place", max_length: 200 },
    { name: "remedy", max_length: 500 },
    { name: "performed_at", type: "datetime-local", label: words.performed_at, hint: words.now },
  ];
  return drawInputForm(root, form, phone, {
    ...fault,
    fields: fields.map((each) => ({ label: fault.labels[each.name], ...each })),
    url: `/api/v1/assets/${form.asset}/fault/`,
    time_field: "performed_at",
    verdicts: fault.severities.map(([key]) => ["severity", key, key]),
  });
}
