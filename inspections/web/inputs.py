"""An Input describes one write once: the API reads it as JSON, and a page draws it as a form."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar

from django.db.models import Q, QuerySet
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions, serializers

from inspections.database.queries import prepared
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError, Problem
from inspections.rules.numbers import decimal_text, parse_hours, parse_number
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.web.requests import access_for

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Options = Iterable[tuple[Any, Any]]


class Input(serializers.Serializer):
    title: ClassVar["StrOrPromise"] = ""
    intro: ClassVar["StrOrPromise"] = ""
    submit_label: ClassVar["StrOrPromise"] = _("Save")
    done: ClassVar["StrOrPromise"] = _("Saved.")
    # Checked before a page is drawn or a body is read. The write checks again, under its lock.
    right: ClassVar[Right | None] = None

    @classmethod
    def require_right(cls, request: HttpRequest, target: object = None) -> None:
        if cls.right:
            access_for(request).require(cls.right, target if isinstance(target, Asset) else None)

    @property
    def access(self) -> Access:
        return access_for(self.context["request"])

    @property
    def person(self) -> Person:
        return self.access.person

    @property
    def now(self) -> datetime:
        return self.access.now

    @property
    def target(self) -> Any:
        """The record that the address names."""
        return self.context.get("target")

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt key must not pass as an absent one.
        if isinstance(data, Mapping) and not isinstance(data, QueryDict):
            unknown = {key: [gettext("Unknown key.")] for key in data if key not in self.fields}
            if unknown:
                raise serializers.ValidationError(unknown)
        return super().to_internal_value(data)


class Scoped:
    """Offers and accepts only what the person may see, and what the record already has."""

    queryset: Any
    parent: Any
    context: Any
    source: Any

    def get_queryset(self) -> QuerySet[Any]:
        rows = self.queryset.all()
        seen = in_scope(rows, access_for(self.context["request"]))
        if current := getattr(getattr(self.parent, "instance", None), self.source or "", None):
            return rows.filter(Q(pk__in=seen.values("pk")) | Q(pk=current.pk))
        return seen


class ScopedKey(Scoped, serializers.PrimaryKeyRelatedField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **kwargs)


@prepared
def _assets(id: int) -> QuerySet[Asset]:
    return Asset.objects.filter(id=id).select_related("unit", "head").order_by()


class AssetKey(ScopedKey):
    """As a ScopedKey of any asset, but quicker, since a batch names hundreds."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(queryset=Asset.objects.all(), **kwargs)

    def to_internal_value(self, data: Any) -> Asset:
        id_, access = (
            serializers.IntegerField().to_internal_value(data),
            access_for(self.context["request"]),
        )
        found = _assets(id=id_) if 0 < id_ < 2**63 else []
        if not (found and self.may_name(access, found[0])):
            self.fail("does_not_exist", pk_value=id_)
        return found[0]

    def may_name(self, access: Access, asset: Asset) -> bool:
        return access.sees(asset)


@extend_schema_field({"type": "string", "format": "uuid"})
class ScopedUUID(Scoped, serializers.SlugRelatedField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(slug_field="uuid", **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.UUIDField().run_validation(data))


class OrderedKeys(serializers.ListField):
    """A page draws a list to choose from for each place, and leaves the empty ones out."""

    def get_value(self, dictionary: Mapping[str, Any]) -> Any:
        if not isinstance(dictionary, QueryDict):
            return super().get_value(dictionary)
        places = (f"{self.field_name}.{index}" for index in range(self.max_length or 0))
        return [dictionary[place] for place in places if dictionary.get(place)]


class Ticked(serializers.ListField):
    """A page draws a box to tick for each of the form's options."""

    def get_value(self, dictionary: Mapping[str, Any]) -> Any:
        if isinstance(dictionary, QueryDict):
            return dictionary.getlist(str(self.field_name))
        return super().get_value(dictionary)


class Rows(serializers.ListSerializer):
    """A table. A page draws its rows with one to spare, and leaves the empty ones out."""

    def get_value(self, dictionary: Mapping[str, Any]) -> Any:
        if not isinstance(dictionary, QueryDict):
            return super().get_value(dictionary)
        rows: dict[str, dict[str, str]] = defaultdict(dict)
        for key, value in dictionary.dict().items():
            table, _dot, cell = key.partition(".")
            if table == self.field_name and str(value).strip():
                index, _dot, name = cell.partition(".")
                rows[index][name] = str(value)
        return list(rows.values())


class RecordInput(Input, serializers.ModelSerializer):
    """Adds or changes a record of the register, through `write`."""

    serializer_related_field = ScopedKey
    write: ClassVar[Callable[..., Any]]

    @classmethod
    def model(cls) -> Any:
        return cls.Meta.model

    def create(self, validated_data: dict[str, Any]) -> Any:
        return self.update(self.model()(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        return type(self).write(instance, validated_data, by=self.person, now=self.now)


class RuleChoice(serializers.CharField):
    """A key of the rulebook in force. The write checks it; a page offers the list."""

    def __init__(self, options: Callable[[Rulebook], Options], **kwargs: Any) -> None:
        super().__init__(max_length=60, **kwargs)
        self.options = options


def labelled(section: Mapping[str, Any]) -> Options:
    return [(key, getattr(item, "label", item)) for key, item in section.items()]


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}]})
class Number(serializers.Field):
    parse: Callable[[object], Decimal] = staticmethod(parse_number)

    def to_internal_value(self, data: Any) -> Decimal:
        try:
            return self.parse(data)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None

    def to_representation(self, value: Decimal) -> str:
        return decimal_text(value)


class Hours(Number):
    parse = staticmethod(parse_hours)


class Moment(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        try:
            return super().enforce_timezone(value)
        except OverflowError:
            self.fail("overflow")


class Passport(serializers.DictField):
    """Values by key. A page draws a field for each key that the form's `passport_keys` names."""


def entry_id() -> serializers.UUIDField:
    return serializers.UUIDField(
        style={"hidden": True}, help_text="Chosen by the client, so that a retry is safe."
    )


def fingerprint() -> serializers.CharField:
    return serializers.CharField(
        max_length=64, style={"hidden": True}, help_text="Its `fingerprint`, as the signer saw it."
    )


def password_field(label: Any, last: bool = False, **kwargs: Any) -> serializers.CharField:
    style = {"input_type": "password", "last": last}
    return serializers.CharField(
        label=label, write_only=True, trim_whitespace=False, max_length=200, style=style, **kwargs
    )


def secret() -> serializers.CharField:
    return password_field(_("Your password or PIN"), last=True)


class Colleague(serializers.PrimaryKeyRelatedField):
    """A person of any unit. The write checks their post, and a page offers only those who fit."""

    def __init__(self, **kwargs: Any) -> None:
        people = Person.objects.filter(is_active=True)
        super().__init__(queryset=people, pk_field=serializers.IntegerField(), **kwargs)


def phoned_by() -> Colleague:
    return Colleague(
        label=_("Phoned by"),
        help_text=_("The entry is made in their name, and they sign the message later."),
        required=False,
        allow_null=True,
    )


def long_text(label: "StrOrPromise", last: bool = False, **kwargs: Any) -> serializers.CharField:
    style = {"rows": 3, "last": last}
    return serializers.CharField(label=label, max_length=4000, style=style, **kwargs)


def problems_of(error: InputError | exceptions.ValidationError) -> list[Problem]:
    def flatten(detail: Any, path: str) -> Iterator[Problem]:
        if isinstance(detail, str):
            yield Problem(path, str(detail))
            return
        for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
            same = (isinstance(inner, str) and isinstance(key, int)) or key == "non_field_errors"
            yield from flatten(inner, path if same else f"{path}.{key}".lstrip("."))

    return list(error.problems if isinstance(error, InputError) else flatten(error.detail, ""))
