"""A seeded draw by weight. Its result is part of the API: a published lottery must replay in every release."""

import bisect
import hashlib
import itertools
import math
from collections.abc import Sequence

_DIGEST_BITS = 256


def draw(weights: Sequence[int], seed: int) -> int:
    """An index, with a chance exactly in proportion to its weight. No weight is negative, and one is positive.

    1. Divide the weights by their greatest common divisor. Let T be their sum, and b the number of bits in T - 1.
    2. Block k, from 0, is the SHA-256 digest of the ASCII text "S:K", where S and K are the seed and k in lower-case
       hexadecimal, with no prefix or padding, and with a minus sign before a negative seed.
    3. Join the next ceil(b / 256) blocks, and read their first b bits as a big-endian number. Repeat until it is
       below T. That is the ticket.
    4. The result is the first index at which the running sum of the weights exceeds the ticket.
    """
    divisor = math.gcd(*weights)
    running_sums = list(itertools.accumulate(int(weight) // divisor for weight in weights))
    return bisect.bisect_right(running_sums, _ticket(running_sums[-1], seed))


def _ticket(total: int, seed: int) -> int:
    bits = (total - 1).bit_length()
    width = math.ceil(bits / _DIGEST_BITS)
    blocks = (hashlib.sha256(f"{seed:x}:{k:x}".encode()).digest() for k in itertools.count())
    while True:
        ticket = int.from_bytes(b"".join(itertools.islice(blocks, width))) >> (width * _DIGEST_BITS - bits)
        if ticket < total:
            return ticket
