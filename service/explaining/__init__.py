"""The questions of /v1/explain: a file for each kind, and what they share."""
