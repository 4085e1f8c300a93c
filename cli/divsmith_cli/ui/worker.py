"""A process that answers questions, one line each. The server can kill it if it is too slow."""

import json
import sys

from .answers import answer

if __name__ == "__main__":
    for line in sys.stdin:
        question, state = json.loads(line)
        print(answer(question, json.dumps(state)), flush=True)
