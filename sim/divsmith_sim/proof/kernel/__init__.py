"""All that a proof rests on. Nothing here guesses, and nothing outside can call a thing proved."""
