"""Splits a product into tiles of one DSP block each, so that a register can follow the blocks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Value

from ...datapath import Datapath, Named, Stage
from ...recurrence.words import resized
from ...targets import Target

_TILE_IN_LUTS = (16, 16)


class Factor(NamedTuple):
    read: Callable[[Datapath], Value]
    width: int


class Product(NamedTuple):
    """The low `width` bits of a times b."""

    result: Named
    a: Factor
    b: Factor
    width: int


def tiles(target: Target, a: int, b: int, width: int) -> list[tuple[slice, slice]]:
    """For each DSP block, its bits of a and of b. The least significant block is first."""

    def tiled(down: int, across: int) -> list[tuple[slice, slice]]:
        corners = sorted((i + j, i, j) for i in range(0, a, down) for j in range(0, b, across))
        return [
            (slice(i, min(i + down, a, width - j)), slice(j, min(j + across, b, width - i)))
            for place, i, j in corners
            if place < width
        ]

    down, across = target.dsp or _TILE_IN_LUTS
    return min(tiled(down, across), tiled(across, down), key=len)


def multiply(target: Target, name: str, note: str, *products: Product) -> list[Stage]:
    """Products in parallel: one stage of multipliers, then one per level of the adder trees."""
    grids = [tiles(target, p.a.width, p.b.width, p.width) for p in products]
    levels = [[a.start + b.start for a, b in grid] for grid in grids]  # each tile's weight

    def blocks(path: Datapath) -> None:
        for product, grid in zip(products, grids, strict=True):
            a, b = (resized(factor.read(path), factor.width) for factor in (product.a, product.b))
            for n, (down, across) in enumerate(grid):
                room = product.width - down.start - across.start
                _store(path, product, n, len(grid), (a[down] * b[across])[:room])

    def adders(levels: Sequence[list[int]], path: Datapath) -> None:
        for product, places in zip(products, levels, strict=True):
            if len(places) == 1:  # this product is complete
                continue
            pairs = range(0, len(places), 2)
            for n in pairs:
                total = path[_part(product, n)]
                if n + 1 < len(places):
                    gap = places[n + 1] - places[n]
                    upper = total[gap:] + path[_part(product, n + 1)]
                    total = Cat(resized(total, gap), upper)[: product.width - places[n]]
                _store(path, product, n // 2, len(pairs), total)

    widest = max(((a.stop - a.start, b.stop - b.start) for g in grids for a, b in g), key=min)
    stages = [Stage(name, blocks, target.multiplication(*widest), note)]
    while waiting := [(p, at) for p, at in zip(products, levels, strict=True) if len(at) > 1]:
        delay = max(target.delays.adder(p.width - min(at[1::2])) for p, at in waiting)
        stages.append(Stage(f"{name}_sum", partial(adders, levels), delay, note))
        levels = [places[::2] for places in levels]
    return stages


def _part(product: Product, index: int) -> Named:
    return Named(
        f"partial product of: {product.result.note}", name=f"{product.result.name}_part{index}"
    )


def _store(path: Datapath, product: Product, index: int, count: int, value: Value) -> None:
    if count > 1:
        path[_part(product, index)] = value
    else:
        path[product.result] = Cat(value, Const(0, product.width))[: product.width]
