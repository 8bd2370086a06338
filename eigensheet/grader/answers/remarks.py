"""Read an answer that has words after it, such as "B, because the mount is softer"."""

from collections.abc import Collection
from dataclasses import replace

from eigensheet.grader.answers.base import AnswerType, Entry
from eigensheet.grader.answers.types import read_entry
from eigensheet.grader.marks import Policy
from eigensheet.grader.reading.remarks import RemarkedAnswer, only_repeats


def question_of(answer_type: AnswerType) -> str:
    """The part's name and label, whose words a student may repeat."""
    part, steps = answer_type.part, answer_type.variant.problem.steps
    return f"{part.name} {steps[part.step].rule.function.__doc__}"


def without_remark(
    answer_type: AnswerType,
    typed: str,
    error: RemarkedAnswer,
    policy: Policy,
    asked: Collection[str],
) -> Entry:
    """Pass over words that repeat the question, and others where nobody can be asked."""
    is_harmless = only_repeats(error.remark, question_of(answer_type))
    if not (is_harmless or policy.benefit_of_doubt):
        raise error
    entry = replace(read_entry(answer_type, error.answer, policy, asked), typed=typed)
    return entry if is_harmless else replace(entry, remark=error.remark)


def plain_words(text: str) -> str:
    return " ".join(text.casefold().replace("-", " ").replace("_", " ").split()).rstrip(".")
