"""A setting of a version or, where it gives none, the one shipped for its commodity."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from ncdex_delivery.contracts.rules.rule import Rule
from ncdex_delivery.contracts.rules.specification import Specification


@cache
def _shipped() -> dict[str, dict[str, Any]]:
    shipped = files("ncdex_delivery.contracts").joinpath("addenda.toml")
    return tomllib.loads(shipped.read_text(encoding="utf-8"))


def setting(spec: Specification, section: Rule, name: str) -> Any:
    own = getattr(section, name)
    return _shipped().get(spec.commodity, {}).get(name) if own is None else own
