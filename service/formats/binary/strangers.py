"""Files that people may take for an array's, and what to send in their place."""

import re

from service.formats.received import Received
from service.runtime.errors import ApiError
from service.runtime.work import Work

_ADVICE = {
    re.compile(rb"\x80[\x02-\x05]"): "a pickle, which is never read. Save the matrix with numpy.save.",
    re.compile(rb"PK\x03\x04.{26}[\w /-]{1,80}\.npy", re.DOTALL): "an .npz archive. Save one matrix with numpy.save.",
    re.compile(rb"PAR1\x15"): "a Parquet file. Write its table as an Arrow IPC stream.",
}


def starts_like_a_stranger(head: bytes) -> bool:
    return any(pattern.match(head) for pattern in _ADVICE)


def refuse_stranger(work: Work, kind: str | None) -> Received:
    advice = next(advice for pattern, advice in _ADVICE.items() if pattern.match(work.body))
    raise ApiError(400, "unsupported_body", f"The body is {advice}")
