"""What the whole solver promises: plain refusals, light imports and a working reference."""

import doctest
import importlib
import inspect
import math
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from eigensheet import solver
from eigensheet.solver import (
    absorbers,
    beams,
    equivalent,
    forced,
    holzer,
    iteration,
    modal,
    oscillator,
    sections,
    systems,
    torsion,
    trains,
    two_dof,
    whirling,
)

MODULES = [f"{solver.__name__}.{module.name}" for module in pkgutil.iter_modules(solver.__path__)]
FUNCTIONS = [
    function
    for module in MODULES
    for name, function in inspect.getmembers(importlib.import_module(module), inspect.isfunction)
    if function.__module__ == module and "._" not in f"{module}.{name}"
]
UNIT = systems.diagonal([1, 1])


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (oscillator.natural_frequency, (0, 10), "mass must be greater than zero"),
        (oscillator.frequency_from_sag, (math.nan,), "static deflection"),
        (oscillator.logarithmic_decrement, (1.2,), "does not oscillate"),
        (equivalent.wheel_inertia, (0.2, 0.3, 50), "cannot swing faster"),
        (sections.round_area, (0.02, 0.03), "does not fit"),
        (beams.stiffness, ("fixed", 2, 1e4, 2), "stands on a support"),
        (beams.stiffness, ("fixed", 2, 1e4, 3), "between 0 and the length"),
        (beams.stiffness, ("hinged", 2, 1e4, 1), "not a valid Support"),
        (forced.magnification, (1, 0), "no steady state"),
        (forced.half_power_frequencies, (10, 0.5), "too low"),
        (whirling.band_high, (100, 1e-3, 1e-3), "no upper edge"),
        (torsion.two_rotor_node, ([1, 2, 3], 1), "expected 2 inertias"),
        (trains.modes, ([trains.Rotor(1), trains.Shaft(1, 0.1)], 80e9), "rotor at each end"),
        (absorbers.worst_response, (1, 1, 1, 1, 1, 5, 4), "runs upwards"),
        (systems.network, ([1], [(0, 1, 5)]), "does not exist"),
        (two_dof.frequencies, (systems.System(UNIT, ((1, 2), (2, 1))),), "unstable"),
        (modal.modes, (systems.System(UNIT, ((1, 2), (2, 1))),), "unstable"),
        (modal.modes, (systems.System(UNIT, ((2, 1), (0, 2))),), "symmetric"),
        (modal.modes, (systems.System(UNIT, ((math.nan, 0), (0, 1))),), "finite"),
        (modal.modes, (systems.System(((1, 0), (0, 0)), UNIT),), "positive definite"),
        (iteration.matrix_iteration, ([1, 1], UNIT, 3), "modes 1 to 2"),
        (holzer.table, ([1, 1, 1], [1], 1), "expected 3 stiffnesses"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)


def test_scalar_functions_answer_a_wrong_value_with_a_real_number_or_a_refusal():
    """Follow-through marking passes in whatever a student wrote."""
    for function in FUNCTIONS:
        parameters = inspect.signature(function).parameters.values()
        if any(parameter.annotation is not float for parameter in parameters):
            continue
        names = [parameter.name for parameter in parameters]
        returned = str(inspect.signature(function).return_annotation)
        is_complex = "complex" in returned or "Response" in returned  # by design
        for name in set(names) - {"gravity"}:
            for wrong in (-3.0, -1.0, 0.0, 1.0, 40.0):
                try:
                    result = function(**dict.fromkeys(names, 0.3) | {name: wrong})
                except ValueError as error:
                    assert "math domain" not in str(error), (function, name, wrong)
                else:
                    assert is_complex or "j)" not in repr(result), (function, name, wrong)
                    assert not isinstance(result, float) or not math.isnan(result)


def test_every_function_is_documented_and_takes_gravity_last():
    for function in FUNCTIONS:
        assert function.__doc__, function
        assert "gravity" not in list(inspect.signature(function).parameters)[:-1], function


def test_importing_the_solver_loads_neither_numpy_nor_scipy():
    script = f"import sys, {', '.join(MODULES)}; print({{'numpy', 'scipy'}} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert run.stdout.strip() == b"set()"


def test_the_example_in_the_reference_runs():
    page = Path(__file__).parents[2] / "docs" / "solver.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed
