"""The trusted kernel: all the code that a proof depends on. It checks, and never guesses."""
