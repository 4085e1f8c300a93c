"""One module or package for each way to divide. Importing it makes its `Divider` known."""

from importlib import import_module
from pkgutil import iter_modules

from ..design import divider_classes

__all__ = ["divider_classes"]

for _found in iter_modules(__path__):
    import_module(f"{__name__}.{_found.name}")
