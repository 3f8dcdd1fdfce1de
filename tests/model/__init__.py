"""The property test: random histories, random queries, and an oracle that shares no code with the
product. The oracle knows the language's definition and plain sets of triples for each version."""
