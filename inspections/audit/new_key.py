"""Start a new checkpoint key when the old one is lost, so that everyone can see it was done."""

from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from inspections.audit.alerts import administrators, mail_administrators
from inspections.audit.checkpoints import own_checkpoints, public_key, write_checkpoint
from inspections.database.sealing import sealed
from inspections.errors import Forbidden, Refused
from inspections.hashing import NEW_KEY, named_key, replaced_keys
from inspections.keys import MissingKey, make_key
from inspections.logins.credentials import Signer
from inspections.register.change_log import CHECKPOINT_KEY
from inspections.register.models import Change, Metro, Unit


def start_new_key(*, signer: Signer, reason: str, now: datetime) -> Path:
    """Gives the first checkpoint under the new key, which names the old keys, who and why."""
    metro, person = Metro.objects.get(), signer.person
    if person not in administrators(metro, now):
        raise Forbidden("wrong_post", "Only an administrator of the whole metro may do this.")
    own = own_checkpoints()
    old = {key for path in own if (key := named_key(path))}
    try:
        current = public_key()
    except MissingKey:
        if settings.CHECKPOINT_KEY.exists():
            if settings.CHECKPOINT_KEY.read_bytes().strip():
                raise  # it is there, and only this user cannot read it
            settings.CHECKPOINT_KEY.unlink()
        make_key(settings.CHECKPOINT_KEY)
    else:
        # Unless a key was put in its place without this step, or this step was cut short.
        if old <= {current, *replaced_keys(own, [current])}:
            raise Refused("key_is_there", "The key is there, and answers for every checkpoint.")
    key = public_key()
    statement = {"replaces": sorted(old - {key}), "by": person.name, "reason": reason}
    with sealed():
        Change.objects.create(
            record="metro",
            record_id=metro.id,
            record_name=str(metro),
            unit=Unit.head(),
            by=person,
            at=now,
            before={},
            after={CHECKPOINT_KEY: f"{key[:16]}… ({reason})"},  # short enough for a phone
        )
        context = statement | {"key": key}
        mail_administrators(_("A new checkpoint key was started"), "new_key", context, metro, now)
    return write_checkpoint(now=now, more={NEW_KEY: statement})
