"""The words and signs that stand in a cell where a number might."""

import re
from enum import IntEnum

from service.formats.tables.headings import plain


class Level(IntEnum):
    """From the keenest."""

    KEENEST = 1
    EAGER = 2
    YES = 3
    MAYBE = 4
    RELUCTANT = 5
    NO = 6


_BLANKS = "-|--|---|\u2013|\u2014|n/a|n.a.|na|nan|null|none|nil|(blank)|(none)|no choice|no preference|keine|aucun|geen"
BLANKS = frozenset(_BLANKS.split("|"))
"""What people and programs write in a cell that they mean to be empty."""

_DENIALS = "n|no|false|unchecked|nein|non|nee|nao|falsch|faux|onwaar|☐"
_REFUSALS = (
    "unavailable|not available|cannot|can t|cannot teach|can t teach|cannot do|unable|not qualified|conflict|coi|busy"
    "|off|never|forbidden|not willing|unwilling|✗|✘|❌"
)
_LEVELS = {
    mark: level
    for level, marks in {
        Level.KEENEST: "strongly prefer|strongly preferred|most preferred",
        Level.EAGER: "preferred|prefer|eager|ideal|favourite|favorite|very interested|want|want to teach",
        Level.YES: "x|y|yes|ok|okay|true|available|can|can teach|willing|willing to teach|interested|acceptable|checked"
        "|ja|j|oui|si|sim|wahr|vrai|waar|✓|✔|✅|☑|√|+|●",
        Level.MAYBE: "maybe|(ok)|(yes)|(x)|?|if need be|if needed|if necessary|ifneedbe|in a pinch|vielleicht"
        "|peut etre|misschien|quizas|talvez|neutral|somewhat interested",
        Level.RELUCTANT: "prefer not|prefer not to|rather not|would rather not|reluctant",
        Level.NO: f"{_DENIALS}|{_REFUSALS}|inf|infinity|∞",
    }.items()
    for mark in marks.split("|")
}
_NO_CHOICE = re.compile(r"no (\w+ ){0,2}(choice|preference)s?|none of (the above|these)|not applicable")
_LONGEST = 20


def level_of(text: str) -> Level | None:
    if len(text) > _LONGEST:
        return None
    sign = text.casefold().replace("\ufe0f", "")
    if sign in BLANKS:
        return Level.NO
    return _LEVELS.get(sign) or (_LEVELS.get(plain(text)) if sign[:1].isalpha() and sign[-1] != "?" else None)


def is_refusal(text: str) -> bool:
    """A word that forbids a pair whatever the question was, as a plain "no" does not."""
    return level_of(text) is Level.NO and not {text[:1], plain(text)}.isdisjoint(_REFUSALS.split("|"))


def marks_a_ban(text: str) -> bool:
    """Of a cell under a heading such as "Conflict", where a tick or a reason forbids the pair."""
    is_denial = level_of(text) is Level.NO and not is_refusal(text)
    return not (is_denial or plain(text) in ("0", "available", "free", "ok") or not text)


def is_no_choice(text: str) -> bool:
    """Such as "No second choice"."""
    return text.casefold() in BLANKS or bool(len(text) < 2 * _LONGEST and _NO_CHOICE.fullmatch(plain(text)))
