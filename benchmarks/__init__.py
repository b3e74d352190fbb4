"""matchproof beside its peers. Start with `python -m benchmarks.run --help`."""
