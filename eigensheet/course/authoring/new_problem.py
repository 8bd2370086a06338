"""Start an instructor's own problem from one that works."""

import re
from pathlib import Path

from eigensheet.course.atomic import write_atomically
from eigensheet.errors import InputError

STARTER = Path(__file__).parents[2] / "templates" / "starter"


def start_problem(name: str, folder: Path) -> list[Path]:
    """Write NAME.md, or else NAME.py and NAME.md.j2, into the folder. Nothing is overwritten."""
    stem = re.sub(r"\.(py|md)$", "", name)
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,60}", stem):
        raise InputError(
            f"'{name}' cannot name a problem. Use letters, digits, - and _, as in engine_mount."
        )
    files = {folder / f"{stem}.py": "problem.py.txt", folder / f"{stem}.md.j2": "problem.md.j2"}
    if name.endswith(".md"):
        files = {folder / name: "problem.md"}
    for path in files:
        if path.exists():
            raise InputError(f"{path} already exists. Choose another name, or move it.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, source in files.items():
        text = (STARTER / source).read_text(encoding="utf-8")
        text = text.replace("my-problem", stem.replace("_", "-").lower())
        path.write_text(text.replace("my_problem", stem), encoding="utf-8")
    return list(files)


def with_picture(text: str, data: bytes, description: str) -> str:
    """A Markdown problem's text, with a PNG or SVG put inside it at the end of its statement."""
    from eigensheet.figures.picture import Picture
    from eigensheet.problems.markdown.text import SOLUTION

    words = re.sub(r"[\W_]+", " ", description).strip()[:200]
    heading = SOLUTION.search(text.replace("\r", " "))
    at = heading.start() if heading else len(text)
    return f"{text[:at].rstrip()}\n\n![{words}]({Picture.of(data, words).address})\n\n{text[at:]}"


def add_picture(name: str, folder: Path, picture: Path) -> Path:
    """To a Markdown problem, which is started if it is not there."""
    if not name.endswith(".md"):
        raise InputError("--picture is for a problem in Markdown, as in --problem mounts.md.")
    path = folder / name
    data = picture.read_bytes()
    if not path.exists():
        start_problem(name, folder)
    try:
        text = with_picture(path.read_text(encoding="utf-8"), data, picture.stem)
    except InputError as error:
        raise InputError(f"{picture}: {error}") from None
    write_atomically(path, text.encode())
    return path
