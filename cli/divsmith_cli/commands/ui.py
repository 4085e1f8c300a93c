"""Open a page in your browser, to choose a divider, watch it work, and take its files.

The page is served to this machine only. Stop it with Ctrl-C.
"""

import threading
import webbrowser
from argparse import ArgumentParser, Namespace

from divsmith.errors import require_integer

from ..options import integer

EXAMPLES = [
    "divsmith ui",
    "divsmith ui --port 8000 --no-browser  # only print the address",
]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=integer, default=0, metavar="N", help="the port (default: a free one)")
    add("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(runs_until_stopped=True)


def run(arguments: Namespace) -> int:
    from ..ui.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        if not arguments.no_browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(require_integer("port", arguments.port, 0, 65535), announce)
    return 0
