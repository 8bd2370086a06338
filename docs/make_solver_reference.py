"""Write docs/solver.md from the solver's docstrings: python docs/make_solver_reference.py"""

import ast
from pathlib import Path

DOCS = Path(__file__).resolve().parent
SOLVER = DOCS.parent / "eigensheet" / "solver"

# The order of a course. A module that is not named here follows, alphabetically.
ORDER = [
    *(
        "oscillator",
        "equivalent",
        "networks",
        "sections",
        "beams",
        "dissipation",
        "forced",
        "transients",
        "responses",
    ),
    *("instruments", "measurement", "signals", "spectra", "whirling", "rotating"),
    *("torsion", "trains", "systems", "two_dof", "absorbers"),
    *("three_dof", "modal", "estimates", "iteration", "holzer"),
    *("coupled", "continuous", "nonlinear"),
]

INTRODUCTION = """\
<!-- Written by docs/make_solver_reference.py. Edit the docstrings, then run it again. -->

# The solver

`eigensheet.solver` holds the theory behind every problem, and can be used by itself. Each step
that a student takes by hand is a function, and other functions solve a whole system at once.

```python
>>> from eigensheet.solver import beams, modal, oscillator, sections, systems
>>> rigidity = beams.flexural_rigidity(200e9, sections.round_second_moment(0.02))
>>> stiffness = beams.midspan_stiffness(beams.Support.SIMPLY_SUPPORTED, 0.8, rigidity)
>>> sag = oscillator.static_deflection(12, stiffness)
>>> round(oscillator.frequency_from_sag(sag), 1)
110.8
>>> wagons = systems.free_chain([20e3, 20e3, 20e3], [4e6, 4e6])
>>> [round(frequency, 2) for frequency in modal.modes(wagons).frequencies]
[0.0, 14.14, 24.49]

```

- Numbers are coherent SI. Every frequency and shaft speed is in rad/s, and every angle in rad.
- `GRAVITY` is 9.81 m/s². A function that uses it takes `gravity` as its last parameter.
- Impossible input raises `ValueError`, which gives the cause.
- Results are floats, tuples and frozen dataclasses.
- NumPy and SciPy are loaded only when `modal` or `trains` solves an eigenproblem.
- Outside `nonlinear` and dry friction, the models are linear, with small motions.
  Shear deformation and gyroscopic effects are left out.
"""


def summary(node: ast.Module | ast.FunctionDef | ast.ClassDef) -> str:
    """The docstring without its examples."""
    return (ast.get_docstring(node) or "").split(">>>")[0].strip()


def row(name: str, node: ast.FunctionDef | ast.ClassDef) -> str:
    text = " ".join(summary(node).split()).replace("|", r"\|")
    return f"| `{name}` | {text} |"


def signature(function: ast.FunctionDef) -> str:
    if "property" in map(ast.unparse, function.decorator_list):
        return function.name
    names = [argument.arg for argument in function.args.args if argument.arg != "self"]
    for place, default in enumerate(function.args.defaults, -len(function.args.defaults)):
        names[place] += f"={ast.unparse(default)}"
    return f"{function.name}({', '.join(names)})"


def class_rows(node: ast.ClassDef) -> list[str]:
    fields = [ast.unparse(item.target) for item in node.body if isinstance(item, ast.AnnAssign)]
    members = [ast.unparse(item.targets[0]) for item in node.body if isinstance(item, ast.Assign)]
    inherited = [f"*{ast.unparse(base)}" for base in node.bases]
    name = f": {', '.join(members)}" if members else f"({', '.join(inherited + fields)})"
    methods = [item for item in node.body if isinstance(item, ast.FunctionDef)]
    return [row(node.name + name, node)] + [
        row(f"{node.name}.{signature(method)}", method)
        for method in methods
        if not method.name.startswith("_")
    ]


def section(name: str, module: ast.Module) -> str:
    lines = [f"## {name}", "", summary(module), "", "| Name | Meaning |", "|---|---|"]
    for node in module.body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            lines.append(row(signature(node), node))
        elif isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            lines += class_rows(node)
    return "\n".join(lines) + "\n"


def reference() -> str:
    others = sorted({path.stem for path in SOLVER.glob("[!_]*.py")} - set(ORDER))
    modules = {
        name: ast.parse((SOLVER / f"{name}.py").read_text(encoding="utf-8"))
        for name in ORDER + others
    }
    contents = "| Module | Subject |\n|---|---|\n" + "".join(
        f"| [{name}](#{name}) | {summary(module).splitlines()[0]} |\n"
        for name, module in modules.items()
    )
    return "\n".join([INTRODUCTION, contents, *(section(*item) for item in modules.items())])


if __name__ == "__main__":
    (DOCS / "solver.md").write_text(reference(), encoding="utf-8", newline="\n")
