"""Finds the classes that a folder defines, so that adding one takes a single new file."""

import importlib
import inspect
import pkgutil
from types import ModuleType
from typing import Any


def subclasses_in(package: ModuleType, base: type) -> list[Any]:
    """The concrete subclasses of `base` in the package's modules."""
    names = [module.name for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")]
    members = [each for name in names for each in vars(importlib.import_module(name)).values()]
    classes = dict.fromkeys(each for each in members if inspect.isclass(each) and issubclass(each, base))
    return [each for each in classes if not inspect.isabstract(each)]
