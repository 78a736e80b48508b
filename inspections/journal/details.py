"""The typed form of `Entry.details`: what an entry holds besides its columns.

The stored JSON is hashed, so a key is written only if it was set, and always in the same form.
"""

from datetime import UTC, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import Annotated, Any
from uuid import UUID

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, ValidationError

from inspections.hashing import instant
from inspections.rules.numbers import decimal_text
from inspections.rules.spans import Span

Amount = Annotated[Decimal, PlainSerializer(decimal_text)]
Instant = Annotated[
    datetime, AfterValidator(lambda moment: moment.astimezone(UTC)), PlainSerializer(instant)
]


def later() -> Any:
    """The default of a key that the author does not give, and that `prepare` must fill in."""
    return Field(default=None, json_schema_extra={"later": True})


class StoredJSON(BaseModel):
    # Built on first use, since a process meets few of the kinds.
    model_config = ConfigDict(defer_build=True, validate_assignment=True, populate_by_name=True)


class NamedSigner(StoredJSON):
    id: int
    name: str


class CautionCause(StrEnum):
    OVERDUE = "overdue"
    DUE = "due"  # after an event
    NO_RECORD = "no_record"
    WAIVED = "waived"  # a period that blocks, and has no figure
    NOT_JUDGED = "not_judged"


class SignedCaution(StoredJSON):
    """What was not judged or checked, on assets of one kind, when an entry called them ready."""

    cause: CautionCause
    key: str  # of a period; or of a check, with its procedure
    procedure: str = ""
    kind: str
    numbers: list[str]


class EntryDetails(StoredJSON):
    """The keys that mean the same in every kind. Each kind's `Details` adds its own."""

    # The assets that the entry speaks for, besides its own.
    assets: list[int] = Field(default_factory=list)
    # More assets to lock when it is signed, since its effect reads their state.
    locks: list[int] | None = None
    # Where it lies along its asset.
    span: Span | None = None
    # By role: the one person who may sign in it.
    named: dict[str, NamedSigner] = Field(default_factory=dict)
    # The people who may not sign it, since it is about their own rights.
    barred: list[int] = Field(default_factory=list)
    # Who did the work besides its author. Nobody else may sign as its performer.
    crew: list[NamedSigner] = Field(default_factory=list)
    # The open defects that its signer signs for.
    defects: list[int] = Field(default_factory=list)
    # And the cautions.
    cautions: list[SignedCaution] = Field(default_factory=list)
    # The entries that it rests on, which its act prints as well.
    basis: list[UUID] = Field(default_factory=list)
    # The date as it was given, if that was impossible.
    dated: str = ""
    # Who took the entry down, if its author made it by phone.
    taken_by: str = ""

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)

    def as_finished_json(self) -> dict[str, Any]:
        """For the journal, where a key that was left out could never be added."""
        if unset := _filled_in_later(type(self)) - self.model_fields_set:
            raise TypeError(f"{type(self).__qualname__} lacks {', '.join(sorted(unset))}")
        return self.as_json()


@cache
def _filled_in_later(details: type[EntryDetails]) -> set[str]:
    return {name for name, spec in details.model_fields.items() if spec.json_schema_extra}


# Filled by `kinds.register_kinds`.
DETAILS_BY_KIND: dict[str, type[EntryDetails]] = {}


class UnreadableDetails(Exception):
    """They are not what any version of the product writes for that kind, so they were altered."""


def read_details(kind: str, stored: object) -> EntryDetails:
    try:
        return DETAILS_BY_KIND[kind].model_validate(stored)
    except (KeyError, ValidationError) as error:
        raise UnreadableDetails(kind) from error
