"""Finding a kind's own module in a package that holds one for each kind."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def module_for(package: str, kind: str) -> ModuleType | None:
    name = f"{package}.{kind.replace('-', '_')}"
    return import_module(name) if find_spec(name) else None
