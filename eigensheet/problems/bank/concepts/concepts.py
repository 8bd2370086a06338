"""Five multiple-choice questions on the ideas of the course, each from a different theme."""

from collections.abc import Callable
from dataclasses import replace

from eigensheet.problems import Problem, one_of
from eigensheet.problems.bank.concepts._questions import CORE, FURTHER, QUESTIONS, SHUFFLES, Posed

Words = tuple[str, ...]

problem = Problem(
    "concepts",
    "Concept questions",
    topic="concepts",
    level="introductory",
    minutes=8,
    keywords=["multiple choice", "theory"],
)
problem.given("syllabus", one_of("whole", "further"), optional=True)
problem.given("questions", one_of(*sorted(CORE)), count=5)
problem.givens["questions"] = replace(problem.givens["questions"], words=tuple(sorted(QUESTIONS)))
problem.given("shuffles", one_of(*SHUFFLES), count=5)


@problem.arrange("syllabus")
def only_when_it_is_set() -> None:
    """Otherwise only the core is asked, so that every seed keeps its questions."""


@problem.arrange("questions")
def from_the_syllabus(drawn: Words, syllabus: str | None, dice: Callable[..., int]) -> Words:
    if syllabus is None:
        return drawn
    pool = QUESTIONS if syllabus == "whole" else FURTHER
    shuffled = sorted(pool, key=lambda id: dice(10**9, id))
    return tuple({pool[id].theme: id for id in shuffled}.values())[:5]


@problem.assume("questions names the same question twice. Choose five different ones.")
def none_is_repeated(questions: Words) -> bool:
    return len(set(questions)) == len(questions)


@problem.require
def themes_differ(questions: Words) -> bool:
    return len({QUESTIONS[id].theme for id in questions}) == len(questions)


@problem.choice
def question_1(questions: Words, shuffles: Words) -> Posed:
    return QUESTIONS[questions[0]].posed(shuffles[0])


@problem.choice
def question_2(questions: Words, shuffles: Words) -> Posed:
    return QUESTIONS[questions[1]].posed(shuffles[1])


@problem.choice
def question_3(questions: Words, shuffles: Words) -> Posed:
    return QUESTIONS[questions[2]].posed(shuffles[2])


@problem.choice
def question_4(questions: Words, shuffles: Words) -> Posed:
    return QUESTIONS[questions[3]].posed(shuffles[3])


@problem.choice
def question_5(questions: Words, shuffles: Words) -> Posed:
    return QUESTIONS[questions[4]].posed(shuffles[4])
