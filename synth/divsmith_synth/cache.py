"""Caches the results of the tools, under a hash of all their inputs."""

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
"""Increase it when a change of code gives another result for the same inputs."""


def cached(inputs: object, compute: Callable[[], Any], *, refresh: bool = False) -> Any:
    """The result of `compute`. It and `inputs` must be JSON data. A failure is never cached."""
    key = hashlib.sha256(json.dumps([VERSION, inputs]).encode()).hexdigest()
    path = cache_folder("synth") / f"{key}.json.gz"
    if not refresh:
        try:  # a damaged file fails gzip's checksum, and is computed again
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
        instead_of(path.parent)  # warns once that the cache is not writable
    return value
