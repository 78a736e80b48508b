"""Entries in the API. The fields give the schema, and the values are put together for speed."""

from collections import defaultdict
from typing import Any

from django.db.models import ExpressionWrapper, F, JSONField, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.database.queries import prepared
from inspections.database.rows import QuickJSONField
from inspections.journal.cautions import OPEN_DEFECT, unjudged_checks
from inspections.journal.details import CautionCause
from inspections.journal.models import Entry, Journal, Signature
from inspections.journal.models.entries import state_of
from inspections.rules.judging import Status


def uuid_of(**kwargs: Any) -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField("uuid", read_only=True, **kwargs)


class ResultSerializer(serializers.Serializer):
    check = serializers.CharField()
    side = serializers.CharField()
    status = serializers.ChoiceField([status.value for status in Status])
    value = serializers.JSONField(allow_null=True)
    limit = serializers.DictField(help_text="Any of min, above, max, below and equals.")
    outcome = serializers.CharField(allow_null=True)
    speed_limit_kmh = serializers.IntegerField(allow_null=True)
    near = serializers.BooleanField()
    worked_out = serializers.BooleanField(help_text="From other readings, and not measured.")
    document = serializers.CharField()
    clause = serializers.CharField()
    standing = serializers.CharField()


class EntryCautionSerializer(serializers.Serializer):
    cause = serializers.CharField(
        help_text="`not_judged`, `overdue`, `due`, `no_record`, `waived` or `defect`."
    )
    key = serializers.CharField(help_text="Of the check, the period or the defect.")


class CautionSerializer(EntryCautionSerializer):
    assets = serializers.ListField(child=serializers.IntegerField())
    text = serializers.CharField()


class SignatureSerializer(serializers.ModelSerializer):
    entry = uuid_of()
    signer_post = serializers.CharField(source="signer_post.key")

    class Meta:
        model = Signature
        fields = [
            *("entry", "role", "meaning", "reason", "signer", "signer_name", "signer_post"),
            *("signed_at", "entry_hash"),
        ]
        read_only_fields = fields


class EntryList(serializers.ListSerializer):
    def to_representation(self, data: Any) -> list[dict[str, Any]]:
        return _described([entry.id for entry in data])


class EntrySerializer(serializers.ModelSerializer):
    id = serializers.UUIDField(source="uuid")
    rulebook = serializers.CharField(source="edition_id", help_text="The edition's digest.")
    author_post = serializers.CharField(source="author_post.key")
    results = ResultSerializer(many=True)
    cautions = serializers.SerializerMethodField(help_text="What its verdict leaves unsaid.")
    state = serializers.ChoiceField(Entry.State.choices)
    next_role = serializers.CharField(allow_null=True)
    signatures = SignatureSerializer(many=True)
    corrects = uuid_of(allow_null=True)
    refers_to = uuid_of(allow_null=True)

    class Meta:
        model = Entry
        fields = [
            *("id", "sheet", "journal", "number", "kind", "procedure", "rulebook", "asset"),
            *("asset_was", "station", "place", "performed_at", "recorded_at", "author"),
            *("author_name", "author_post", "instrument", "readings", "passport", "verdict"),
            *("results", "cautions", "missing", "flags", "remark", "details", "corrects"),
            *("refers_to", "defect", "state", "signers", "next_role", "signatures", "hash"),
        ]
        read_only_fields = fields
        list_serializer_class = EntryList

    def to_representation(self, instance: Entry) -> dict[str, Any]:
        return _described([instance.id])[0]

    @extend_schema_field(EntryCautionSerializer(many=True))
    def get_cautions(self, entry: Entry) -> list[dict[str, str]]:
        return _cautions(entry.results, entry.typed_details.model_dump())


class SheetPointSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="uuid")
    sheet = serializers.UUIDField()
    place = serializers.CharField()
    verdict = serializers.CharField()
    hash = serializers.CharField()
    cautions = serializers.SerializerMethodField(help_text="What its verdict leaves unsaid.")

    @extend_schema_field(EntryCautionSerializer(many=True))
    def get_cautions(self, entry: Entry) -> list[dict[str, str]]:
        return _cautions(entry.results, {})


RENAMED = {"id": "uuid", "rulebook": "edition"}
COMPUTED = ("cautions", "state", "next_role", "signatures", "corrects", "refers_to")
STORED = [name for name in EntrySerializer.Meta.fields if name not in COMPUTED]
RESULT = list(ResultSerializer().fields)


def _column(name: str) -> Any:
    field = Entry._meta.get_field(RENAMED.get(name, name))
    is_json = isinstance(field, JSONField)
    return ExpressionWrapper(F(field.name), QuickJSONField()) if is_json else field.name


@prepared
def _entries(ids: list[int]) -> QuerySet[Entry, Any]:
    rows = Entry.objects.filter(id__among=ids).with_correction()
    state = ("id", "is_corrected", "pending__role", "corrects__uuid", "refers_to__uuid")
    return rows.values_list(*state, *map(_column, STORED))


@prepared
def _signatures(ids: list[int]) -> QuerySet[Signature, Any]:
    return Signature.objects.filter(entry__among=ids).values(*SignatureSerializer.Meta.fields)


def _cautions(results: list[dict[str, Any]], details: dict[str, Any]) -> list[dict[str, str]]:
    unjudged = ((CautionCause.NOT_JUDGED.value, key) for key in unjudged_checks(results))
    signed = ((each["cause"], each["key"]) for each in details.get("cautions", ()))
    defects = ((OPEN_DEFECT, str(id_)) for id_ in details.get("defects", ()))
    every = dict.fromkeys([*signed, *unjudged, *defects])
    return [{"cause": cause, "key": key} for cause, key in every]


def _described(ids: list[int]) -> list[dict[str, Any]]:
    """As they now stand, in two queries."""
    zone, signatures, described = timezone.get_current_timezone(), defaultdict(list), {}

    def moment(value: Any) -> str:
        return str(value.astimezone(zone).isoformat().replace("+00:00", "Z"))

    for signature in _signatures(ids=ids):
        signatures[signature["entry"]].append(signature)
    for id_, is_corrected, next_role, corrects, refers_to, *values in _entries(ids=ids):
        entry = described[id_] = dict(zip(STORED, values, strict=True))
        uuid, meanings = str(entry["id"]), [each["meaning"] for each in signatures[id_]]
        for each in signatures[id_]:
            each["entry"], each["signed_at"] = uuid, moment(each["signed_at"])
            each["signer_post"] = each["signer_post"]["key"]
        entry |= {
            "id": uuid,
            "sheet": str(entry["sheet"]),
            "performed_at": moment(entry["performed_at"]),
            "recorded_at": moment(entry["recorded_at"]),
            "author_post": entry["author_post"]["key"],
            "results": [{name: result[name] for name in RESULT} for result in entry["results"]],
            "cautions": _cautions(entry["results"], entry["details"]),
            "corrects": corrects and str(corrects),
            "refers_to": refers_to and str(refers_to),
            "state": state_of(entry["signers"], meanings, is_corrected, next_role),
            "next_role": next_role,
            "signatures": signatures[id_],
        }
    return [described[id_] for id_ in ids]


class JournalSerializer(serializers.ModelSerializer):
    class Meta:
        model = Journal
        fields = ["id", "unit", "book", "last_number", "last_seq", "head"]
