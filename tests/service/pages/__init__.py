"""The playground and the API reference, in a real Chromium against a real server."""
