"""Changes to assets. Those that can move a limit have the latest readings judged again."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Refused
from inspections.journal.models import Defect, Entry, Hold
from inspections.journal.rejudging import rejudge
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Line, Person, Unit
from inspections.register.passports import clean_passport, may_loosen
from inspections.register.saving import require_known, save_logged
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Verdict

MAX_POSITION = 99
WHERE = ("unit", "line", "station")  # a part is where its parent is


def register_asset(*, values: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """`values` holds kind, number and unit, and may hold name, line, station and passport."""
    unit = values["unit"]
    with writing(by=by, now=now, units=[unit]) as work:
        work.access.require(Right.REGISTER, unit)
        require_known("kind", values["kind"], work.rulebook.kinds)
        keys = work.rulebook.kinds[values["kind"]].passport
        passport = clean_passport(work.rulebook, keys, values.get("passport", {}))
        values = {**values, "passport": _applied({}, passport)}
        asset = save_logged(Asset(), values, unit=unit, by=by, now=now)
        refresh_deadlines([asset], metro=work.metro, now=now)
        return asset


def update_asset(*, asset: Asset, changes: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """Rename, store or move an asset. Its parts, history and defects go with it."""
    units = [changes["unit"]] if "unit" in changes else []
    with writing(by=by, now=now, assets=[asset], units=units) as work:
        asset = work.assets[asset.id]
        for target in (asset, *units):
            work.access.require(Right.REGISTER, target)
        _require_not_scrapped(asset)
        for name, value in changes.items():
            if name not in ("number", "name", "status", *WHERE) or value == Asset.Status.SCRAPPED:
                raise InputError.at(name, _("This cannot be changed here."))
            if name in WHERE and asset.parent and value != getattr(asset, name):
                raise InputError.at(name, _("A fitted part moves only with its parent."))
        _save_with_parts(work, asset, changes)
        return work.assets[asset.id]


def fit_part(
    *, id: UUID, part: Asset, parent: Asset, position: int, author: Person, now: datetime
) -> Entry:
    with writing(by=author, now=now, assets=[part, parent]) as work:
        part, parent = work.assets[part.id], work.assets[parent.id]
        work.access.require(Right.REGISTER, parent)
        details = {"parent": parent.id, "position": position}
        entry = work.draft_action("fitting", id, part, Right.REGISTER, details=details)
        if first := work.retried(entry):
            return first
        kind = work.rulebook.kinds.get(parent.kind)
        if kind is None or part.kind not in kind.parts or parent in part.with_parts():
            raise InputError.at("part", _("This part does not fit this kind of asset."))
        if part.parent:
            raise InputError.at("part", _("This part is fitted elsewhere. Remove it first."))
        _require_not_scrapped(part, parent)
        last = kind.positions or MAX_POSITION
        if not 1 <= position <= last:
            raise InputError.at("position", _("Positions run from 1 to %(n)s.") % {"n": last})
        if any(other.position == position for other in parent.fitted):
            raise InputError.at("position", _("This position is taken."))
        entry.asset_was = asset_as_it_stands(
            Asset(kind=part.kind, number=part.number, parent=parent, position=position)
        )
        work.write([entry])
        part.head = parent.head or parent
        where = {name: getattr(parent, name) for name in WHERE}
        _save_with_parts(work, part, {"parent": parent, "position": position, **where})
        return entry


def remove_part(*, id: UUID, part: Asset, reason: str, author: Person, now: datetime) -> Entry:
    """The part takes its defects with it."""
    with writing(by=author, now=now, assets=[part]) as work:
        entry = work.draft_action("removal", id, part, Right.REGISTER, remark=reason)
        if first := work.retried(entry):
            return first
        part = work.asset_of(entry)
        if part.parent is None:
            raise Refused("not_fitted", _("This asset is not fitted to anything."))
        entry.details = {"parent": part.parent_id, "position": part.position}
        work.write([entry])
        if _shares_a_block(work, part.parent):
            Hold.objects.create(asset=part, entry=entry)
        detach(work, part)
        return entry


def _shares_a_block(work: Work, whole: Asset) -> bool:
    """A train's failed brake test must not be shed by forming its cars into another train."""
    return work.rulebook.kinds[whole.kind].parts_share_blocks and (
        Defect.objects.filter(asset=whole, closed_by=None, severity=Verdict.UNFIT).exists()
        or Hold.objects.filter(asset=whole, lifted_by=None).exists()
    )


def detach(work: Work, part: Asset) -> None:
    part.head = None
    # Not judged again: off its vehicle it has no limits of its own, and fitting it will judge it.
    _save_with_parts(work, part, {"parent": None, "position": None}, judge=False)


def _save_with_parts(
    work: Work, asset: Asset, changes: Mapping[str, Any], *, judge: bool = True
) -> None:
    by, now = work.access.person, work.now
    save_logged(asset, changes, unit=changes.get("unit", asset.unit), by=by, now=now)
    members = asset.with_parts()
    for part in members[1:]:
        part.head = asset.head or asset
        where = {name: getattr(asset, name) for name in WHERE}
        save_logged(part, where, unit=asset.unit, by=by, now=now)
    work.reload_assets()
    members = [work.assets[member.id] for member in members]
    if judge:
        rejudge(work, members)
    refresh_deadlines(members, metro=work.metro, now=now)


def change_passport(
    *,
    id: UUID,
    holder: Asset | Line,
    values: Mapping[str, Any],
    reason: str,
    author: Person,
    now: datetime,
) -> Entry:
    """A change that may loosen a limit waits for a second person's signature."""
    is_line = isinstance(holder, Line)
    assets = [holder] if isinstance(holder, Asset) else []
    with writing(by=author, now=now, assets=assets, everything=is_line) as work:
        rulebook = work.rulebook
        holder = Line.objects.get(id=holder.id) if is_line else work.assets[holder.id]
        if isinstance(holder, Line):
            keys, details = rulebook.contents.line_facts, {"line": holder.id}
        else:
            kind = rulebook.kinds.get(holder.kind)
            keys, details = kind.passport if kind else [], {}
        about = holder if isinstance(holder, Asset) else Unit.head()
        cleaned = clean_passport(rulebook, keys, values)
        content = {"remark": reason, "details": {**details, "after": cleaned}}
        entry = work.draft_action("passport", id, about, Right.REGISTER, **content)
        if first := work.retried(entry):
            return first
        after = {key: value for key, value in cleaned.items() if value != holder.passport.get(key)}
        if not after:
            raise InputError.at("passport", _("Nothing has changed."))
        before = {key: holder.passport.get(key) for key in after}
        entry.details |= {"name": str(holder), "before": before, "after": after}
        if not any(may_loosen(rulebook, key, before[key], after[key]) for key in after):
            entry.signers = []
        return propose(work, entry)


def apply_passport(work: Work, entry: Entry) -> None:
    line = Line.objects.filter(id=entry.details.get("line")).first()
    holder = line or work.asset_of(entry)
    if any(holder.passport.get(key) != was for key, was in entry.details["before"].items()):
        message = _("This has been changed since it was proposed. Reject it, and propose anew.")
        raise Refused("changed", message)
    changes = {"passport": _applied(holder.passport, entry.details["after"])}
    if isinstance(holder, Asset):
        _save_with_parts(work, holder, changes)
    else:
        save_logged(holder, changes, unit=Unit.head(), by=work.access.person, now=work.now)
        work.reload_assets()
        rejudge(work, [asset for asset in work.assets.values() if asset.line_id == holder.id])


def _applied(passport: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**passport, **changes}.items() if value is not None}


def _require_not_scrapped(*assets: Asset) -> None:
    if any(asset.status == Asset.Status.SCRAPPED for asset in assets):
        raise Refused("scrapped", _("This asset has been scrapped."))
