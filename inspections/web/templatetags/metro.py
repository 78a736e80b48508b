from datetime import date, datetime
from typing import Any

from django import template

from inspections.register.dates import date_text, time_text
from inspections.rules.wording import number_text
from inspections.web import lists

register = template.Library()
register.simple_tag(lists.badge)


@register.filter
def when(moment: date | datetime | None) -> str:
    """DD.MM.YYYY in every language, as in the acts."""
    if moment is None:
        return "—"
    return time_text(moment) if isinstance(moment, datetime) else date_text(moment)


@register.filter
def figure(number: object) -> str:
    return number_text(number)


@register.filter
def sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?", "…")) else f"{text}."


@register.simple_tag(takes_context=True)
def panel(context: template.Context, name: str, values: dict[str, Any]) -> str:
    """Like `include`, for a template whose context comes as one dictionary."""
    assert context.template is not None
    with context.push(values):
        return context.template.engine.get_template(name).render(context)
