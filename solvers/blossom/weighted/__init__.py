"""The cheapest pairing, by the primal-dual blossom method."""
