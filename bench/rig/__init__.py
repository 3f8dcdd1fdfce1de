"""What the benchmark suites share: stores, timing, generated histories and the table."""
