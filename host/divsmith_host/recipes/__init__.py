"""Division by a constant for software: `divsmith.recipes` judged, and shown as text or as C."""
