"""The critical speed of a shaft with several discs, by Rayleigh's method."""

from eigensheet.figures import Figure, Mode
from eigensheet.problems import Problem, Quantity, Write
from eigensheet.problems.bank._sections import Numbers
from eigensheet.problems.bank.beams import _shaft
from eigensheet.solver import beams, estimates, oscillator

problem = Problem(
    "rayleigh-shaft",
    "Critical speed by Rayleigh’s method",
    topic="beams",
    level="advanced",
    minutes=25,
    keywords=["Rayleigh", "energy method", "upper bound"],
)
_shaft.loaded_shaft(problem)


@problem.step("mm")
def shares(length: float, rigidity: float, weights: Numbers, positions: Numbers) -> Numbers:
    """The deflection at each load from each load"""
    # What each weight adds to the deflection at the first disc, then at the second, and so on.
    return tuple(
        weight * beams.influence(_shaft.SUPPORT, length, rigidity, position, at)
        for at in positions
        for weight, position in zip(weights, positions, strict=True)
    )


@problem.parts("mm")
def deflection(shares: Numbers, positions: Numbers) -> Numbers:
    """The deflection at each load, with all of them acting"""
    count = len(positions)
    return tuple(sum(shares[start : start + count]) for start in range(0, len(shares), count))


@problem.step("N*m")
def first_terms(weights: Numbers, deflection: Numbers) -> Numbers:
    """The products Wy"""
    return estimates.rayleigh_from_sags(weights, deflection).first_moments


@problem.step("N*m^2")
def second_terms(weights: Numbers, deflection: Numbers) -> Numbers:
    """The products Wy²"""
    return estimates.rayleigh_from_sags(weights, deflection).second_moments


@problem.step("N*m")
def first_sum(first_terms: Numbers) -> float:
    """The sum ΣWy"""
    return sum(first_terms)


@problem.step("N*m^2")
def second_sum(second_terms: Numbers) -> float:
    """The sum ΣWy²"""
    return sum(second_terms)


@problem.table(
    weight=("$W$", "N"), sag=("$y$", "mm"), first=("$Wy$", "N*m"), second=("$Wy^2$", "N*m^2")
)
def table(write: Write, weights: Numbers, deflection: Numbers) -> None:
    first = second = 0.0
    for number, (weight, sag) in enumerate(zip(weights, deflection, strict=True), 1):
        row = f"Disc {number}"
        weight, sag = write(row, "weight", weight), write(row, "sag", sag)
        moment = write(row, "first", weight * sag)
        first, second = first + moment, second + write(row, "second", moment * sag)
    write("Sum", "first", first)
    write("Sum", "second", second)


@problem.part("rpm")
def frequency(first_sum: float, second_sum: float, gravity: float) -> float:
    """The natural frequency"""
    return oscillator.frequency_from_sag(second_sum / first_sum, gravity)


@problem.mistake(
    deflection,
    "Rayleigh's curve is the one under all the discs together: check which loads you included.",
    once=True,
)
def dunkerley_deflections(shares: Numbers, positions: Numbers) -> Numbers | None:
    return shares[:: len(positions) + 1] if len(positions) > 1 else None


@problem.mistake(frequency, "Deflections are simply added only in Dunkerley's method.")
def deflections_added(deflection: Numbers, gravity: float) -> float | None:
    return estimates.dunkerley_from_sags(deflection, gravity) if len(deflection) > 1 else None


@problem.step("rpm")
def lower_bound(masses: Numbers, length: float, rigidity: float, positions: Numbers) -> float:
    flexibility = beams.flexibility_matrix(_shaft.SUPPORT, length, rigidity, positions)
    return estimates.dunkerley(masses, flexibility).frequency


@problem.figure
def sag(length: Quantity, weights: Numbers, positions: Numbers) -> Figure:
    curve = Mode("static curve", _shaft.sagging(length, weights, positions))
    return _shaft.curves("The shaft's curve under all its discs.", length, positions, curve)


@problem.explanation
def why() -> list[tuple[int, str]]:
    return [
        (
            1,
            "The estimate is high, since an assumed shape acts as a stiffening constraint",
        ),
        (1, "A small error in the shape gives only a second-order error in the frequency"),
        (1, "Dunkerley's estimate gives a lower bound"),
    ]
