"""Truth tables with don't-care rows, which are filled in so that the logic becomes small."""

from collections.abc import Mapping

from amaranth.hdl import Cat, Const, Value


def truth_table(rows: Mapping[int, int], address: Value, width: int, lut_inputs: int) -> Value:
    """The low `width` bits of rows[address]. An address that is not in `rows` is a don't-care."""
    columns = ({row: (entry >> bit) & 1 for row, entry in rows.items()} for bit in range(width))
    return Cat(_output_bit(column, address, lut_inputs) for column in columns)


def _output_bit(rows: Mapping[int, int], address: Value, lut_inputs: int) -> Value:
    if len(address) > lut_inputs:
        # The table is too large for one LUT, so drop an address bit that the output does not need.
        for index in range(len(address)):
            if _is_independent_of(rows, index):
                fewer_rows = {_without_bit(row, index): bit for row, bit in rows.items()}
                shorter_address = Cat(address[:index], address[index + 1 :])
                return _output_bit(fewer_rows, shorter_address, lut_inputs)
    bits = _fill_dont_cares([rows.get(row) for row in range(1 << len(address))])
    contents = sum(bit << row for row, bit in enumerate(bits))
    return Const(contents, len(bits)).bit_select(address, 1)


def _is_independent_of(rows: Mapping[int, int], index: int) -> bool:
    return all(rows.get(row ^ (1 << index), bit) == bit for row, bit in rows.items())


def _without_bit(row: int, index: int) -> int:
    above, below = row >> (index + 1), row % (1 << index)
    return (above << index) | below


def _fill_dont_cares(bits: list[int | None]) -> list[int]:
    """Make the two halves of the table equal where possible, which saves the mux between them."""
    if len(bits) == 1:
        return [bits[0] or 0]
    half = len(bits) // 2
    low, high = bits[:half], bits[half:]
    pairs = list(zip(low, high, strict=True))
    halves_conflict = any({a, b} == {0, 1} for a, b in pairs)
    if halves_conflict:
        return _fill_dont_cares(low) + _fill_dont_cares(high)
    merged = _fill_dont_cares([b if a is None else a for a, b in pairs])
    return merged + merged
