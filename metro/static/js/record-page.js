// A form on a page that the server has just drawn.

import { drawFaultForm } from "./fault-form.js";
import { drawProcedure } from "./forms.js";

const [form, phone] = ["entry-form-data", "phone"].map((id) => JSON.parse(document.getElementById(id).textContent));
const sinceAnswer = performance.now() - performance.getEntriesByType("navigation")[0].responseStart;
// Never ahead of the server, or work would be dated after its own record.
form.clockError = Math.round(Date.parse(form.now) - (Date.now() - Math.max(sinceAnswer, 0)));
(form.fault ? drawFaultForm : drawProcedure)(document.getElementById("entry-form"), form, phone);
