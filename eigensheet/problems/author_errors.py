"""Turn an exception in an author's code into a message with their file and line."""

from dataclasses import dataclass
from pathlib import Path

from eigensheet.errors import InputError, ProblemError


def place_in(source: Path, error: BaseException) -> str:
    """The last line of this file that an error passed through."""
    place, frame = str(source), error.__traceback__
    while frame:
        if frame.tb_frame.f_code.co_filename == str(source):
            place = f"{source}, line {frame.tb_lineno}"
        frame = frame.tb_next
    return place


def fault_in(source: Path, error: BaseException) -> ProblemError:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return ProblemError(f"{place_in(source, error)}: {cause}")


@dataclass(frozen=True)
class Blame:
    """A context in which any unexpected exception is a fault of this problem file."""

    source: Path

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, Exception) and not isinstance(error, InputError):
            raise fault_in(self.source, error) from error
