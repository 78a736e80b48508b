"""Changes to assets. Those that can move a limit have the latest readings judged again."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

from django.utils.translation import gettext as _

from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Refused
from inspections.journal.follow_ups import owe_after_change
from inspections.journal.models import Entry
from inspections.journal.rejudging import rejudge
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.access import access_of
from inspections.register.models import Asset, Line, Person, Unit
from inspections.register.passports import clean_passport, may_loosen
from inspections.register.saving import require_known, save_logged
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

WHERE = ("unit", "line", "station", "responsible")  # a part is where its parent is


def register_asset(*, values: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """`values` holds kind, number and unit, and may hold name, line, station and passport."""
    with writing(by=by, now=now, units=[values["unit"]]) as work:
        asset = add_to_register(work, values)
        refresh_deadlines([asset], metro=work.metro, now=now)
        return asset


def add_to_register(work: Work, values: Mapping[str, Any]) -> Asset:
    """The caller holds its unit, and then works out its deadlines."""
    work.access.require(Right.REGISTER, values["unit"])
    require_known("kind", values["kind"], work.rulebook.kinds)
    keys = work.rulebook.kinds[values["kind"]].passport
    passport = clean_passport(work.rulebook, keys, values.get("passport", {}))
    values = {**values, "passport": _applied({}, passport)}
    return save_logged(Asset(), values, unit=values["unit"], by=work.access.person, now=work.now)


def update_asset(*, asset: Asset, changes: Mapping[str, Any], by: Person, now: datetime) -> Asset:
    """Rename, store or move an asset. Its parts, history and defects go with it."""
    units = [changes["unit"]] if "unit" in changes else []
    with writing(by=by, now=now, assets=[asset], units=units) as work:
        asset = work.assets[asset.id]
        for target in (asset, *units):
            work.access.require(Right.REGISTER, target)
        require_not_scrapped(asset)
        for name, value in changes.items():
            if name not in ("number", "name", "status", *WHERE) or value == Asset.Status.SCRAPPED:
                raise InputError.at(name, _("This cannot be changed here."))
            if name in WHERE and asset.parent and value != getattr(asset, name):
                raise InputError.at(name, _("A fitted part moves only with its parent."))
        save_with_parts(work, asset, changes)
        responsible = changes.get("responsible")
        if responsible and not access_of(responsible, now, work.metro).posts(over=asset):
            raise InputError.at("responsible", _("This person holds no post over this asset."))
        return work.assets[asset.id]


def save_with_parts(
    work: Work, asset: Asset, changes: Mapping[str, Any], *, judge: bool = True
) -> None:
    by, now, members = work.access.person, work.now, asset.with_parts()
    if (unit := changes.get("unit", asset.unit)) != asset.unit:
        _record_transfer(work, members, unit)
    save_logged(asset, changes, unit=unit, by=by, now=now)
    for part in members[1:]:
        part.head = asset.head or asset
        where = {name: getattr(asset, name) for name in WHERE}
        save_logged(part, where, unit=asset.unit, by=by, now=now)
    work.reload_assets()
    members = [work.assets[member.id] for member in members]
    if judge:
        rejudge(work, members)
    refresh_deadlines(members, metro=work.metro, now=now)


def _record_transfer(work: Work, members: list[Asset], unit: Unit) -> None:
    """An entry for each, so that every passport shows where its asset has been."""
    details = {"from": str(members[0].unit), "to": str(unit)}
    entries = [
        work.draft_action("transfer", uuid4(), member, Right.REGISTER, details=details)
        for member in members
    ]
    for entry in entries:
        entry.sheet, entry.signers = entries[0].uuid, []
    work.write(entries)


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
        save_with_parts(work, holder, changes)
        if holder.parent:
            owe_after_change(work, holder.parent, entry)
    else:
        save_logged(holder, changes, unit=Unit.head(), by=work.access.person, now=work.now)
        work.reload_assets()
        rejudge(work, [asset for asset in work.assets.values() if asset.line_id == holder.id])


def _applied(passport: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in {**passport, **changes}.items() if value is not None}


def require_not_scrapped(*assets: Asset) -> None:
    if any(asset.status == Asset.Status.SCRAPPED for asset in assets):
        raise Refused("scrapped", _("This asset has been scrapped."))
