"""The mathematics of division by a constant: magic numbers, shift-add steps and their errors."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from divsmith_host.recipes.sheet import find_recipes

__all__ = ["find_recipes"]


def __getattr__(name: str) -> Any:
    """Import `find_recipes` on first use: it is in `divsmith_host`, which imports this package."""
    if name != "find_recipes":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from divsmith_host.recipes.sheet import find_recipes

    return find_recipes
