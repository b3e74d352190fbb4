"""What every compiled function needs: compiling, cores, the stop flag, array types, sorting and a heap."""
