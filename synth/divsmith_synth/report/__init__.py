"""Reports of measurements, as text, CSV, SVG and HTML."""
