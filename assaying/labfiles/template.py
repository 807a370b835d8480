"""The blank workbook in which a lab can report on one commodity."""

from collections.abc import Sequence

from assaying.labfiles.fields import BALE, DETAILS, SAMPLE, parameter_field
from ncdex_delivery.contracts.rules.parameters import NumberParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables import blank_template


def certificate_template(spec: Specification, samples: Sequence[str] = ()) -> bytes:
    many = spec.sampling.rows == "many"
    fields = [SAMPLE, *([BALE] if many else []), *map(parameter_field, spec.measured.values())]
    fields += [field for field in DETAILS if field.name not in spec.by_name]
    hints = {
        parameter.name: "A number, a bound such as <0.1, or ND. Leave it blank if not tested"
        for parameter in spec.parameters
        if isinstance(parameter, NumberParameter)
    }
    for part in spec.parts:
        hints[part.name] += (
            f". It is part of {spec.by_name[part.part_of or ''].label}, and cannot exceed it"
        )
    hints[SAMPLE.name] = "The code on the sealed sample" + (
        ". Use one row for each bale, and repeat the code in each" if many else ", in one row only"
    )
    return blank_template(fields, title=spec.commodity, first_column=samples, hints=hints)
