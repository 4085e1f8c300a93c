"""Results of the tools, kept under a hash of all that decides them."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Callable
from typing import Any

from divsmith import UsageError
from divsmith_host.cache import cache_folder, instead_of
from divsmith_host.files import replacing

VERSION = 1
"""Raise it when the same inputs come to give another entry."""


def cached(inputs: object, compute: Callable[[], Any], *, refresh: bool = False) -> Any:
    """What `compute` returns, which like `inputs` must fit JSON. A failure is never kept."""
    key = hashlib.sha256(json.dumps([VERSION, inputs]).encode()).hexdigest()
    path = cache_folder("synth") / f"{key}.json.gz"
    if not refresh:
        try:  # gzip's checksum finds any damage
            entry = json.loads(gzip.decompress(path.read_bytes()))
            if (entry["version"], entry["key"]) == (VERSION, key):
                return entry["value"]
        except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
            pass
    value = compute()
    entry = {"version": VERSION, "key": key, "value": value}
    try:
        with replacing(path) as draft:
            draft.write_bytes(gzip.compress(json.dumps(entry).encode(), compresslevel=3))
    except (OSError, UsageError):
        instead_of(path.parent)  # says so, once
    return value
