"""The words and signs that stand in a cell where a number might."""

from enum import IntEnum

from service.formats.tables.headings import plain


class Level(IntEnum):
    """From the keenest."""

    EAGER = 1
    YES = 2
    MAYBE = 3
    NO = 4


_BLANKS = "-|--|---|\u2013|\u2014|n/a|n.a.|na|nan|null|none|nil|(blank)|(none)|no choice|no preference|keine|aucun|geen"
BLANKS = frozenset(_BLANKS.split("|"))
"""What people and programs write in a cell that they mean to be empty."""

_LEVELS = {
    mark: level
    for level, marks in {
        Level.EAGER: "preferred|prefer|eager|ideal|favourite|favorite",
        Level.YES: "x|y|yes|ok|okay|true|available|can|willing|checked|ja|j|oui|si|sim|wahr|vrai|waar|✓|✔|✅|☑|√|+|●",
        Level.MAYBE: "maybe|(ok)|(yes)|(x)|?|if need be|if needed|if necessary|ifneedbe|in a pinch|vielleicht"
        "|peut etre|misschien|quizas|talvez",
        Level.NO: "n|no|false|unavailable|not available|cannot|can t|conflict|coi|busy|never|forbidden|unchecked|inf"
        "|infinity|not willing|nein|non|nee|nao|falsch|faux|onwaar|✗|✘|❌|☐|∞",
    }.items()
    for mark in marks.split("|")
}
_LONGEST = 20


def level_of(text: str) -> Level | None:
    if len(text) > _LONGEST:
        return None
    sign = text.casefold().replace("\ufe0f", "")
    if sign in BLANKS:
        return Level.NO
    return _LEVELS.get(sign) or (_LEVELS.get(plain(text)) if sign[:1].isalpha() and sign[-1] != "?" else None)
