import io

import numpy as np
import pyarrow as pa

from service.operations.catalogue import OPERATIONS
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.runtime.work import Work
from tests.service.support import DEFAULTS, loads


def post(body, route="solve", settings=None, **query):
    """The answer, or the problem document."""
    with Work(Settings(**settings) if settings else DEFAULTS) as work:
        work.body, work.query = bytearray(body), query
        try:
            return loads(OPERATIONS[route].run(work))
        except ApiError as error:
            return error.document()


def npy(array, **options):
    file = io.BytesIO()
    np.lib.format.write_array(file, np.asanyarray(array), **options)
    return file.getvalue()


def arrow(columns, metadata=None, rows=None, new=pa.ipc.new_stream, **options):
    table, file = columns if isinstance(columns, pa.Table) else pa.table(columns, metadata=metadata), io.BytesIO()
    with new(file, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, rows)
    return file.getvalue()


def damaged(body, rng):
    """With a few bytes or words changed, or a piece cut out."""
    body = bytearray(body)
    for _ in range(rng.integers(1, 4)):
        at, kind = int(rng.integers(6, len(body))), rng.integers(8)
        if kind == 0:
            del body[at : at + int(rng.integers(1, 9))]
        elif kind < 3:
            body[at // 4 * 4 : at // 4 * 4 + 4] = int(rng.choice([0, 1, 2**31 - 1, 2**31, 2**32 - 1])).to_bytes(
                4, "little"
            )
        else:
            body[at] = rng.integers(256) if kind < 6 else body[at] ^ 1 << int(rng.integers(8))
    return body
