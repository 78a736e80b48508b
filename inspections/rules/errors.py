from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    field: str
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InputError(ValueError):
    """Input that cannot be judged or stored. Each problem names its field."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(map(str, problems)))
        self.problems = problems

    @property
    def message(self) -> str:
        """Without the fields' names, for where no field is shown."""
        return " ".join(problem.message for problem in self.problems)

    @classmethod
    def at(cls, field: str, message: str) -> "InputError":
        return cls(Problem(field, message))

    def under(self, prefix: str) -> "InputError":
        """The same problems, named from one level further out."""
        return type(self)(
            *(Problem(f"{prefix}.{p.field}".strip("."), p.message) for p in self.problems)
        )


class Unconfirmed(InputError):
    """Unlikely readings. They are accepted when sent again as confirmed."""


class RulebookError(ValueError):
    """A mistake in a rulebook, by file and key."""

    def __init__(self, message: str, *, key: tuple[str, ...] = (), file: str = "") -> None:
        super().__init__(": ".join(part for part in (file, ".".join(key), message) if part))
        self.message, self.key, self.file = message, key, file
