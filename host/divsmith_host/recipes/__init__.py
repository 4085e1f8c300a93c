"""`divsmith recipe`: checks the formulas of `divsmith.recipes`, and writes them as text or C."""
