"""The theory of a first course in mechanical vibrations, as plain functions.

Numbers are coherent SI: every frequency and shaft speed is in rad/s and every angle in rad.
Impossible input raises `ValueError`. Import the modules by name; only modal analysis loads
NumPy and SciPy, and only when it is called.

>>> from eigensheet.solver import beams, oscillator
>>> stiffness = beams.midspan_stiffness(beams.Support.SIMPLY_SUPPORTED, length=4, rigidity=144e3)
>>> oscillator.natural_frequency(mass=30, stiffness=stiffness)
60.0
"""

GRAVITY = 9.81
