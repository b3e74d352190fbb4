"""Bodies that hold arrays as they lie in memory: NumPy files and Arrow streams."""
