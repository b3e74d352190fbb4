import subprocess
import sys

from tests.service.support import ROOT

SCRIPT = """
import sys
from numba.core.dispatcher import Dispatcher
from service.operations.warmup import WarmUp
WarmUp(1).run()
for name, module in list(sys.modules.items()):
    for each in vars(module).values() if name.startswith(("service.", "solvers.")) else ():
        if isinstance(each, Dispatcher) and each.targetoptions.get("nogil") and each.__module__ == name:
            print(name, each.__name__, len(each.signatures), len(each.stats.cache_misses))
"""


def test_a_warm_start_loads_every_kernel_once_and_compiles_none(compiled):
    lines = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert len(lines.splitlines()) > 40
    assert [line for line in lines.splitlines() if not line.endswith(" 1 0")] == []
