"""Print pip constraints that hold each dependency at the lowest version that we allow."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
extras = project["optional-dependencies"]
for line in (*project["dependencies"], *extras["postgres"], *extras.get("paper", ())):
    if found := re.match(r"([\w.-]+)(?:\[\w+\])?>=([\d.]+)", line):
        print(f"{found[1]}=={found[2]}")
