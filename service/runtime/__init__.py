"""Settings, errors, logs, the machine, and a request's deadline and memory."""
