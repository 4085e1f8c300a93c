"""The flow of `--target asic`: Yosys maps to a Liberty library, and OpenSTA times the result."""
