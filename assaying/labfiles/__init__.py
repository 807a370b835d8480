"""Lab results, from whatever file the instrument or the office produced."""

from assaying.labfiles.fields import lab_fields
from assaying.labfiles.lots import LabFile, LabLot
from assaying.labfiles.reader import read_lab_file
from assaying.labfiles.template import certificate_template
from assaying.labfiles.values import parse_gate_fact, parse_reading

__all__ = [
    "LabFile",
    "LabLot",
    "certificate_template",
    "lab_fields",
    "parse_gate_fact",
    "parse_reading",
    "read_lab_file",
]
