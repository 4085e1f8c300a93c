"""The contract file: the description of a divider as TOML, which the user can read and keep.

ports      the text of a pin and of a tie, which `--port` and `--tie` share
keys       the keys of each table, taken from the fields of the description
writing    from a description to the text
reading    from the text to a description
checks     whether a description fits the module, and itself
"""

from .reading import read_contract
from .writing import contract_text

__all__ = ["contract_text", "read_contract"]
