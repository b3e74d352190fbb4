"""Branch and price, for rules that no flow can keep. It works in floating point, and the checker confirms its trees."""
