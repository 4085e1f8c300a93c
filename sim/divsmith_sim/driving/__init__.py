"""The testbench: drives any described divider in a simulator, and checks every cycle.

simulation    `simulate`, for a `Design`
harness       a compiled module, for many short runs from power-up
plan          which operations, pauses and resets a test has
driver        drives valid, ready and reset; `script` records and replays what it does
scoreboard    checks the outputs against `expected`, which asks the golden model
adapters/     make any ports and any handshake look like a valid/ready stream
"""
