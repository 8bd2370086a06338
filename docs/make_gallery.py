"""Write docs/gallery.md and its figures from the bank: python docs/make_gallery.py"""

from itertools import groupby
from pathlib import Path

from eigensheet import list_problems
from eigensheet.figures import Figure
from eigensheet.problems.loading import TOPICS, list_written_questions
from eigensheet.sheets import content
from eigensheet.sheets.markup.plain import PlainWriter
from eigensheet.sheets.model import whole_exercise

INTRODUCTION = """<!-- Written by docs/make_gallery.py. Run `make docs` after changing the bank. -->

# The problem bank

Each problem is shown as seed 1 draws it. For its working, run
`eigensheet show ID --seed 1 --solution`. An [assignment](assignment.md) refers to givens and parts
by the names listed here.
"""

WRITTEN = """## Written questions

These are answered in words, and a person marks them by a rubric. `eigensheet show ID --solution`
prints the question, its model answer and its rubric.
"""
TIED = """These problems have an optional written part, `why`, about their own system.
Set it with `parts`, and print it with `eigensheet show ID --part why --solution`.
"""


class GalleryWriter(PlainWriter):
    def __init__(self):
        super().__init__()
        self.files, self.stem = {}, ""

    def figure(self, figure: Figure):
        name = f"gallery/{self.stem}.svg"
        svg = figure.svg()
        # A white ground, for readers with a dark theme.
        self.files[name] = svg.replace("<svg ", '<svg style="background:white" ', 1) + "\n"
        return f"![{figure.description}]({name})"


def entry(problem, write):
    exercise = whole_exercise(problem.draw(1))
    write.stem = problem.id
    lines = [f"### {problem.id}", "", f"**{problem.title}.** {write(content.statement(exercise))}"]
    for question in content.questions(exercise):
        unit = f" ({question.unit})" if question.unit else ""
        prompt = " ".join(write(question.prompt).split())
        lines.append(f"- `{question.part.name}`{unit}: {prompt}")
    givens = (
        f"`{name}`" + (f" ({given.measure.si.text})" if given.measure.si.text else "")
        for name, given in problem.givens.items()
    )
    lines += ["", f"Givens: {', '.join(givens)}."]
    if problem.optional_parts:
        lines.append(f"Optional parts: {', '.join(f'`{n}`' for n in problem.optional_parts)}.")
    if problem.mistakes:
        lines.append(f"Own mistakes: {', '.join(f'`{m.rule.name}`' for m in problem.mistakes)}.")
    return "\n".join(lines).replace("\n\n\n", "\n\n")


def written_section(write):
    lines = [WRITTEN, "| Id | Topic | Title | Level | Minutes |", "|---|---|---|---|--:|"]
    for each in list_written_questions():
        lines.append(
            f"| `{each.id}` | {TOPICS[each.topic]} | {each.title} | {each.level} | {each.minutes} |"
        )
    lines += ["", TIED, "| Problem | Question |", "|---|---|"]
    for problem in list_problems():
        if "why" in problem.optional_parts:
            variant = problem.with_parts("why").draw(1)
            prompt = write(content.section(variant, "Ask", variant.parts["why"]))
            lines.append(f"| [{problem.id}](#{problem.id}) | {' '.join(prompt.split())} |")
    return "\n".join(lines)


def files():
    """The text of each file, by its path under docs/."""
    write = GalleryWriter()
    contents, sections = ["| Topic | Problems |", "|---|---|"], []
    for topic, group in groupby(list_problems(), key=lambda problem: problem.topic):
        problems = list(group)
        links = ", ".join(f"[{problem.id}](#{problem.id})" for problem in problems)
        contents.append(f"| {TOPICS[topic]} | {links} |")
        sections += [f"## {TOPICS[topic]}", *(entry(problem, write) for problem in problems)]
    contents.append("| In words | [Written questions](#written-questions) |")
    sections.append(written_section(write))
    page = "\n\n".join([INTRODUCTION.rstrip(), "\n".join(contents), *sections]) + "\n"
    return {"gallery.md": page, **write.files}


if __name__ == "__main__":
    docs = Path(__file__).parent
    (docs / "gallery").mkdir(exist_ok=True)
    for name, text in files().items():
        (docs / name).write_text(text, encoding="utf-8", newline="\n")
