"""Runs Yosys and nextpnr, and works on the netlists that pass between them."""
