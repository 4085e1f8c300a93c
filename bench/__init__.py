"""The measurements behind docs/results.md and the README. See `python -m bench --help`."""
