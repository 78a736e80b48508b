"""What the inputs of all entries share, and the input of a signature."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.dates import PhoneClock
from inspections.journal.former_units import in_signing_scope, once_covered
from inspections.journal.models import Entry, Signature
from inspections.journal.signatures import sign_entries
from inspections.logins.credentials import confirm
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.web.inputs import (
    AssetKey,
    Colleague,
    Hours,
    Input,
    Moment,
    ScopedUUID,
    entry_id,
    long_text,
    secret,
)
from inspections.web.requests import access_for

MAX_BATCH = 200
MOST_SIGNED = 2500  # two full sheets of points, and a round of fifty trains


def many(child: Input, most: int = MAX_BATCH) -> serializers.ListSerializer:
    return serializers.ListSerializer(child=child, allow_empty=False, max_length=most)


class ClockInput(Input):
    """From a phone that dated the work by its own clock."""

    error_s = serializers.IntegerField(help_text="What it added to that clock to get the server's.")
    sent_at = Moment(help_text="By that clock, with the same added.")

    def validate(self, data: dict[str, Any]) -> PhoneClock:
        return PhoneClock(**data)


class EntryToSign(ScopedUUID):
    def get_queryset(self) -> QuerySet[Entry]:
        return in_signing_scope(Entry.objects.all(), access_for(self.context["request"]))

    def to_internal_value(self, data: Any) -> Any:
        found = self.context.get("entries to sign", {}).get(str(data))
        return found or super().to_internal_value(data)


class AssetOfWork(AssetKey):
    """Work may arrive after its asset has moved to another unit. The write checks the time."""

    def may_name(self, access: Access, asset: Asset) -> bool:
        return access.sees(asset) or once_covered(access, asset)


class Crew(serializers.ListField):
    """A page offers one list to choose from, which may be left empty."""

    def get_value(self, dictionary: Any) -> Any:
        value = super().get_value(dictionary)
        return [each for each in value if each != ""] if isinstance(value, list) else value


def crew() -> Crew:
    return Crew(
        child=Colleague(),
        label=_("Done by"),
        max_length=20,
        required=False,
        help_text=_("Who did the work besides you. Only you or they can sign for it."),
    )


def labour_hours() -> Hours:
    return Hours(
        label=_("Labour, hours"),
        help_text=_("Of all who worked, added up."),
        required=False,
        allow_null=True,
    )


class SeenInput(Input):
    id = EntryToSign(queryset=Entry.objects.all())
    hash = serializers.CharField(max_length=64, help_text="The entry's hash, as the signer saw it.")


class SignInput(Input):
    entries = many(SeenInput(), MOST_SIGNED)
    decision = serializers.ChoiceField(["sign", "reject"], default="sign")
    reason = long_text(_("Reason for rejecting"), required=False, allow_blank=True)
    secret = secret()

    def to_internal_value(self, data: Any) -> Any:
        """Read the entries in one query, since a sheet may have a thousand."""
        listed = data.get("entries") if isinstance(data, Mapping) else None
        ids = []
        for each in listed[:MOST_SIGNED] if isinstance(listed, list) else ():
            with suppress(AttributeError, KeyError, TypeError, ValueError):  # told by its field
                ids.append(UUID(each["id"]))
        if len(ids) > 1:
            rows = in_signing_scope(Entry.objects.filter(uuid__in=ids), self.access)
            found = {str(entry.uuid): entry for entry in rows.select_related("journal__unit")}
            self._context = {**self.context, "entries to sign": found}
        return super().to_internal_value(data)

    def create(self, validated_data: dict[str, Any]) -> list[Signature]:
        rejecting = validated_data["decision"] == "reject"
        if validated_data.get("reason") and not rejecting:
            raise InputError.at(
                "reason", gettext("A reason goes only with a rejection. Nothing is signed.")
            )
        return sign_entries(
            seen={item["id"]: item["hash"] for item in validated_data["entries"]},
            signer=confirm(self.person, validated_data["secret"]),
            now=self.now,
            rejection=validated_data.get("reason", "") if rejecting else None,
        )


class Authored(Input):
    """Makes an entry through `write`, which takes the fields, and the target as `target_as`."""

    write: ClassVar[Callable[..., Any]]
    target_as: ClassVar[str] = ""
    id = entry_id()

    def who(self, data: dict[str, Any]) -> dict[str, Any]:
        return {"author": self.person}

    def create(self, validated_data: dict[str, Any]) -> Any:
        given = self.who(validated_data) | ({self.target_as: self.target} if self.target_as else {})
        return type(self).write(**validated_data, **given, now=self.now)


class Signed(Authored):
    """An entry that its author signs as they make it."""

    submit_label = _("Sign")
    secret = secret()

    def who(self, data: dict[str, Any]) -> dict[str, Any]:
        return {"signer": confirm(self.person, data.pop("secret"))}


class SupervisorOrder(Signed):
    """A supervisor's order, with its reason."""

    right = Right.SUPERVISE
    reason = long_text(_("Reason"))
