"""The shape of every request and answer: what validates the one and documents both."""
