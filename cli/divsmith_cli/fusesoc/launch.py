"""The script that FuseSoC runs. It may run in another Python, so it only calls the command."""

import shutil
import subprocess
import sys

if __name__ == "__main__":
    command = shutil.which("divsmith")
    if command is None:
        sys.exit("divsmith is not on PATH: add it, or install it")
    sys.exit(subprocess.call([command, "fusesoc", *sys.argv[1:]]))
