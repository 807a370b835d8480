from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from assaying.labfiles import LabFile, LabLot, read_lab_file
from ncdex_delivery.contracts.management.base import ContractCommand
from ncdex_delivery.management import base


class LabFileCommand(ContractCommand):
    def read(
        self,
        name: str,
        supplied: Mapping[str, str] | None = None,
        optional: Collection[str] = (),
        traced: bool = True,
    ) -> LabFile:
        options = self.taught("certificates", base.reading_options(self.options))
        with base.progress_bar(Path(name).name) as progress:
            return read_lab_file(
                base.read_file(name),
                name,
                self.spec,
                replace(options, optional=optional),
                supplied,
                progress,
                traced=traced,
            )


def remarks_on(file: LabFile) -> Iterator[str]:
    yield from file.notes
    yield from (f"Warning: {warning}" for warning in file.warnings)
    yield from (
        f"Warning, {name_of(lot)}: {warning}" for lot in file.lots for warning in lot.warnings
    )


def warnings_of(file: LabFile, name: str) -> list[str]:
    of_lots = (f"{name_of(lot)}: {warning}" for lot in file.lots for warning in lot.warnings)
    return [f"{name}: {warning}" for warning in (*file.warnings, *of_lots)]


def name_of(lot: LabLot) -> str:
    """A file with no sample column is one lot."""
    return lot.sample or "lot"
