"""What a heading says about its column, in English and the larger languages of western Europe.

A short heading must consist of known words only, so that a course called "Time Series" stays a course.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Side = Literal["worker", "task"]
SIDES: tuple[Side, Side] = ("worker", "task")


class Role(NamedTuple):
    kind: str = ""  # empty if the heading says nothing
    side: Side | None = None  # whom it names or counts
    number: int = 0  # of a choice


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _nouns(text: str) -> frozenset[str]:
    return frozenset(word + ending for word in text.split() for ending in ("", "s"))


_WORKERS = _nouns(
    "worker person people student pupil professor prof teacher instructor lecturer faculty staff employee member"
    " reviewer referee bidder agent volunteer tutor ta assistant nurse doctor resident driver courier applicant"
    " candidate participant attendee respondent mentee intern child children player judge technician operator who"
    " schuler schulerin studierende studenten teilnehmer mitarbeiter lehrer lehrkraft dozent etudiant eleve"
    " enseignant professeur personne employe estudiante alumno profesor profesores docente empleado persona aluno"
    " professores studente leerling medewerker docent deelnemer"
)
_TASKS = _nouns(
    "task job course project paper submission shift topic subject module workshop seminar session event activity"
    " activities position role duty duties assignment placement internship elective order route site lab thesis"
    " kurs kurse projekt projekte thema themen aufgabe aufgaben schicht fach veranstaltung veranstaltungen cours"
    " projet tache sujet poste atelier curso proyecto tarea asignatura turno disciplina projeto tarefa corso"
    " progetto vak taak cursus onderwerp"
)
_FILLERS = _words(
    "the a an your you my of what whats is are s please enter select choose per to for in be full assign assigned"
    " teach allowed de del du des der la le el van je uw dein ihr votre eur usd gbp"
)
_IDS = _words("id ids no nr num number nummer numero code codigo key kurzel count identifier anonymized anonymised")
_OWN_IDS = _words(
    "matricule matricula matrikelnummer matrikelnr studentnummer leerlingnummer personalnummer studentid netid uid"
    " username login userid"
)
_NAMES = _words("name names naam nom nombre nome namn navn title titel titre titulo bezeichnung label 姓名 氏名 имя")
_CHOICES = _nouns(
    "choice preference pref wish wishes pick wahl wunsch praferenz voorkeur keuze choix voeu vœu preferencia"
    " eleccion escolha scelta preferenza"
)
_WEAK_CHOICES = _nouns("option opcion opcao rank ranked priority prio prioritat")  # "Option 1" may be a task
_ORDINALS = {
    word: number
    for number, words in enumerate(
        (
            "first top erste erster erst eerste premier premiere primera primeira prima",
            "second zweite zweiter zweit tweede deuxieme segunda seconda",
            "third dritte dritter dritt derde troisieme tercera terceira terza",
            "fourth vierte vierter viert vierde quatrieme cuarta quarta",
            *("fifth funfte funfter vijfde cinquieme quinta", "sixth", "seventh", "eighth", "ninth", "tenth"),
        ),
        1,
    )
    for word in words.split()
}
_SUFFIXES = _words("st nd rd th e er ere eme o a")
_MOST = _words("max maximum maximal maximale maximo most limit cap upper")
_LEAST = _words("min minimum minimal minimale minimo least lower")
_ROOM = _words(
    "capacity capacities load workload seats places spots slots spaces openings vacancies quota size positions"
    " supply stock kapazitat platze capacite capacidad capacidade capacita capaciteit plazas cupo cupos vagas posti"
    " plaatsen"
)
_COUNTING = _words("count number num no n nb anzahl aantal nombre numero how many teaching group team class available")
_HOURS = _words("hours hrs credits credit ects stunden sws heures horas ore uren creditos")
_PERIODS = _words("week weekly term semester contact total")
_SECTIONS = _words("sections turmas secciones")
_NEEDS = _words("needs need needed demand headcount required bedarf besoin")
_UNITS = _words("h min km m eur usd gbp € $ £ % hours seats")
_SHORT = 5  # words; a longer heading is a question

_PHRASES = {  # the whole heading, less its fillers and brackets
    "stamp": "time ?stamp|tijdstempel|zeitstempel|horodateur|marca temporal|carimbo data hora|submitted( at| on)?"
    "|(completion|submission|last modified|recorded|submit) (time|date)|date submitted|informazioni cronologiche",
    "email": r"(\w+ )?(e ?mail|mail|courriel|correo)( ?(address|adres|adresse|electronico))?|adresse e ?mail",
    "part": r"(\w+ )?(first|given|middle|last|family|sur|fore) ?name|first|last|vorname|nachname|familienname|voornaam"
    "|tussenvoegsel|achternaam|prenom|nom famille|apellidos?|sobrenome|cognome",
    "note": "(any |other |additional )*(comments?|notes?|remarks?)|description|bemerkung(en)?|kommentar|opmerking(en)?"
    "|commentaires?|remarques?|comentarios?|observaciones|observacoes|(reasons?|why|motivation)( .*)?",
    "detail": "age|year|gpa|grade|gender|sex|phone|telephone|mobile|department|dept|class|klasse|klas|major|semester"
    "|term|cohort|address|zip|postcode|ip address|progress|finished|status|unnamed \\d+|index",
    "measure": "seniority|fte|tenured?|years( service| experience)?|salary|(hourly )?wage|hourly rate|enroll?ment",
    "total": "(grand |sub ?|row )?totals?|sum|summe|gesamt|totaal|totale|suma|soma|somme|average|avg|mean|count",
    "costs": r"(\w+ )?(costs?|price|distance|penalty)|km|miles|minutes|kosten|preis|cout|prix|coste?o?|custo|afstand",
    "scores": r"(\w+ )?(scores?|rating|profit|benefit|utility|affinity|similarity)|points|punkte|puntuacion",
    "ranks": r"(\w+ )?(ranks?|ranking)|rang|ordre|rango",
    "availability": "availab(le|ility)|eligible|qualified|verfugbar(keit)?|disponib(le|ilite|ilidad)|beschikbaar",
    "value": "bids?|values?|weights?|answer|response|wert|valeur|valor",
    "priority": "priority|prioritat|priorite|prioridad|prioridade|prioriteit",
    "cost_factor": "cost factor",
    "use_cost": "(use|fixed) cost",
    "min_rest": "min(imum)? rest",
    "min_if_used": "min(imum)? if used",
    "required": "required|mandatory|compulsory|pflicht|obligatoire|obligatorio|obrigatoria|verplicht",
    "slot": "(time ?)?slot|period|block",
    "times": "(meeting |class )?times?|schedule|when|meets|days? (and )?times?|zeit(en)?|horaires?|horario|tijd",
    "days": "(week|meeting )? ?days?|date|tage?|wochentag|datum|jours?|dias?|fecha|dag",
    "start": "(start|begin)s?( time)?|from|beginn|von|debut|inicio",
    "end": "(end|finish)s?( time)?|until|ende|bis|fin|fim|einde?",
    "tags": "tags?|skills?|qualifications?",
    "requires": "requires|requirements?|(required|needed) (skills?|tags?|qualifications?)|skills? (required|needed)",
    "unavailable": "(unavailable|not available|busy)( times?| days?| on)?|unavailability|days? off",
    "can": r"can( do| take| review| work)?|(eligible|qualified|possible|available) \w+",
}
_CANNOT = re.compile(
    r"\b(?:can ?not|can t|can (?:you|i) not|unable|unavailab\w+|not (?:be )?(?:available|able|qualified|possible)"
    r"|will not|won t|days? off|time off|indisponib\w+|nicht (?:verfugbar|moglich)|no disponible)\b"
)
_RATHER_NOT = re.compile(
    r"\b(?:(?:rather|prefer) not|(?:not|t) (?:like|want|wish|prefer|interested)|avoid|dislikes?"
    r"|least (?:preferred|favou?rite))\b"
)
_BANS = _nouns("conflict conflicted coi forbidden banned exclusion excluded veto vetoes busy absence")
_BESIDE_BANS = _nouns("any do have list known declared interest with pair time date day")
_LOW, _HIGH = "least|lowest|low|worst|not|no", "best|most|highest|high|top|first|favou?rite"
_IS = "(?:is |being |means |for |as )?(?:the |your )?"
_ONE_IS = re.compile(rf"\b1 {_IS}(?:({_LOW})|{_HIGH})\b")
_TOP_IS_BEST = re.compile(rf"\b(?:[2-9]|10) {_IS}(?:best|most|highest)\b")
_FIRST = ("cost_factor", "use_cost")  # before "costs" claims them
_PATTERNS = {kind: re.compile(_PHRASES[kind]) for kind in (*_FIRST, *_PHRASES)}
_BRACKETS = re.compile(r"\([^()]*\)")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_QUESTION = re.compile(r"(.+?)\s*\[([^\[\]]+)\]|(.{15,}?[.?:]|.{30,}?) - (.+)", re.DOTALL)
_LONGEST = 400


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text[:_LONGEST].replace("#", " count "))
    letters = _CAMEL.sub(" ", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def question_and_item(heading: str) -> tuple[str, str]:
    """Forms head the columns of one question as "Rate these [Algebra]" or "Rate these. - Algebra"."""
    found = _QUESTION.fullmatch(heading) if len(heading) < _LONGEST else None
    return (found[1] or found[3], (found[2] or found[4]).strip()) if found else ("", heading)


@lru_cache(maxsize=1024)
def _role_of(heading: str) -> Role:
    question, item = question_and_item(heading)
    if question and len(plain(item).split()) <= _SHORT and (choice := _choice(plain(item).split())):
        return choice
    if question:
        return _role_of(question) if item.casefold() in _UNITS else Role()
    every = plain(_BRACKETS.sub(" ", re.split(r"\\|(?<=\w) / (?=\w)", heading)[0])).split()
    words = [word for word in every if word not in _FILLERS]
    words += ["a"] * (every[1:][-1:] == ["a"])  # "Project A"
    if not words:
        return Role("end") if every == ["to"] else Role()
    text = " ".join(words)
    if kind := next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None):
        return Role("id") if heading == "#" else Role(kind, _side_in(words))
    return _negative(every, words) or _choice(words) or _member(words) or _limit(words) or _question(words) or Role()


def role_of(heading: str) -> Role:
    return _role_of(heading[:_LONGEST])


def speaks_against(text: str) -> bool:
    """Whether it mentions what must not be, or what is unwelcome."""
    words = plain(text)
    return bool(_CANNOT.search(words) or _RATHER_NOT.search(words) or _BANS.intersection(words.split()))


def _negative(every: list[str], words: list[str]) -> Role | None:
    """A course called "Armed Conflict" is none."""
    rest = {word for word in words if not word.isdigit()} - _WORKERS - _TASKS - _BESIDE_BANS
    if _RATHER_NOT.search(" ".join(every)):
        return Role("dislikes")
    return Role("conflicts") if _CANNOT.search(" ".join(every)) or (rest and rest <= _BANS) else None


def _side_in(words: list[str]) -> Side | None:
    return next(
        ("worker" if word in _WORKERS else "task" for word in words if word in _WORKERS or word in _TASKS), None
    )


def _choice(words: list[str]) -> Role | None:
    if len(words) == 1 and (glued := re.fullmatch(r"(\w+?)(wahl|wunsch)", words[0])):
        words = list(glued.groups())
    numbers = [_ORDINALS[word] for word in words if word in _ORDINALS]
    numbers += [int(word) for word in words if word.isascii() and word.isdigit() and len(word) < 3]
    if not numbers:
        return None
    if not _CHOICES.isdisjoint(words):
        return Role("choice", None, numbers[0])
    rest = [word for word in words if not (word in _ORDINALS or word in _SUFFIXES or word.isdigit())]
    is_ordinal = words[0] in _ORDINALS or not _SUFFIXES.isdisjoint(words[1:2])
    if (not rest and is_ordinal) or (rest and _WEAK_CHOICES.issuperset(rest)):
        return Role("option", None, numbers[0])
    return None


def _member(words: list[str]) -> Role | None:
    side, rest = _side_in(words), {word for word in words if word not in _WORKERS and word not in _TASKS}
    if rest and rest <= _OWN_IDS | _IDS and rest & _OWN_IDS:
        return Role("id", "worker")
    if not rest:
        return Role("name", side)
    if rest <= _NAMES and not (side and words[0] == "nombre" and words[-1].endswith("s")):
        return Role("name", side)
    counts_them = side and words[0] in _COUNTING and words[-1].endswith(("s", "en", "er"))
    return Role("id", side) if (rest <= _IDS or (words[-1] == "id" and len(words) == 2)) and not counts_them else None


def _limit(words: list[str]) -> Role | None:
    side, rest = _side_in(words), {word for word in words if word not in _WORKERS and word not in _TASKS}
    if "positions" in words:
        rest.add("positions")
    bound = "min" if rest & _LEAST else "max"
    core = rest - _MOST - _LEAST - _COUNTING
    if core & _HOURS and core <= _HOURS | _PERIODS | _ROOM:
        return Role(f"{bound}_hours" if rest & (_MOST | _LEAST) else "hours", side)
    if side == "task" and core and core <= _PERIODS | {"year"} and words[0].endswith("s"):
        return Role(bound, side)  # "Courses per year"
    if core and core <= _SECTIONS:
        return Role("sections", side)
    if core and core <= _NEEDS:
        return Role(bound if rest & (_MOST | _LEAST) else "needs", side)
    if core <= _ROOM and (core or rest & (_MOST | _LEAST) or (side and words[0] in _COUNTING)):
        return Role(bound, side or ("task" if core & {"load", "workload"} else None))
    return None


def _question(words: list[str]) -> Role | None:
    if words[:2] == ["how", "many"] and _side_in(words) == "task":
        return Role("max", "task")
    rest = {word for word in words if word not in _WORKERS and word not in _TASKS}
    return Role("wishes") if rest <= _CHOICES | {"preferred", "ranked", "wunsche", "voeux"} else None


def meaning_in(text: str) -> str | None:
    """What a heading or a question says that the numbers under it are, unless the scale that it gives disagrees."""
    meaning: str | None = role_of(text).kind
    if meaning not in ("costs", "scores", "ranks", "availability"):
        meaning = "ranks" if {"rank", "ranking", "ranked"} & set(plain(text).split()) else None
    if (scale := _ONE_IS.search(plain(text))) and meaning == ("ranks" if scale[1] else "scores"):
        return None
    return None if meaning == "ranks" and _TOP_IS_BEST.search(plain(text)) else meaning


def rank_in(text: str) -> int | None:
    """Of a cell such as "1st", "Second choice" or "Choice 3"."""
    choice = _choice(plain(text).split()) if len(text) < 30 else None
    words = set(plain(text).split()) - _CHOICES - _SUFFIXES - _ORDINALS.keys() - {"rank"}
    return choice.number if choice and all(word.isdigit() for word in words) else None


def other(side: Side) -> Side:
    return "task" if side == "worker" else "worker"
