import ast
import inspect
from importlib import import_module

import pytest

pytestmark = pytest.mark.upgrade
PACKAGES = ("ncdex_delivery", "assaying", "warehouses")


def declared(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                names = [part.id for part in ast.walk(target) if isinstance(part, ast.Name)]
                if names == ["__all__"]:
                    names = ast.literal_eval(node.value)
                yield from ((name, None) for name in names)


def breaks(owner, body, path):
    for name, node in declared(body):
        if name.startswith("_") or (node is None and inspect.isclass(owner)):
            continue
        now = getattr(owner, name, breaks)
        if now is breaks:
            yield f"{path}.{name} is gone"
        elif isinstance(node, ast.ClassDef) and name != "Meta":
            yield from breaks(now, node.body, f"{path}.{name}")
        elif isinstance(node, ast.FunctionDef) and inspect.isfunction(now):
            given = [argument.arg for argument in node.args.args]
            needed = given[: len(given) - len(node.args.defaults)]
            keywords = [argument.arg for argument in node.args.kwonlyargs]
            try:
                inspect.signature(now).bind(*needed, **dict.fromkeys(keywords))
                inspect.signature(now).bind(**dict.fromkeys(given + keywords))
            except TypeError as error:
                yield f"{path}.{name}: {error}"


def test_every_released_name_can_still_be_imported_and_called(released_code):
    found, files = [], [f for name in PACKAGES for f in (released_code / name).rglob("*.py")]
    for file in files:
        parts = file.relative_to(released_code).with_suffix("").parts
        if parts[-1] not in ("__main__", "wsgi") and "migrations" not in parts:
            module = ".".join(parts).removesuffix(".__init__")
            found += breaks(import_module(module), ast.parse(file.read_text()).body, module)
    assert len(files) > 200
    assert found == []
