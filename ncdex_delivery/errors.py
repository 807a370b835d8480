"""How the product says no: the input is wrong or unusual, or the rules forbid the act."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault and its place. `column` is a file's heading or a form's field name."""

    message: str
    column: str = ""
    row: int | None = None
    file: str = ""

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f"column {self.column}" if place else self.column)
        return f"{', '.join(place)}: {self.message}" if place else self.message


class InputError(Exception):
    """Input that cannot be used as it stands. It carries every problem found."""

    def __init__(self, problems: str | Problem | Iterable[Problem], column: str = "") -> None:
        if isinstance(problems, str):
            problems = Problem(problems, column)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Refused(Exception):
    """A well-formed request that the rules or the present state forbid."""

    def __init__(self, message: str, code: str = "refused") -> None:
        super().__init__(message)
        self.code = code


class Unconfirmed(Exception):
    """Input that is possible but unusual, from someone who can be asked before it is saved."""

    def __init__(self, warnings: Iterable[str]) -> None:
        self.warnings = list(warnings)
        super().__init__(self.warnings)


def require_confirmed(warnings: Collection[str], confirmed: Collection[str] | None) -> None:
    """`confirmed` is none for a caller that cannot be asked, and is told afterwards."""
    if confirmed is not None and not set(warnings) <= set(confirmed):
        raise Unconfirmed(warnings)
