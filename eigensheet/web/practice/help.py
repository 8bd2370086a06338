"""Hints and slip-finding in practice. The page's own forms carry all that has been said."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from eigensheet.errors import AnswerError
from eigensheet.grader.marks import Mark
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.tutor.dialogue import Help, dialogue, reply_to
from eigensheet.tutor.hints import hints
from eigensheet.tutor.slips import Search

_REPLY = "got-"


def practice_help(
    exercise: Exercise, ask: Ask, marks: Mapping[str, Mark], form: Mapping[str, str]
) -> Help:
    variant, do = exercise.variant, form.get("do")
    every = hints(variant, ask.part)
    search = (
        Search(variant, ask.part, marks)
        if Search.applies(variant, ask.part, marks[ask.part])
        else None
    )
    counts = [str(count) for count in range(len(every) + 1)]
    shown = counts.index(form["hints"]) if form.get("hints") in counts else int(search is None)
    shown = min(len(every), shown + (do == "hint"))
    kept = {each.label: form.get(each.label, "") for each in exercise.asks} | {"hints": str(shown)}
    page = Help(every[:shown], len(every) - shown, kept=kept)
    if search is None:
        return page
    replies = {}
    for step in (name.removeprefix(_REPLY) for name in form if name.startswith(_REPLY)):
        with suppress(AnswerError):
            if search.may_ask(step):
                search.read(step, form[_REPLY + step])
                replies[step] = form[_REPLY + step]
    reply, refusal = reply_to(search, replies, form)
    replies |= reply
    kept |= {_REPLY + step: typed for step, typed in replies.items()}
    return dialogue(replace(page, refusal=refusal, kept=kept), search, replies)
