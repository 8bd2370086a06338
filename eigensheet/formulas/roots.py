"""Find values of some symbols at which several formulas all vanish."""

import math
from collections.abc import Mapping, Sequence

from eigensheet.formulas.tree import Node, Point, value_of

_STEPS = 40
_NUDGE = 1e-6
_CONSISTENT = 5e-4  # formulas that are right only to the first order agree no better than this


def solved(
    formulas: Sequence[Node], start: Point, spreads: Mapping[str, float]
) -> dict[str, float] | None:
    """The nearest such point by Newton's method, or None. `spreads` has each unknown's scale."""
    import numpy as np

    at, used = dict(start), [each.names() for each in formulas]
    names = [name for name in spreads if any(name in each for each in used)]
    if not names:
        return None if formulas else at
    sizes = np.zeros(len(formulas))
    for turn in range(_STEPS):
        values = [value_of(each, at) for each in formulas]
        moved = [at | {name: at[name] + _NUDGE * spreads[name]} for name in names]
        slopes = np.array(
            [
                [(value_of(each, there) - value) / _NUDGE for there in moved]
                for each, value in zip(formulas, values, strict=True)
            ]
        )
        if not np.isfinite(slopes).all() or np.abs(slopes).max() > 1e150:
            return None
        norms = np.linalg.norm(slopes, axis=1)
        sizes = sizes if sizes.all() else norms
        if not (sizes.all() and norms.all()):
            return None if any(values) else at
        step = np.linalg.lstsq(slopes / norms[:, None], np.array(values) / norms, rcond=1e-7)[0]
        longest = float(np.abs(step).max())
        step *= min(1.0, 0.4 * 1.4**turn / (longest or 1.0))  # a long first step may pass a pole
        for name, share in zip(names, step.tolist(), strict=True):
            at[name] -= share * spreads[name]
        if longest < 1e-7:
            break
    at |= {name: 0.0 for name in names if abs(at[name]) < 1e-5 * spreads[name]}
    errors = (abs(value_of(each, at)) / size for each, size in zip(formulas, sizes, strict=True))
    is_near = all(math.isfinite(at[name]) and abs(at[name]) < 1e12 for name in names)
    return at if is_near and all(error < _CONSISTENT for error in errors) else None
