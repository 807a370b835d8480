"""Keeps every released import path working, from the one table in `names.py`."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from ncdex_delivery.moved.names import MOVED


def _method(target: str) -> Callable[..., Any]:
    return lambda *args, **kwargs: resolve_name(target)(*args, **kwargs)


class _Forwarder(Loader):
    """Loads the module, if there still is one, and then forwards the names that have left it."""

    def __init__(self, real: ModuleSpec | None) -> None:
        self.real = real

    def exec_module(self, module: ModuleType) -> None:
        moved = MOVED[module.__name__]
        if "*" in moved and len(moved) == 1:
            sys.modules[module.__name__] = import_module(moved["*"])
            return
        if self.real and self.real.loader:
            module.__spec__ = self.real
            module.__loader__ = self.real.loader
            self.real.loader.exec_module(module)
        homes = {name: home for names, home in moved.items() for name in names.split()}

        def forward(name: str) -> Any:
            home = homes.get(name) or (None if name.startswith("__") else homes.get("*"))
            if home is None:
                raise AttributeError(f"module '{module.__name__}' has no attribute '{name}'")
            return resolve_name(home) if ":" in home else getattr(import_module(home), name)

        vars(module)["__getattr__"] = forward
        for name, home in homes.items():
            owner, _, method = name.partition(".")
            if method:
                setattr(getattr(module, owner), method, _method(f"{home}:{method}"))


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        real = PathFinder.find_spec(name, path)
        spec = ModuleSpec(name, _Forwarder(real), origin=real.origin if real else None)
        if real:
            spec.has_location = True
            spec.submodule_search_locations = real.submodule_search_locations
        return spec


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
