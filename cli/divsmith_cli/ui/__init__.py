"""The page that `divsmith ui` serves, and that `make site` builds as static files.

`form`, `answers` and `commands` hold all that the page knows. `server` and `site` are the two
ways to run them. `page/` only draws what they return.
"""
