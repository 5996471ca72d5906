"""The built-in properties. To add one, add a module here that defines `PROPERTIES`."""

import importlib
import pkgutil
from functools import cache
from typing import Any

from pytest_vid2prog.judgement import Property


@cache
def properties() -> dict[str, Property[Any]]:
    modules = (importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    found = (rule for module in modules for rule in module.PROPERTIES)
    return {rule.name: rule for rule in sorted(found, key=lambda rule: rule.rank)}
