"""A PP-OCR recognition model: where it comes from, and running it on this machine."""

import hashlib
import os
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image

from eigensheet.errors import InputError
from eigensheet.submissions.paper.scans import VARIABLE
from eigensheet.submissions.paper.straightening import Array

REPOSITORY = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
REVISION = "b8f84f0b80c529de40b4fbb3544b84fa7233a513"
SHA256 = {
    "inference.onnx": "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
    "inference.yml": "ab078671bb49f06228eadccd34f1bb501e157f7a047095ffb943ba81512c77d1",
}
_HEIGHT = 48  # pixels
# In a number, each of these can only be the first of them.
_ALIKE = (
    "0OoDC〇", "1lI|丨/(", "2Zz", "3", "4", "5Ss", "6bG", "7", "8", "9qg", ".·:。", ",", "-−–—一",
)  # fmt: skip


class NoModel(Exception):
    """Why a person must type from the pictures."""


def find_model() -> Path | None:
    """The one that is named, else the makers', which is fetched once. None if none is wanted."""
    named = os.environ.get(VARIABLE, "").strip()
    if named.casefold() == "none":
        return None
    if not find_spec("onnxruntime"):
        raise NoModel("To have handwriting read, install Eigensheet's extra `paper`.")
    return _named(Path(named).expanduser()) if named else _fetched()


def _named(path: Path) -> Path:
    if path.is_file():
        return path
    models = sorted(path.glob("*.onnx"))
    if len(models) > 1:  # beside a detector, say
        models = [each for each in models if "rec" in each.stem.casefold()]
    if len(models) != 1:
        raise InputError(
            f"{VARIABLE}: {path} is neither a recognition model's .onnx file, nor a folder with "
            "just one. Name the file, or set it to none."
        )
    return models[0]


def _fetched() -> Path:
    instead = f"Download {REPOSITORY} from Hugging Face, and name its folder in {VARIABLE}."
    try:
        from huggingface_hub import hf_hub_download

        paths = [Path(hf_hub_download(REPOSITORY, name, revision=REVISION)) for name in SHA256]
    except Exception:  # the client passes on those of whichever HTTP library it uses
        raise NoModel(f"The handwriting model could not be fetched. {instead}") from None
    for path in paths:
        if hashlib.sha256(path.read_bytes()).hexdigest() != SHA256[path.name]:
            raise NoModel(f"{path} is not the file that was expected, so it is not used. {instead}")
    return paths[0]


@dataclass(frozen=True)
class Line:
    """How likely each character is at each step along a line. The first is no character."""

    chances: Array
    recogniser: "Recogniser"

    def as_text(self) -> tuple[str, float]:
        text, sure = _decoded(self.chances, self.recogniser.characters)
        plain = (c if c in "²µ" else unicodedata.normalize("NFKC", c) for c in text)
        return "".join(plain).strip(), sure

    def as_number(self) -> tuple[str, float]:
        pooled = [self.chances[:, group].sum(1) for group in self.recogniser.alike]
        return _decoded(np.array(pooled).T, ["", *(each[0] for each in _ALIKE)])

    def as_letter(self, letter: str) -> float:
        """In either case."""
        cases = [self.recogniser.characters.index(each) for each in (letter, letter.swapcase())]
        return float(self.chances[:, cases].sum(1).max())


def _decoded(chances: Array, characters: list[str]) -> tuple[str, float]:
    """The likeliest text, and the chance of its least likely character."""
    text, sure = "", 1.0
    for index, run in groupby(zip(chances.argmax(1), chances, strict=True), lambda s: int(s[0])):
        likeliest = max(float(step[index]) for _, step in run)
        if characters[index].strip():
            sure = min(sure, likeliest)
        text += characters[index]
    return text, sure if text else 0.0


class Recogniser:
    def __init__(self, model: Path) -> None:
        import onnxruntime  # type: ignore[import-untyped]

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # there is a process for each core
        options.enable_mem_pattern = False  # every line has its own width
        options.add_session_config_entry("session.set_denormal_as_zero", "1")
        options.log_severity_level = 3
        try:
            self._session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
            listed = self._session.get_modelmeta().custom_metadata_map.get("character", "")
            self.characters = ["", *(listed.splitlines() or _characters_beside(model)), " "]
            count = self.look(np.zeros((8, 8)), 1, 1).chances.shape[1]
        except Exception as error:  # onnxruntime's have no common base
            cause = str(error).partition("\n")[0][:200]
            raise InputError(f"{model}: this is no PP-OCR recognition model ({cause}).") from None
        if count != len(self.characters):
            raise InputError(f"{model}: its list of characters is another model's.")
        plain = [unicodedata.normalize("NFKC", each) for each in self.characters]
        self.alike = [
            [index for index, each in enumerate(plain) if each in group]
            for group in ({"", " "}, *map(set, _ALIKE))
        ]

    def look(self, writing: Array, share: float, stretch: float) -> Line:
        """`writing` is darkness from 0 to 1, and is scaled to `share` of the line's height."""
        height = round(_HEIGHT * share)
        width = max(2, min(1500, round(writing.shape[1] * stretch * height / writing.shape[0])))
        scaled = Image.fromarray(writing.astype(np.float32)).resize((width, height))
        line, top = np.zeros((_HEIGHT, width + 24), np.float32), (_HEIGHT - height) // 2
        line[top : top + height, 12:-12] = np.clip(np.asarray(scaled), 0, 1)
        feed = {self._session.get_inputs()[0].name: np.tile(1 - 2 * line, (1, 3, 1, 1))}
        return Line(self._session.run(None, feed)[0][0], self)


def _characters_beside(model: Path) -> list[str]:
    """The makers keep them in a file of their own."""
    import yaml

    settings = yaml.safe_load(model.with_name("inference.yml").read_text(encoding="utf-8"))
    return [str(each) for each in settings["PostProcess"]["character_dict"]]


@cache
def load(model: Path) -> Recogniser:
    return Recogniser(model)
