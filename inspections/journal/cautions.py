"""What "fit" and "ready" leave unsaid, in words: readings with no limit, and checks not made."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.details import CautionCause, SignedCaution
from inspections.journal.models import Entry
from inspections.register.labels import numbered
from inspections.rules.judging import Status
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.wording import CAUTION, result_labels

OPEN_DEFECT = "defect"  # the cause of a caution in the API, where defects are listed with them
NAMED = 4  # assets, before the rest are only counted


def cause_label(cause: CautionCause) -> str:
    return {
        CautionCause.OVERDUE: _("Overdue"),
        CautionCause.DUE: _("Due after an event"),
        CautionCause.NO_RECORD: _("Not on record"),
        CautionCause.WAIVED: _("Waived, with no period set"),
        CautionCause.NOT_JUDGED: _("Not judged, since no limit is set"),
    }[cause]


def topic_of(caution: SignedCaution, rulebook: Rulebook) -> str:
    """The work or the check."""
    if not caution.procedure:
        return str(rulebook.periods[caution.key].label)
    checks = rulebook.procedures[caution.procedure].checks
    return next(str(check.label) for check in checks if check.key == caution.key)


def assets_of(caution: SignedCaution, rulebook: Rulebook) -> str:
    text = numbered(rulebook, caution.kind, caution.numbers[:NAMED])
    if (more := len(caution.numbers) - NAMED) > 0:
        return _("%(assets)s and %(n)s more") % {"assets": text, "n": more}
    return text


def is_only_of(caution: SignedCaution, subject: Mapping[str, Any]) -> bool:
    """`subject` is an asset as an entry keeps it."""
    return (caution.kind, caution.numbers) == (subject.get("kind"), [subject.get("number")])


def caution_lines(
    cautions: Iterable[SignedCaution], rulebook: Rulebook, subject: Mapping[str, Any]
) -> list[str]:
    """One sentence for each cause. The subject itself is not named again."""
    topics = defaultdict(list)
    for caution in cautions:
        where = "" if is_only_of(caution, subject) else f" ({assets_of(caution, rulebook)})"
        topics[caution.cause].append(topic_of(caution, rulebook) + where)
    return [f"{cause_label(c)}: {'; '.join(topics[c])}." for c in CautionCause if c in topics]


def unjudged_checks(results: Sequence[Mapping[str, Any]]) -> list[str]:
    """Of an entry's results, as they are stored."""
    return list(dict.fromkeys(r["check"] for r in results if r["status"] == Status.NOT_JUDGED))


def cautions_of(entry: Entry) -> list[SignedCaution]:
    """Those that its signers sign for."""
    signed, was = entry.typed_details.cautions, entry.asset_was
    named = {caution.key for caution in signed if caution.procedure}
    return signed + [
        SignedCaution(
            cause=CautionCause.NOT_JUDGED,
            key=key,
            procedure=entry.procedure,
            kind=was["kind"],
            numbers=[was["number"]],
        )
        for key in unjudged_checks(entry.results)
        if key not in named
    ]


def verdict_shown(entry: Entry) -> tuple[str, str]:
    """The state and the label of its verdict. A "fit" with cautions has its own."""
    is_qualified = entry.verdict == Verdict.FIT and (
        cautions_of(entry) or entry.typed_details.defects
    )
    state = CAUTION if is_qualified else entry.verdict
    if (
        entry.verdict == Verdict.FIT and not entry.procedure
    ):  # a release declares, and measures nothing
        return state, _("Ready, with cautions") if is_qualified else _("Ready")
    return state, result_labels()[state] if state else ""
