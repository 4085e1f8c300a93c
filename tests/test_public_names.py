"""Every name that a release has exported can still be imported."""

from importlib import import_module
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("public_names.txt").read_text().splitlines()[1:]
NAMES = {package: names for package, *names in map(str.split, LINES)}


@pytest.mark.parametrize("package", NAMES)
def test_released_names(package):
    module = import_module(package)
    assert not [name for name in NAMES[package] if not hasattr(module, name)]
