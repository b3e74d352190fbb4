"""Bytes to a document, and an answer to bytes. Each format has a folder."""
