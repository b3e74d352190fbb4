"""One reader for each format of file. All end in the same `Sheet`."""
