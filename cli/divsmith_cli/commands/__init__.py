"""One module for each subcommand. Each module has:

- a docstring, whose first line is the summary in `divsmith --help`;
- `EXAMPLES`, two or three whole command lines for `--help`, each with an optional `# comment`;
- `configure(parser)`, which adds the options;
- `run(arguments)`, which returns the exit status.

A module imports the simulation and synthesis packages inside `run`, so that `--help` stays quick.
"""

NAMES = (
    "generate",
    "ui",
    "eval",
    "simulate",
    "prove",
    "synth",
    "compare",
    "explore",
    "recipe",
    "check",
    "scan",
    "fusesoc",
)
