"""Print the folder of the FuseSoC generator, or run that generator.

Add it to a workspace with: fusesoc library add divsmith "$(divsmith fusesoc)"
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

EXAMPLES = [
    "divsmith fusesoc  # print the folder of the FuseSoC library",
    "divsmith fusesoc request.yml  # FuseSoC runs this itself, during a build",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "request",
        type=Path,
        nargs="?",
        metavar="REQUEST",
        help="the file in which FuseSoC passes the parameters of the generator",
    )


def run(arguments: Namespace) -> int:
    from ..fusesoc import LIBRARY, generate

    if arguments.request:
        generate(arguments.request)
    else:
        print(LIBRARY)
    return 0
