"""The /v1 operations, in one table for the server, the spec and the CLI; and the one way to run them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from service.operations.batch import batch
from service.operations.decompose import decompose
from service.operations.explain import explain
from service.operations.importing import import_tables
from service.operations.solve import solve
from service.operations.verify import verify
from service.runtime import logs
from service.runtime.errors import ApiError
from service.runtime.work import Work
from service.schemas.answers import Answer, Verification
from service.schemas.explain import ExplainRequest, Explanation
from service.schemas.instances import PairingInstance, ProfessorCourseInstance, WorkerTaskInstance
from service.schemas.requests import (
    AnyInstance,
    BatchAnswer,
    BatchRequest,
    DecomposeRequest,
    Decomposition,
    VerifyRequest,
)
from service.schemas.tables import Imported
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import StoppedError


class Operation(NamedTuple):
    name: str  # the route, less "/v1/"
    summary: str
    run: Callable[[Work], bytes]
    request: Any  # None if it takes no JSON
    answer: Any

    @property
    def path(self) -> str:
        return f"/v1/{self.name}"


OPERATIONS = {
    operation.name: operation
    for operation in (
        Operation("solve", "Solve an instance of any kind", solve, AnyInstance, Answer),
        Operation(
            "solve/worker-task",
            "Assign workers to tasks",
            partial(solve, kind="worker-task"),
            WorkerTaskInstance,
            Answer,
        ),
        Operation(
            "solve/professor-course",
            "Assign professors to courses",
            partial(solve, kind="professor-course"),
            ProfessorCourseInstance,
            Answer,
        ),
        Operation(
            "solve/pairing", "Pair the members of one pool", partial(solve, kind="pairing"), PairingInstance, Answer
        ),
        Operation("import", "Turn spreadsheets into an instance", import_tables, None, Imported),
        Operation("verify", "Check an answer against its instance", verify, VerifyRequest, Verification),
        Operation("explain", "Ask why, and what if", explain, ExplainRequest, Explanation),
        Operation("batch", "Solve many instances", batch, BatchRequest, BatchAnswer),
        Operation(
            "decompose", "Write a matrix as a lottery over permutations", decompose, DecomposeRequest, Decomposition
        ),
    )
}


def perform(operation: Operation, work: Work) -> bytes | ApiError:
    """Never raises. An error comes back without its traceback, which would keep the request's arrays alive."""
    try:
        with CORES.occupied():
            work.clock.stop.check()
            return operation.run(work)
    except ApiError as error:
        return error.under()
    except StoppedError:
        return work.clock.out_of_time()
    except MemoryError:
        return ApiError(503, "out_of_memory", "The server ran out of memory. Send the request again, or a smaller one.")
    except Exception as error:
        logs.log("error", "crash", request_id=work.request_id, **logs.failure(error))
        return ApiError(500, "internal_error", "The server failed on this request. Please report this bug.")
