"""Find each division in your design, and show the dividers that can replace it.

It lists every /, %, mod and rem that becomes hardware, every lpm_divide, and the AMD Divider
Generator in each .xci file. With --target or --mhz it also measures them, which takes longer. It
never changes your files.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from divsmith import UsageError
from divsmith.design import TARGETS
from divsmith.integration import LANGUAGES

from ..options import add_json_option, show
from ..sources import add_source_options, source_options

EXAMPLES = [
    "divsmith scan rtl/*.v  # list the divisions, with their true widths",
    "divsmith scan display.vhd --target ecp5 --mhz 100  # which of them miss the clock?",
    "divsmith scan top.v div_gen_0.xci --write open_cores  # replace the vendor's cores",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--target", choices=TARGETS, help="measure on this family (default with --mhz: ice40)")
    add("--mhz", type=float, metavar="F", help="measure, and compare with this clock frequency")
    add("--no-measure", action="store_true", help="use --target and --mhz only in the commands")
    add("--write", type=Path, metavar="FOLDER", help="write a replacement for each vendor core")
    add("--language", choices=LANGUAGES, help="for --write (default: that of your sources)")
    add_json_option(parser)
    add_source_options(parser)


def run(arguments: Namespace) -> int:
    from divsmith_synth import scan

    if arguments.language and not arguments.write:
        raise UsageError("--language needs --write FOLDER")
    wants_figures = arguments.target is not None or arguments.mhz is not None
    result = scan(
        **source_options(arguments),
        target=arguments.target or "ice40",
        mhz=arguments.mhz,
        measure=wants_figures and not arguments.no_measure,
        write=arguments.write,
        language=arguments.language,
    )
    return show(arguments, result.to_json(), result)
