"""Five problems for R/exams, like the benchmark's in their givens, parts and figures."""

import shutil
import subprocess
from pathlib import Path

# The givens' ranges, and each part's formula.
PROBLEMS = {
    "spring": (
        {"m": (1, 20), "k": (200, 4000), "x": (5, 40), "v": (1, 9), "t": (1, 9)},
        "sqrt(k/m) 2*pi*sqrt(m/k) sqrt(x^2+v^2*m/k) x*cos(t) v*cos(t) -k*x*cos(t)/m",
    ),
    "forced": (
        {"m": (20, 90), "k": (20000, 90000), "z": (5, 30), "f": (100, 900), "w": (10, 60)},
        "w*sqrt(m/k) 1/abs(1-w^2*m/k) f/k atan(z/100) f*w/k f*z/100 m*w^2*f/k",
    ),
    "whirl": (
        {"d": (10, 30), "l": (400, 900), "m": (5, 40), "e": (1, 9), "s": (60, 140)},
        "m*l^3/d^4 sqrt(d^4/(m*l^3)) s*d^3/l s*l^2/d sqrt(s/(s+e)) sqrt(s/(s-e))",
    ),
    "rotors": (
        {"a": (2, 40), "b": (2, 40), "c": (2, 40), "p": (5, 24), "q": (5, 24), "d": (40, 120)},
        "d^2/sqrt(a*p) p*b/(a+b) d^2/sqrt(c*q) p*a/(a+b) p+q*c/(b+c)",
    ),
    "absorber": (
        {"m": (20, 200), "n": (600, 3000), "g": (10, 30), "f": (100, 900)},
        "(g/50)^2 m*(g/50)^2 m*n^2*(g/50)^2 n*(1-g/100) n/(1-g/100) f/(m*n^2)",
    ),
}
EXERCISE = r"""<<echo=FALSE, results=hide>>=
{draws}
key <- c({formulas})
@
\begin{{question}}
A machine is modelled as in the figure. Neglect friction, and the mass of its springs. {data}

<<fig=TRUE, echo=FALSE, width=5, height=1.6>>=
par(mar = rep(0, 4)); plot(c(0, 10), c(0, 3), type = "n", axes = FALSE)
lines(seq(0, 4, 0.25), 1.5 + 0.3 * (-1)^(0:16)); rect(4, 0.6, 7, 2.4, col = "grey90")
text(seq(1, 9, length.out = {count}), 2.8, c({names}))
@
\begin{{answerlist}}
{items}
\end{{answerlist}}
\end{{question}}
%% \extype{{cloze}}
%% \exsolution{{\Sexpr{{paste(signif(key, 4), collapse = "|")}}}}
%% \exclozetype{{{kinds}}}
%% \exname{{{name}}}
"""


def is_installed():
    found = shutil.which("Rscript") and shutil.which("pdflatex")
    return (
        found
        and not subprocess.run(["Rscript", "-e", "library(exams)"], capture_output=True).returncode
    )


def command(sheets):
    """Writes the exercises into the present folder. The command makes a PDF for each sheet."""
    for name, (givens, parts) in PROBLEMS.items():
        formulas = parts.split()
        text = EXERCISE.format(
            name=name,
            draws="; ".join(f"{n} <- sample({low}:{high}, 1)" for n, (low, high) in givens.items()),
            formulas=", ".join(formulas),
            data=", ".join(rf"${n} = \Sexpr{{{n}}}$" for n in givens),
            count=len(givens),
            names=", ".join(givens),
            items="\n".join(
                rf"\item Find quantity {n}. \framebox[36mm]{{\strut}}" for n in range(len(formulas))
            ),
            kinds="|".join(["num"] * len(formulas)),
        )
        Path(f"{name}.Rnw").write_text(text, encoding="utf-8")
    files = ", ".join(f'"{name}.Rnw"' for name in PROBLEMS)
    call = f'exams::exams2pdf(c({files}), n = {sheets}, dir = "r-sheets", texengine = "pdflatex")'
    return "Rscript", "-e", f"options(exams_tex = 'tools'); invisible({call})"
