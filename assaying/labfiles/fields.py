"""What a lab file can hold. A commodity's own headings are in its specification and vocabulary."""

from ncdex_delivery.contracts.rules.parameters import GateFact, NumberParameter, Parameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.vocabulary import COMMODITY, not_graded, other_headings
from ncdex_delivery.tables import Field


def _numbered(*things: str) -> tuple[str, ...]:
    return tuple(f"{thing} {word}" for thing in things for word in ("no", "number", "id", "code"))


SAMPLE = Field(
    "sample",
    "Sample",
    "text",
    (*_numbered("sample"), "sample name", "sample ref"),
    fallbacks=("lot", *_numbered("lot")),
    role="identifier",
)
BALE = Field(
    "bale",
    "Bale",
    "text",
    # Premier's headings for the test number and the bale run together, as their values do.
    (*_numbered("bale"), "sub id", "test sub id no", "test no sub id"),
    role="identifier",
)
NET_WEIGHT = Field(
    "net_kg", "Net weight", "weight", ("net wt", "nett weight", "net quantity", "net qty")
)
DETAILS = (
    Field(
        "number",
        "Certificate number",
        "text",
        _numbered("certificate", "report", "test report", "cert"),
        role="detail",
    ),
    Field(
        "sampled_on",
        "Sampled on",
        "date",
        ("date of sampling", "sampling date", "sample date", "date sampled"),
        role="detail",
    ),
    Field(
        "tested_on",
        "Tested on",
        "date",
        (
            "date of testing",
            "date of test",
            "test date",
            "testing date",
            "date tested",
            "date of analysis",
            "analysis date",
        ),
        role="detail",
    ),
    Field(
        "valid_until",
        "Valid until",
        "date",
        ("valid till", "valid up to", "valid to", "validity"),
        role="detail",
    ),
    Field("method", "Method", "text", ("test method", "method of test", "protocol"), role="detail"),
    Field(
        "signatory",
        "Signatory",
        "text",
        ("authorised signatory", "authorized signatory", "signed by"),
        role="detail",
    ),
    Field("remarks", "Remarks", "text", ("remark", "comments", "comment"), role="detail"),
)
# The columns of a certificate that has a row for each parameter.
PARAMETER = Field(
    "parameter",
    "Parameter name",
    "text",
    (
        "parameters",
        "test parameter",
        "test parameters",
        "quality parameter",
        "quality parameters",
        "parameter tested",
        "parameters tested",
        "characteristic",
        "characteristics",
        "test name",
        "name of test",
    ),
    fallbacks=("test", "tests", "particulars", "description"),
    role="names",
)
RESULT = Field(
    "result",
    "Parameter result",
    "text",
    (
        "results",
        "test result",
        "test results",
        "result obtained",
        "results obtained",
        "observed value",
        "observed",
        "observation",
        "observations",
        "value obtained",
        "obtained",
        "measured value",
        "actual",
        "actual value",
        "found",
        "finding",
        "findings",
    ),
    fallbacks=("value", "reading"),
)
UNIT = Field(
    "unit", "Parameter unit", "text", ("units", "uom", "unit of measurement"), role="detail"
)
CERTIFICATE_COLUMNS = (PARAMETER, RESULT, UNIT)
_CONDITIONS = Field(
    "conditions",
    "it is about the test, and not the goods",
    "text",
    (
        "temperature",
        "temp",
        "room temperature",
        "humidity",
        "relative humidity",
        "RH",
        "operator",
        "analyst",
        "tested by",
        "instrument",
        "sample weight",
        "sample quantity",
        "sample size",
        "status",
        "verdict",
        "conformity",
        "pass/fail",
    ),
    role="aside",
)


def parameter_field(parameter: Parameter, commodity: str = "") -> Field:
    name = parameter.name
    label = parameter.label
    aliases = (*parameter.aliases, *other_headings(commodity, name))
    if isinstance(parameter, NumberParameter):
        return Field(
            name, label, "decimal", aliases, units=(parameter.unit, *parameter.other_units)
        )
    return Field(name, label, "text", aliases, choices=parameter.choices)


def _fact_field(fact: GateFact) -> Field:
    return Field(fact.name, fact.label, "integer" if fact.kind == "count" else "text", fact.aliases)


def file_fields(spec: Specification) -> list[Field]:
    """The specification's fields come first, so its names win over the general ones."""
    own = [parameter_field(parameter, spec.commodity) for parameter in spec.parameters]
    own += map(_fact_field, spec.gate_facts)
    bale = [BALE] if spec.sampling.rows == "many" else []
    taken = {field.name for field in own}
    general = [*bale, NET_WEIGHT, *DETAILS, COMMODITY, *CERTIFICATE_COLUMNS]
    return [SAMPLE, *own, *(field for field in general if field.name not in taken)]


def asides(spec: Specification) -> list[Field]:
    unused = Field(
        "ungraded",
        "the contract does not grade it",
        "text",
        not_graded(spec.commodity),
        role="aside",
    )
    return [unused, _CONDITIONS]


def lab_fields(spec: Specification) -> list[tuple[str, str]]:
    return [(field.name, field.label) for field in file_fields(spec)]
