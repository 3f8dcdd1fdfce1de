"""One module for each suite of bench/run, with a docstring and a function `run(bench: Bench)`."""
