"""A rulebook's limits and periods as rows for people, each with its citation and standing."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from inspections.rules import wording
from inspections.rules.language import gettext as _
from inspections.rules.procedures import Check, Limit, Procedure
from inspections.rules.rulebook import PLAN, Rulebook
from inspections.rules.schema import Period, Source


def _cited(rulebook: Rulebook, source: Source, *, is_set: bool = True) -> dict[str, Any]:
    return {
        "citation": wording.source_text(rulebook, source),
        "standing": source.standing,
        "needs_figure": not is_set,
    }


def limit_rows(rulebook: Rulebook, procedure: Procedure) -> Iterator[dict[str, Any]]:
    """The procedure's own limits, without those that it includes."""
    own = rulebook.contents.procedures[procedure.key]
    for check in procedure.checks:
        if check.side == "right" or (check.key not in own.checks and check.key not in own.faults):
            continue
        named = {"check": check.key, "label": str(check.label)}
        if not check.limits:
            unset = {"when": "", "limit": _("no limit set"), "outcome": check.outcome, "note": ""}
            yield named | unset | _cited(rulebook, check.source, is_set=False)
        bands = []
        for limit in check.limits:
            if limit.band:
                bands.append(_band_text(rulebook, procedure, check, limit))
                continue
            row = _limit(rulebook, procedure, check, limit) | _cited(rulebook, limit.source)
            yield named | row | {"bands": bands, "always_fails": not limit.bounds}
            bands = []
    for key, table in own.tables.items():
        rows = "; ".join(", ".join(map(str, row)) for row in table.rows) or _("no figure set")
        named = {"check": key, "label": str(table.label), "when": "", "outcome": "", "note": ""}
        yield named | {"limit": rows} | _cited(rulebook, table.source, is_set=bool(table.rows))


def _band_text(rulebook: Rulebook, procedure: Procedure, check: Check, limit: Limit) -> str:
    assert limit.band is not None
    words = partial(wording.formula_text, rulebook, procedure)
    bounds = {name: words(tree) for name, tree in limit.band.bounds.items()}
    text = wording.range_text(bounds, rulebook.unit_label(check.unit))
    if limit.band.when:
        text += f" ({words(limit.band.when)})"
    outcome = wording.speed_text(limit.speed_limit_kmh) or wording.verdict_label(limit.outcome)
    return f"{text}: {outcome}"


def _limit(rulebook: Rulebook, procedure: Procedure, check: Check, limit: Limit) -> dict[str, str]:
    words = partial(wording.formula_text, rulebook, procedure)
    conditions = [words(tree) for tree in (check.when, limit.when) if tree]
    if limit.when is None and sum(not each.band for each in check.limits) > 1:
        conditions.append(_("otherwise"))
    bounds = {name: words(tree) for name, tree in limit.bounds.items()}
    speed = wording.speed_text(limit.speed_limit_kmh)
    return {
        "when": "; ".join(conditions),
        "limit": wording.range_text(bounds, rulebook.unit_label(check.unit)),
        "outcome": limit.outcome,
        "note": " ".join(str(part) for part in (speed, limit.note) if part),
    }


def _first_time(period: Period) -> str:
    return _("It blocks until it has first been done.") if period.unrecorded == "blocks" else ""


def period_rows(rulebook: Rulebook) -> Iterator[dict[str, Any]]:
    for key, period in rulebook.periods.items():
        yield {
            "key": key,
            "label": str(period.label),
            "kinds": ", ".join(str(rulebook.kinds[kind].label) for kind in period.kinds),
            "every": wording.period_text(period),
            "blocks": period.blocks,
            "is_plan": key.startswith(PLAN),
            "note": " ".join(filter(None, (str(period.note or ""), _first_time(period)))),
        } | _cited(rulebook, period.source, is_set=period.is_set)
    for key, certificate in rulebook.contents.certificates.items():
        sources = {_("People"): certificate.source}
        if rule := certificate.rule_for:
            posts = ", ".join(str(rulebook.posts[post].label) for post in rule.posts)
            sources = {posts: rule.source, _("All other posts"): certificate.source}
        for who, source in sources.items() if certificate.valid_months else ():
            yield {
                "key": key,
                "label": str(certificate.label),
                "kinds": who,
                "every": _("%(n)s mo") % {"n": certificate.valid_months},
                "blocks": False,
                "note": _("Without it a person may not sign."),
            } | _cited(rulebook, source)


def follow_up_rows(rulebook: Rulebook, procedure: Procedure) -> Iterator[dict[str, Any]]:
    for key, follow_up in procedure.spec.followed_by.items():
        when = procedure.follow_up_conditions[key]
        yield {
            "key": key,
            "label": str(rulebook.procedures[key].label),
            "when": wording.formula_text(rulebook, procedure, when) if when else "",
        } | _cited(rulebook, follow_up.source)


def warning_rows(rulebook: Rulebook) -> Iterator[dict[str, Any]]:
    """Terms by rank, what each event calls for, and the track's other rules."""

    def row(label: object, text: str, source: Source) -> dict[str, Any]:
        return {"label": str(label), "text": text} | _cited(rulebook, source)

    rules = rulebook.contents.warnings
    for rank in rules.ranks.values():
        yield row(rank.label, wording.term_text(rank), rank.source)
    first, trailed = rules.first_trains, rules.after_trailing
    warned = _("Warning for the first trains: %(n)s")
    text = f"{warned % {'n': trailed.trains}}. {wording.speed_text(trailed.speed_limit_kmh)}"
    yield row(_("After a trailed switch"), text, trailed.source)
    for event in rulebook.contents.events.values():
        calls = [str(rulebook.periods[key].label) for key in event.calls_for]
        calls += [warned % {"n": first.trains}] * event.warns_first_trains
        yield row(event.label, "; ".join(calls), event.source)
    if window := rulebook.contents.window:
        for rule in (window.least, window.for_machines, window.contractor_permit):
            yield row(rule.label, wording.notice_text(dict(rule)), rule.source)
    flaws = rulebook.contents.rail_flaws
    for grade in flaws.classes.values() if flaws else ():
        yield row(grade.label, wording.verdict_label(grade.outcome), grade.source)
    for rough in rulebook.contents.roughness.values():
        text = wording.roughness_text(rulebook, rough.limit_mm)
        yield row(rough.label, text, rough.source) | {"needs_figure": not rough.limit_mm}


def role_text(rulebook: Rulebook, key: str) -> str:
    role = rulebook.roles[key]
    certificate = role.certificate and rulebook.contents.certificates[role.certificate].label
    return f"{role.label} ({certificate})" if certificate else str(role.label)


def catalogue(rulebook: Rulebook) -> dict[str, Any]:
    return {
        "name": rulebook.name,
        "title": str(rulebook.title),
        "digest": rulebook.digest,
        "periods": list(period_rows(rulebook)),
        "documents": [
            {"short": str(document.short), "title": str(document.title)}
            for document in rulebook.contents.documents.values()
        ],
        "warnings": list(warning_rows(rulebook)),
        "procedures": [
            {
                "key": key,
                "label": str(procedure.label),
                "includes": str(rulebook.procedures[base].label)
                if (base := procedure.spec.includes)
                else "",
                "signers": [role_text(rulebook, role) for role in procedure.spec.signers],
                "followed_by": list(follow_up_rows(rulebook, procedure)),
                "limits": list(limit_rows(rulebook, procedure)),
            }
            for key, procedure in rulebook.procedures.items()
        ],
    }


def limit_text(row: Mapping[str, Any]) -> str:
    """One of `limit_rows` as a sentence."""
    text = f"{row['when']}: {row['limit']}" if row["when"] else row["limit"]
    if row["needs_figure"] or not row["outcome"]:
        return f"{text}."
    outcome = wording.verdict_label(row["outcome"])
    if row.get("always_fails"):
        found = f"{row['when'] or _('If found')}: {outcome}."
        return " ".join(filter(None, (found, row["note"])))
    beyond = _("Otherwise: %(outcome)s.") % {"outcome": outcome}
    return " ".join(filter(None, (f"{text}.", *row.get("bands", ()), beyond, row["note"])))
