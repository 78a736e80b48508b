"""Why a write was turned down. Bad input raises `inspections.rules.errors.InputError`."""

import math
from datetime import timedelta


class Refused(Exception):
    """The records do not allow this now. `code` is stable; the message is for people."""

    status = 409
    headers: dict[str, str] = {}

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class Forbidden(Refused):
    """This person may not do this."""

    status = 403


class TooOften(Refused):
    status = 429

    def __init__(self, message: str, wait: timedelta) -> None:
        super().__init__("too_often", message)
        self.headers = {"Retry-After": str(math.ceil(wait.total_seconds()))}


class Unavailable(Refused):
    """The server cannot take it just now, and the same can be sent again."""

    status = 503

    def __init__(self, code: str, message: str, seconds: int) -> None:
        super().__init__(code, message)
        self.headers = {"Retry-After": str(seconds)}
