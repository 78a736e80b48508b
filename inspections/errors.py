"""Why a write was turned down. Bad input raises `inspections.rules.errors.InputError`."""


class Refused(Exception):
    """The records do not allow this now. `code` is stable; the message is for people."""

    status = 409

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class Forbidden(Refused):
    """This person may not do this."""

    status = 403
