"""From the bytes of a body to a document whose bulk arrays are already in NumPy."""
