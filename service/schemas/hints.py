"""Says what to write in place of an unknown field: by its meaning first, and by its spelling only for a typo."""

import re
from collections.abc import Collection, Mapping
from functools import cache

from service.runtime.errors import quoted
from service.schemas.foreign_words import CHOICES, HINTS, Level
from service.schemas.suggestions import bare, did_you_mean, mistyped

Fields = Mapping[Level, Collection[str]]
"""What one kind of instance has at each level."""

_FIELD = re.compile(r"\{(\w+)\}")
_RANGES = {"worker_min": "min", "worker_max": "max", "task_min": "min", "task_max": "max"}
_DEPARTMENT = {
    "worker_min": "min_load",
    "worker_max": "max_load",
    "task_min": "required",
    "task_max": "sections",
    "can_do": "can_teach",
    "hours": "credits",
    "min_hours": "min_credits",
    "max_hours": "max_credits",
}
_NOUNS = re.compile(r"(?<![a-z-])(worker|task)(?=s?(?![a-z-]))")
_TEACHERS = {"workers", "teachers", "instructors", "lecturers", "faculty", "staff", "tutors", "tas"}
_KINDS = ("professors", "nodes")  # with one of these misspelt, an instance is read as worker-task
_HOMES: dict[Level, str] = {
    "instance": "at the top of the instance",
    "worker": "on a worker",
    "task": "on a task",
    "quota": "in a quota",
    "edge": "on an edge",
}


def field_hint(name: str, level: Level, fields: Fields) -> str:
    """Sentences to append to a message, or nothing."""
    return _Hints(fields).about(name, level)


def choice_hint(given: str, choices: list[str]) -> str:
    meant = [choice for choice in choices if bare(given) in map(bare, CHOICES.get(choice, "").split())]
    return _ask(meant[0]) if meant else did_you_mean(given, choices)


def _ask(field: str) -> str:
    return f" Did you mean {quoted(field)}?"


@cache
def _by_word(level: Level) -> dict[str, list[str]]:
    hints: dict[str, list[str]] = {}
    for table in HINTS[level]:
        for hint, words in table.items():
            for word in words.split():
                hints.setdefault(bare(word), []).append(hint)
    return hints


class _Hints:
    def __init__(self, fields: Fields) -> None:
        self._fields = fields
        self._anywhere = {field for own in fields.values() for field in own}
        self._is_department = "professors" in fields.get("instance", ())
        self._is_pool = "nodes" in fields.get("instance", ())

    def about(self, name: str, level: Level) -> str:
        word, own = bare(name), list(self._fields[level])
        if level == "instance" and "worker_defaults" in own:
            own += _KINDS
        if same := [field for field in self._fields[level] if bare(field) == word]:
            return _ask(same[0])
        if hint := self._by_meaning(word, level) or self._elsewhere(word, level):
            return hint
        if any(word in _by_word(other) for other in HINTS) and not self._is_other_number(word, own):
            return ""  # it is a word in its own right, and so no typo
        if len(close := mistyped(name, own)) == 1:
            return _ask(close[0])
        hints = {self._by_meaning(each, level) for each in mistyped(word, _by_word(level)) if len(each) > 4}
        return hints.pop() if len(hints) == 1 and not close else ""

    @staticmethod
    def _is_other_number(word: str, own: list[str]) -> bool:
        return any(bare(field).removesuffix("s") == word.removesuffix("s") for field in own)

    def _by_meaning(self, word: str, level: Level) -> str:
        for hint in _by_word(level).get(word, ()):
            if " " in hint:
                if all(self._own_word(field) in self._anywhere for field in _FIELD.findall(hint)):
                    return " " + self._own_nouns(_FIELD.sub(lambda found: quoted(self._own_word(found[1])), hint))
            elif (field := self._own_word(hint)) in self._fields[level]:
                if (level, field) == ("instance", "professors") and word not in _TEACHERS:
                    return ' Call them "workers", and the courses "tasks".'
                return _ask(field)
            elif hint == "nodes" and level == "instance" and not self._is_department:
                return ' To pair them with each other, call them "nodes".'
        return ""

    def _elsewhere(self, word: str, level: Level) -> str:
        """For a field that exists, but at another level."""
        homes = [
            home
            for other, home in _HOMES.items()
            if other != level and word in map(bare, self._fields.get(other, ())) and word != "id"
        ]
        if not homes or level not in ("instance", "worker", "task"):
            return ""
        where = self._own_nouns(" or ".join(homes[:2]))
        return f" It belongs {where.replace('worker', 'node') if self._is_pool else where}."

    def _own_word(self, field: str) -> str:
        return self._own_nouns(_DEPARTMENT.get(field, field)) if self._is_department else _RANGES.get(field, field)

    def _own_nouns(self, text: str) -> str:
        if not self._is_department:
            return text
        return _NOUNS.sub(lambda found: "professor" if found[1] == "worker" else "course", text)
