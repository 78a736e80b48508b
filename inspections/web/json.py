import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any

import orjson
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.parsers import JSONParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.utils.encoders import JSONEncoder

DEEPEST = 16


class ExactJSONParser(JSONParser):
    """Reads 0.7 as a decimal, and refuses a key that stands twice rather than lose a reading."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        try:
            data = json.loads(
                stream.read(), parse_float=Decimal, parse_constant=str, object_pairs_hook=_once
            )
            _require_shallow([data])
            json.dumps(data, default=str, ensure_ascii=False).encode()  # no lone surrogates
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ParseError(
                _("This is not valid JSON (%(reason)s).") % {"reason": error}
            ) from None
        return data


def _require_shallow(level: list[Any]) -> None:
    for _depth in range(DEEPEST + 1):
        nested = [value for value in level if isinstance(value, dict | list)]
        if not nested:
            return
        level = [v for each in nested for v in (each.values() if isinstance(each, dict) else each)]
    raise ValueError(_("It is nested deeper than %(n)s levels.") % {"n": DEEPEST})


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(mapping := dict(pairs)) < len(pairs):
        raise ValueError(_("This key stands twice."))
    return mapping


class QuickJSONRenderer(JSONRenderer):
    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        options = orjson.OPT_NON_STR_KEYS | orjson.OPT_PASSTHROUGH_DATETIME
        return b"" if data is None else orjson.dumps(data, JSONEncoder().default, options)


class Paging(CursorPagination):
    ordering = "-id"
    page_size = 50
    page_size_query_param = "limit"
    max_page_size = 500

    def decode_cursor(self, request: Request) -> Cursor | None:
        cursor = super().decode_cursor(request)
        if cursor and not re.fullmatch(r"[0-9]{1,18}", str(cursor.position or 0)):
            raise NotFound(self.invalid_cursor_message)
        return cursor
