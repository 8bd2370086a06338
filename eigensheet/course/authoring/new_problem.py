"""Start an instructor's own problem from one that works."""

import re
from pathlib import Path

from eigensheet.errors import InputError

STARTER = Path(__file__).parents[2] / "templates" / "starter"


def start_problem(name: str, folder: Path) -> list[Path]:
    """Write NAME.py and NAME.md.j2 into the folder. Nothing is overwritten."""
    stem = name.removesuffix(".py")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,60}", stem):
        raise InputError(
            f"'{name}' cannot name a problem. Use letters, digits, - and _, as in engine_mount."
        )
    files = {folder / f"{stem}.py": "problem.py.txt", folder / f"{stem}.md.j2": "problem.md.j2"}
    for path in files:
        if path.exists():
            raise InputError(f"{path} already exists. Choose another name, or move it.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, source in files.items():
        text = (STARTER / source).read_text(encoding="utf-8")
        text = text.replace("my-problem", stem.replace("_", "-").lower())
        path.write_text(text.replace("my_problem", stem), encoding="utf-8")
    return list(files)
