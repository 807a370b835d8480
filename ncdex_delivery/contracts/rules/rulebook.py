"""Which specification version applies to a contract on a date."""

from collections.abc import Iterable
from datetime import date
from importlib.resources import files

from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.errors import InputError
from ncdex_delivery.months import parse_month


def shipped_sources() -> list[str]:
    folder = files("ncdex_delivery.contracts") / "specifications"
    paths = sorted((p for p in folder.iterdir() if p.name.endswith(".toml")), key=lambda p: p.name)
    return [path.read_text(encoding="utf-8") for path in paths]


class Rulebook:
    def __init__(self, versions: Iterable[Specification]) -> None:
        self.versions = sorted(versions, key=lambda spec: (spec.commodity, spec.version))

    @classmethod
    def shipped(cls) -> "Rulebook":
        return cls(map(parse_specification, shipped_sources()))

    def commodities(self) -> dict[str, Specification]:
        """The highest version of each, for names and lists. Never grade by it."""
        return {spec.commodity: spec for spec in self.versions}

    def versions_of(self, commodity: str) -> list[Specification]:
        found = [spec for spec in self.versions if spec.commodity == commodity.strip().upper()]
        if not found:
            known = ", ".join(self.commodities())
            raise InputError(
                f"'{commodity}' is not in the rulebook, which has {known}", "commodity"
            )
        return found

    def newest(self, commodity: str) -> Specification:
        """For forms and headings, before a contract is known. Never grade by it."""
        return self.versions_of(commodity)[-1]

    def _governing(self, commodity: str, month: str, on: date) -> Specification | None:
        versions = reversed(self.versions_of(commodity))
        return next((spec for spec in versions if spec.in_force(on) and spec.spans(month)), None)

    def has_contract(self, commodity: str, month: str, on: date) -> bool:
        spec = self._governing(commodity, month, on)
        return spec is not None and spec.lists(month)

    def specification(
        self, commodity: str, month: str, on: date, *, already_listed: bool = False
    ) -> Specification:
        """Of the versions that span the month and are in force, the highest, for that month.

        If that one gives the month no contract there is none, but one that is `already_listed`
        runs on under the last version that had it.
        """
        versions = self.versions_of(commodity)
        month = parse_month(month)
        if already_listed:
            for spec in reversed(versions):
                if spec.covers(month, on):
                    return spec.for_month(month)
        if governing := self._governing(commodity, month, on):
            if governing.lists(month):
                return governing.for_month(month)
            raise InputError(
                f"{governing.commodity} has no contract for {month}; its contract months are "
                f"{governing.calendar.months_text}",
                "contract",
            )
        covered = "; ".join(
            f"version {spec.version} covers {spec.first_contract} to "
            f"{spec.last_contract or 'later'}"
            + (f" from {spec.effective_from}" if spec.effective_from else "")
            for spec in versions
        )
        raise InputError(
            f"no {versions[0].commodity} specification covers {month} on {on} ({covered})",
            "contract",
        )
