"""HTTP and words: everything between the bytes of a request and the arrays of `solvers`."""
