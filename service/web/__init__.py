"""The HTTP server: routes, admission, logs and the life of a process."""
