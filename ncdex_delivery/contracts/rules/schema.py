"""The JSON Schema of a specification file, which gives editors completion."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from ncdex_delivery.contracts.rules.hints import MEANINGS, label_of
from ncdex_delivery.contracts.rules.specification import Specification


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and its figures are written as numbers."""

    schema_dialect = "http://json-schema.org/draft-07/schema#"  # the newest that TOML editors know

    def decimal_schema(self, schema: Any) -> dict[str, Any]:
        bounds = {
            "ge": "minimum",
            "gt": "exclusiveMinimum",
            "le": "maximum",
            "lt": "exclusiveMaximum",
        }
        return {"type": "number"} | {
            name: int(schema[key]) for key, name in bounds.items() if key in schema
        }

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        return {"oneOf": [self.generate_inner(each) for each in schema["choices"].values()]}


def json_schema() -> dict[str, Any]:
    """It knows each setting's name and type. Only checking a file shows that they fit together."""
    schema = Specification.model_json_schema(schema_generator=_ForToml)
    for section in (schema, *schema["$defs"].values()):
        section.pop("description", None)  # a docstring, which is for programmers
        for name, setting in section["properties"].items():
            setting["title"] = label_of(name)
            if name in MEANINGS:
                setting["description"] = MEANINGS[name]
            if pair := setting.pop("prefixItems", None):
                setting["items"] = pair[0]
            if patterned := setting.pop("patternProperties", None):
                [setting["additionalProperties"]] = patterned.values()
    return {"$schema": _ForToml.schema_dialect, **schema}
