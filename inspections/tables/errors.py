"""Why a file or a cell cannot be read."""

from typing import Literal

Setting = Literal[
    "encoding",
    "sheet",
    "header",
    "columns",
    "date_order",
    "decimal_mark",
    "month",
    "sides",
    "blanks",
]


class TableError(ValueError):
    """`setting` names what would settle the matter, for the caller to offer in its own way."""

    def __init__(self, message: str, *, setting: Setting | None = None) -> None:
        super().__init__(message)
        self.setting = setting
