"""One module for each section of docs/results.md.

The first line of its docstring is the heading, and its `report()` gives the Markdown below that.
It may have an `elsewhere()`, which gives other files their tables or their whole text, by path.
"""
