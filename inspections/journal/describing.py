"""Entries in words, by the rulebook that each was written under. For pages, mail and acts."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from inspections import plugins
from inspections.deadlines.describing import date_text
from inspections.journal.models import Entry, Permit, Signature
from inspections.journal.models.entries import ANNULMENT, IMPORT, INSPECTION, REJUDGEMENT
from inspections.register.labels import placed_label
from inspections.register.models.metro import rulebook_of
from inspections.rules import wording
from inspections.rules.language import current_language
from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.values import FAULTS

Fact = tuple[str, str]
REASONED = {ANNULMENT, "void", "extension", "scrapping", "hold", "lifting", "waiver", "warning"}


def time_text(moment: datetime) -> str:
    return wording.Figure.of(f"{timezone.localtime(moment):%d.%m.%Y %H:%M}", moment)


def post_text(post: dict[str, str]) -> str:
    return post[current_language()]


def instrument_text(name: str, number: str, calibrated_until: date) -> str:
    words = {"name": name, "number": number, "date": date_text(calibrated_until)}
    return _("%(name)s № %(number)s, calibrated until %(date)s") % words


def title_of(entry: Entry) -> str:
    if entry.kind not in (INSPECTION, REJUDGEMENT):
        rulebook, details = entry.rulebook, entry.details
        procedure = rulebook.procedures.get(details.get("procedure"))
        about = procedure or rulebook.periods.get(details.get("period"))
        label = about.label if about else rulebook.contents.remark_topics.get(details.get("topic"))
        if entry.kind == "run":
            figures = {key: wording.number_text(Decimal(details[key])) for key in ("hours", "km")}
            return f"{rulebook.actions['run'].label}: " + _("%(km)s km, %(hours)s h") % figures
        return str(rulebook.actions[entry.kind].label) + (f": {label}" if label else "")
    work = str(entry.rulebook.procedures[entry.procedure].label)
    if entry.kind == REJUDGEMENT:
        return _("%(procedure)s, judged again") % {"procedure": work}
    return work


def subject_of(entry: Entry) -> str:
    if entry.asset_was:
        return placed_label(entry.rulebook, entry.asset_was)
    return str(entry.details.get("name") or entry.journal.unit)


def book_of(entry: Entry) -> str:
    return book_label(entry.rulebook, entry.journal.book)


def book_label(rulebook: Rulebook, book: str) -> str:
    """Each imported file has a book of its own."""
    if book.startswith(f"{IMPORT}-"):
        return f"{rulebook.actions[IMPORT].label} {book.removeprefix(f'{IMPORT}-')}"
    return str(rulebook.contents.books.get(book, book))


def role_label(entry: Entry, role: str) -> str:
    return str(entry.rulebook.roles[role].label)


def result_rows(entry: Entry) -> list[dict[str, Any]]:
    """Each reading beside its limit and clause. Two sides that fared alike share a row."""
    rows: list[dict[str, Any]] = []
    procedure = entry.rulebook.procedures.get(entry.procedure)
    previous = None
    for result in entry.judged:
        assert procedure is not None
        row = wording.describe_result(entry.rulebook, procedure, result)
        alike = rows and all(row[key] == rows[-1][key] for key in ("limit", "state", "citation"))
        if alike and result.side and previous == result.check:
            rows[-1]["label"] += f" / {SIDES[result.side]}"
            rows[-1]["value"] += f" / {row['value']}"
        else:
            rows.append(row)
        previous = result.check
    return rows


def facts_of(entry: Entry) -> list[Fact]:
    """All that the entry says besides its judged readings."""
    facts = [*(_reading_facts(entry) if entry.procedure else ()), *_detail_facts(entry)]
    if more := plugins.entry_facts.get(entry.kind):
        facts += more(entry)
    if entry.place:
        facts.append((_("Place"), entry.place))
    if was := entry.instrument_was:
        until = date.fromisoformat(was["calibrated_until"])
        facts.append((_("Instrument"), instrument_text(was["name"], was["number"], until)))
    if entry.remark:
        corrects = entry.corrects_id and entry.kind != ANNULMENT
        label = _("Reason") if entry.kind in REASONED else _("Note")
        facts.append((_("Reason for the correction") if corrects else label, entry.remark))
    return facts


def _reading_facts(entry: Entry) -> Iterator[Fact]:
    rulebook = entry.rulebook
    procedure = rulebook.procedures[entry.procedure]
    checks = (procedure.check(result.check, result.side) for result in entry.judged)
    values = [check.value for check in checks if check]
    for key, reading in procedure.readings.items():
        if key in entry.readings and ["reading", key] not in values:
            yield reading.label, wording.value_text(rulebook, reading.field, entry.readings[key])
    for key, last in entry.details.get("jumps", {}).items():
        reading = procedure.readings[key]
        both = (wording.value_text(rulebook, reading.field, v) for v in (last, entry.readings[key]))
        label = _("Far from the last reading, and not confirmed")
        if entry.details["confirmed"]:
            label = _("Far from the last reading, but confirmed")
        yield label, f"{reading.label}: {' → '.join(both)}"
    if entry.readings.get(FAULTS) == []:
        yield _("Faults"), _("inspected, none found")
    if entry.missing:
        names = (wording.name_of(rulebook, procedure, key) for key in entry.missing)
        yield _("Missing"), "; ".join(names)


def _detail_facts(entry: Entry) -> Iterator[Fact]:
    rulebook, details = entry.rulebook, entry.details
    is_plan = "expires_at" in details

    def day(text: str) -> str:
        return date_text(date.fromisoformat(text))

    def moment(text: str) -> str:
        return time_text(datetime.fromisoformat(text))

    wordings: dict[str, tuple[str, Any]] = {
        "covers": (_("Covers"), str),
        "from": (_("Moved from"), str),
        "to": (_("Moved to"), str),
        "was": (_("Before"), str),
        "became": (_("After"), str),
        "norm_km": (_("Limit by the rules, km"), wording.number_text),
        "limit_km": (_("New limit, km"), wording.number_text),
        "agreement": (_("Agreed by"), str),
        "reading": (_("Meter reading, km"), wording.number_text),
        "rolled_over_at": (_("Rolled over at, km"), wording.number_text),
        "old_final": (_("The old meter’s last reading, km"), wording.number_text),
        "new_start": (_("The new meter’s first reading, km"), wording.number_text),
        "metered_km": (_("By the meter, km"), wording.number_text),
        "entered_km": (_("Already entered as runs, km"), wording.number_text),
        "dated": (_("Date as given"), str),
        "purpose": (_("Purpose"), lambda key: Permit.Purpose(key).label),
        "imported_from": (_("Imported from"), str),
        "row": (_("Row of the file"), str),
        "mileage_km": (_("Mileage, km"), wording.number_text),
        "sender": (_("Phoned by"), str),
        "taken_by": (_("Made by phone, and taken by"), str),
        "planned_until": (_("Planned until"), moment),
        "remedy": (_("Remedy"), str),
        "speed_limit_kmh": (_("Speed limit, km/h"), str),
        "repair_by": (_("Repair by"), day),
        "last_day": (_("Last day"), day),
        "expires_at": (_("Valid until"), moment),
        "hours": (_("Planned hours") if is_plan else _("Hours on the line"), wording.number_text),
        "km": (_("Planned distance, km") if is_plan else _("Distance, km"), wording.number_text),
    }
    for key, (label, words) in wordings.items():
        if details.get(key):
            is_figure = words is wording.number_text
            yield label, str(words(Decimal(details[key]) if is_figure else details[key]))
    if "norm_km" in details:
        excess = Decimal(details["limit_km"]) / Decimal(details["norm_km"]) - 1
        yield _("Above the rules’ limit by"), f"{wording.number_text(round(excess * 100))} %"
    if "every" in details:
        editions = (rulebook, rulebook_of(details["edition"]))
        periods = (edition.periods[details["period"]] for edition in editions)
        yield _("Period"), " → ".join(map(wording.period_text, periods))
    if "plan" in details:
        yield from _plan_facts(entry)
    for key, before in details.get("before", {}).items():
        fact = rulebook.facts[key]
        values = (before, details["after"][key])
        texts = ("—" if v is None else wording.value_text(rulebook, fact, v) for v in values)
        yield str(fact.label), " → ".join(texts)


def _plan_facts(entry: Entry) -> Iterator[Fact]:
    is_new = bool(entry.details["terms"])
    rulebook = rulebook_of(entry.details["edition"]) if is_new else entry.rulebook
    plan = rulebook.periods[entry.details["plan"]]
    yield _("Add a plan") if is_new else _("End a plan"), str(plan.label)
    yield _("Asset"), f"{rulebook.kinds[plan.kinds[0]].label} {plan.note or ''}".strip()
    yield _("Work"), str(rulebook.procedures[plan.procedures[0]].label)
    yield _("Period"), wording.period_text(plan)
    yield _("When overdue"), _("blocks") if plan.blocks else _("is reported")


def describe_signature(entry: Entry, signature: Signature) -> dict[str, str]:
    return {
        "role": role_label(entry, signature.role),
        "post": post_text(signature.signer_post),
        "name": signature.signer_name,
        "meaning": signature.meaning,
        "meaning_label": str(signature.get_meaning_display()),
        "reason": signature.reason,
        "time": time_text(signature.signed_at),
    }


def describe_entry(entry: Entry) -> dict[str, Any]:
    """Plain text only, so that an act can freeze it."""
    return {
        "id": str(entry.uuid),
        "title": title_of(entry),
        "subject": subject_of(entry),
        "book": book_of(entry),
        "number": entry.number,
        "hash": entry.hash,
        "performed": time_text(entry.performed_at),
        "recorded": time_text(entry.recorded_at),
        "author": f"{entry.author_name}, {post_text(entry.author_post)}",
        "verdict": entry.verdict,
        "verdict_label": wording.verdict_label(entry.verdict) if entry.verdict else "",
        "rows": result_rows(entry),
        "facts": facts_of(entry),
        "flags": [str(Entry.Flag(flag).label) for flag in entry.flags],
        "signatures": [describe_signature(entry, each) for each in entry.signatures.all()],
    }
