"""Five multiple-choice questions on the ideas of the course, each from a different theme."""

from eigensheet.problems import Problem, one_of
from eigensheet.problems.bank.concepts._questions import QUESTIONS, SHUFFLES, Posed

Words = tuple[str, ...]

problem = Problem(
    "concepts",
    "Concept questions",
    topic="concepts",
    level="introductory",
    minutes=8,
    keywords=["multiple choice", "theory"],
)
problem.given("questions", one_of(*sorted(QUESTIONS)), count=5)
problem.given("shuffles", one_of(*SHUFFLES), count=5)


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
