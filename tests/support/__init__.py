"""What the tests and benchmarks share: real stores, the binary, terms and outside data."""
