"""Ready assignments for a course of twelve weeks, each of about an hour's work."""

import re
from dataclasses import dataclass

_SYLLABUS = {
    "Harmonic motion": "shm-motion static-deflection spring-mass floating-body",
    "Stiffness and energy methods": "spring-network heavy-spring rolling-disc drum-hoist lever",
    "Damping": "damped-decay decay-trace buffer-stop coulomb-decay",
    "Harmonic forcing": "harmonic-response measured-resonance rotating-unbalance beats",
    "Isolation and instruments": "isolation base-excitation vibrometer isolator-open-design",
    "Transient and periodic forces": "impulse-response pulse-response drop-test periodic-force",
    "Whirling and balancing": "whirl-amplitude whirl-range single-plane-balance machine-spectrum",
    "Torsional vibration": "torsion-pendulum two-rotor three-rotor",
    "Two degrees of freedom": "given-equations two-mass-chain cart-pendulum",
    "Forced coupled systems and absorbers": "two-mass-forced absorber-design pendulum-absorber",
    "Many degrees of freedom": "mass-network shear-building holzer",
    "Continuous systems": "taut-string uniform-beam assumed-shape bar-elements",
}


@dataclass(frozen=True)
class Week:
    name: str
    title: str
    problems: tuple[str, ...]

    @property
    def entries(self) -> str:
        return "".join(f'[[problem]]\nid = "{id}"\npoints = 10\n\n' for id in self.problems)

    @property
    def text(self) -> str:
        """An assignment file."""
        return f'title = "{self.title}"\nmodelling = true\n\n{self.entries}'


def ready_weeks() -> list[Week]:
    return [
        Week(f"week-{number:02}", f"Week {number}: {title}", tuple(ids.split()))
        for number, (title, ids) in enumerate(_SYLLABUS.items(), 1)
    ]


def in_starter(week: Week, starter: str) -> str:
    """The commented starter file, with this week's title and problems in place of its own."""
    titled = re.sub(r"(?m)^title = .*", f'title = "{week.title}"', starter)
    return re.sub(r"(?ms)^\[\[problem\]\].*?(?=^# A problem of your own)", week.entries, titled)
