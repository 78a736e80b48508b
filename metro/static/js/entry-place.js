// One place on a form that has many: a stretch of track, a benchmark, a fault found on it.

import { element, field } from "./dom.js";
import { Item } from "./entry-item.js";

export class PlacedItem extends Item {
  constructor(form, item, locator, index, text = "") {
    super(form, { ...item, suffix: index ? `-${index}` : "" });
    const hint = !locator ? "" : form.procedure.point_by_point ? form.words.point_hint : form.words.stretch_hint;
    this.place = field(`place${this.suffix}`, form.words.place, element("input", { maxlength: 200, autocomplete: "off", enterkeyhint: "next" }), hint);
    this.place.input.value = text;
    Object.assign(this, { locator, index, own: item.passport });
  }

  get span() {
    const span = this.locator?.parse(this.place.input.value);
    return this.procedure.point_by_point && span && span[0] !== span[1] ? null : span;
  }

  card(side = "") {
    const card = super.card(side);
    if (!side) {
      card.querySelector("h2").textContent = `№ ${this.index + 1}`;
      card.classList.add("placed");
      card.firstChild.after(this.place.box);
    }
    return card;
  }

  update() {
    const { locator, span } = this;
    const typed = this.place.input.value.trim();
    if (locator) Object.assign(this, locator.facts(span, this.own));
    const isWrong = locator && !span && (typed || !this.isBlank) && document.activeElement !== this.place.input;
    const section = span && locator.sections.find((each) => each.span[0] <= span[0] && span[1] <= each.span[1])?.name;
    const read = typed && span ? [locator.text(span), section].filter(Boolean).join(", ") : undefined;
    this.place.say(this.serverErrors.get("place") ?? (isWrong && locator.unreadable), read);
    super.update();
  }
}
