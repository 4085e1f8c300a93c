"""The mathematics of division by a constant, with no hardware in it."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from divsmith_host.recipes.sheet import find_recipes

__all__ = ["find_recipes"]


def __getattr__(name: str) -> Any:
    """Its text and its C are made by `divsmith_host`, which imports this package."""
    if name != "find_recipes":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from divsmith_host.recipes.sheet import find_recipes

    return find_recipes
