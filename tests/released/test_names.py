"""The names that a program written against release 1.0.0 may use."""

import importlib

import numpy as np
import prometheus_client
import pytest

from service.runtime.settings import Settings

IMPORTS = {
    "solvers.library": "Result assign match",
    "solvers.problem": "ABSENT COST_BUDGET LARGEST_COUNT NO_GROUPS UNLIMITED Costs Groups Problem Size",
    "solvers.solving": "solve",
    "solvers.routing": "choose",
    "solvers.objective": "Objective",
    "solvers.decimals": "Decimals",
    "solvers.stopping": "Stop StoppedError",
    "solvers.solution": "Plan Prices Solution",
    "solvers.checker.verdict": "check",
    "service.cli": "main",
    "service.settings": "Settings",
    "service.web.app": "create_app",
}
SETTINGS = """host port workers threads api_keys log_level default_time_limit max_time_limit stall_timeout
    transfer_timeout drain_delay max_body_bytes max_answer_bytes max_pairs max_members max_batch_items max_nesting
    max_queue max_queue_bytes max_memory_bytes"""
METRICS = """requests request_seconds solves phase_seconds instance_pairs instance_members failed_checks in_flight
    queued memory_reserved_bytes memory_budget_bytes"""


@pytest.mark.parametrize("path", IMPORTS)
def test_an_import_path_works(path):
    assert set(IMPORTS[path].split()) <= set(vars(importlib.import_module(path)))


def test_a_result_has_its_seven_fields():
    from solvers.library import Result

    fields = "workers tasks objective proved algorithm size_prices objective_prices"
    assert Result._fields == tuple(fields.split())


def test_a_problem_built_by_hand_is_solved():
    from solvers.checker.verdict import check
    from solvers.decimals import Decimals
    from solvers.objective import Objective
    from solvers.problem import Problem
    from solvers.routing import choose
    from solvers.solving import solve
    from solvers.stopping import Stop

    first, task = np.array([0, 2, 4], np.int32), np.array([0, 1, 0, 1], np.int32)
    problem = Problem(2, 2, first, task, np.zeros(4, np.int64), np.array([2, 1, 1, 1]))
    objective = Objective(Decimals(np.array([1, 2, 5, 9])))
    algorithm, solution = solve(problem, objective, choose(problem, objective), Stop())
    verdict = check(problem, objective, solution, Stop())
    assert (algorithm, verdict.cost, verdict.proved) == ("flow", 3, True)


def test_the_settings_remain():
    assert set(SETTINGS.split()) <= set(Settings.model_fields)


def test_the_metrics_remain():
    importlib.import_module("service.web.app")
    names = {family.name for family in prometheus_client.REGISTRY.collect()}
    assert {f"matchproof_{name}" for name in METRICS.split()} <= names
