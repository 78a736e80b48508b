"""Entries in words, by the rulebook that each was written under. For pages, mail and acts."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.database.snapshots import once_in_a_snapshot
from inspections.journal.cautions import caution_lines, cautions_of, verdict_shown
from inspections.journal.kinds import EntryKind, Fact, filled, kind_of
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import ANNULMENT, IMPORT
from inspections.register.access import holders_of
from inspections.register.dates import date_text, time_text
from inspections.register.labels import placed_label, station_in_label
from inspections.register.models import Appointment, Unit
from inspections.register.models.metro import the_metro
from inspections.rules import wording
from inspections.rules.language import current_language
from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.schema.contents import Post
from inspections.rules.values import FAULTS


def post_text(post: dict[str, str]) -> str:
    return post[current_language()]


def instrument_text(name: str, number: str, calibrated_until: date) -> str:
    words = {"name": name, "number": number, "date": date_text(calibrated_until)}
    return _("%(name)s № %(number)s, calibrated until %(date)s") % words


def title_of(entry: Entry) -> str:
    return kind_of(entry).title()


def subject_of(entry: Entry) -> str:
    if entry.asset_was:
        station = station_in_label(entry.asset_was["kind"], entry.station_id)
        return placed_label(entry.rulebook, entry.asset_was, station)
    return kind_of(entry).subject()


def book_of(entry: Entry) -> str:
    return book_label(entry.rulebook, entry.journal.book)


def book_label(rulebook: Rulebook, book: str) -> str:
    """Each imported file has a book of its own."""
    if book.startswith(f"{IMPORT}-"):
        return f"{rulebook.actions[IMPORT].label} {book.removeprefix(f'{IMPORT}-')}"
    return str(rulebook.contents.books.get(book, book))


def role_label(entry: Entry, role: str) -> str:
    return str(entry.rulebook.roles[role].label)


def awaited_label(entry: Entry, key: str) -> str:
    """A role that any supervisor may fill is named by the nearest posts that can fill it."""
    role = entry.rulebook.roles[key]
    if role.right != Right.SUPERVISE:
        return str(role.label)
    holders, posts, paths = _supervisors()
    own = paths.get(entry.journal.unit_id, "")
    over = [h for h in holders if h.person_id != entry.author_id and own.startswith(h.unit.path)]
    nearest = max((len(held.unit.path) for held in over), default=0)
    keys = {held.post for held in over if len(held.unit.path) == nearest}
    at_a_station = set(role.posts if entry.station_id else ())
    names = [str(post.label) for key, post in posts.items() if key in keys | at_a_station]
    return " / ".join(names) if keys else str(role.label)


@once_in_a_snapshot
def _supervisors() -> tuple[list[Appointment], Mapping[str, Post], dict[int, str]]:
    """With the rulebook's posts, and each unit's path."""
    metro = the_metro()
    assert metro is not None
    holders = holders_of(Right.SUPERVISE, metro, timezone.now())
    return holders, metro.rulebook.posts, dict(Unit.objects.values_list("id", "path"))


def result_rows(entry: Entry, *, joins_sides: bool = True) -> list[dict[str, Any]]:
    """Each reading beside its limit and clause. Two sides that fared alike share a row."""
    rows: list[dict[str, Any]] = []
    procedure = entry.rulebook.procedures.get(entry.procedure)
    previous = None
    for result in entry.judged:
        assert procedure is not None
        row = wording.describe_result(entry.rulebook, procedure, result)
        alike = rows and all(row[key] == rows[-1][key] for key in ("limit", "state", "citation"))
        if joins_sides and alike and result.side in SIDES and previous == result.check:
            rows[-1]["label"] += f" / {SIDES[result.side]}"
            rows[-1]["value"] += f" / {row['value']}"
        else:
            rows.append(row)
        previous = result.check
    return rows


def facts_of(entry: Entry) -> list[Fact]:
    """All that the entry says besides its judged readings."""
    kind = kind_of(entry)
    facts = [
        *(_reading_facts(kind) if entry.procedure else ()),
        *filled(
            (_("Date as given"), kind.details.dated),
            (_("Done by"), ", ".join(person.name for person in kind.details.crew)),
            (_("Made by phone, and taken by"), kind.details.taken_by),
        ),
        *kind.describe(),
    ]
    if entry.place:
        facts.append((_("Place"), entry.place))
    if was := entry.instrument_was:
        until = date.fromisoformat(was["calibrated_until"])
        facts.append((_("Instrument"), instrument_text(was["name"], was["number"], until)))
    if entry.remark:
        corrects = entry.corrects_id and entry.kind != ANNULMENT
        label = _("Reason") if kind.remark_is_reason else _("Note")
        facts.append((_("Reason for the correction") if corrects else label, entry.remark))
    return facts


def _reading_facts(kind: EntryKind) -> Iterator[Fact]:
    entry, rulebook = kind.entry, kind.entry.rulebook
    procedure = rulebook.procedures[entry.procedure]
    checks = (procedure.check(result.check, result.side) for result in entry.judged)
    values = [check.value for check in checks if check]
    for key, reading in procedure.readings.items():
        if key in entry.readings and ["reading", key] not in values:
            yield reading.label, wording.value_text(rulebook, reading.field, entry.readings[key])
    yield from kind.reading_notes()
    if entry.readings.get(FAULTS) == [] and not entry.readings.keys() & procedure.graded_faults:
        yield _("Faults"), _("inspected, none found")
    if entry.missing:
        names = (wording.name_of(rulebook, procedure, key) for key in entry.missing)
        yield _("Missing"), "; ".join(names)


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
    verdict_state, verdict_label = verdict_shown(entry)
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
        "verdict_state": verdict_state,
        "verdict_label": verdict_label,
        "cautions": caution_lines(cautions_of(entry), entry.rulebook, entry.asset_was),
        "rows": result_rows(entry),
        "facts": facts_of(entry),
        "flags": [*(str(Entry.Flag(f).label) for f in entry.flags), *kind_of(entry).warnings()],
        "signatures": [describe_signature(entry, each) for each in entry.signatures.all()],
    }


def state_text(entry: Entry) -> str:
    if entry.next_role:
        return _("Awaits: %(role)s") % {"role": awaited_label(entry, entry.next_role)}
    return str(entry.state.label)
