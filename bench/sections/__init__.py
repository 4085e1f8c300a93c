"""One module for each section of docs/results.md.

The first line of a module's docstring is the heading, and `report()` returns the Markdown below it.
A module may also have `other_files()`, which maps a path to new content: the results table of a
Markdown page, or the whole text of any other file.
"""
