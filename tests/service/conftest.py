import pytest

from service.operations.warmup import WarmUp
from solvers.kernels.cores import available
from tests.service.support import running_server


@pytest.fixture(scope="session")
def compiled():
    WarmUp(available()).run()


@pytest.fixture(scope="session")
def server():
    """One real server with the default settings, for the tests that leave it as they found it."""
    with running_server() as running:
        yield running
