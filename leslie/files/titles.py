"""The usual names of a life table's columns."""

import re
from functools import lru_cache

# Each kind is named as the option that chooses its column.
MEANINGS = {
    "age": "age",
    "survival": "survival to the next age (px)",
    "mortality": "death probability (qx)",
    "survivorship": "survivorship (lx)",
    "person_years": "person-years (nLx)",
    "fertility": "fertility, as it stands in the matrix (Fx)",
    "maternity": "maternity (mx)",
    "total_births": "the offspring of all survivors together",
    "population_column": "population",
}
DEATHS = ("survival", "mortality", "survivorship", "person_years")
BIRTHS = ("fertility", "maternity", "total_births")
RATES = {*DEATHS, *BIRTHS, "s", "fecundity"}
LABELS = ("age", "stage")

# The last five are no kinds: the names alone leave their meaning open.
_NAMES = {
    "age": "age ages x xage agex classesage edad alter âge",
    "survival": "survival surv px npx p pi gx g phi survie",
    "mortality": "mortality death qx nqx q",
    "survivorship": "survivorship lx l survivors alive surviving headcount",
    "person_years": "nlx 1lx 5lx person personlived",
    "fertility": "fertility fertilities fert fx f fi",
    "maternity": "maternity mx m bx b birth asfr nfx daughters",
    "population_column": "population pop abundance n0 n kx nkx",
    "stage": "class stage group",
    "s": "s sx si",
    "stasis": "gi growth duration stasis staying stageduration",
    "count": "nx count individuals",
    "fecundity": "fecundity fec fecondite fécondité offspring births agespecificfertility",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_FILLER = re.compile(
    r"annual|yearly|rates?|probability|probabilities|prob|proportion|percent|pct|of|in"
    r"|females?|both|sexes|class|group|interval|years?|yrs?|months?|weeks?|days?|initial|size"
    r"|number"
)
# After a number, as in "50% female", a percent sign is no unit of the column.
_PERCENT = re.compile(
    r"(?<![0-9])(?<![0-9] )(%|percent|per cent|pct)|per ?100\b(?![,. ]0)", re.IGNORECASE
)
_PER_MILLE = re.compile(r"‰|per[ _]?(1[,. ]?000\b(?![,. ]0)|thousand|mille)", re.IGNORECASE)
_OTHER_SCALE = re.compile(
    r"000|hundred|thousand|million|\blog|\bln\b|%|per ?cent|(\bx|[×*/]|\bper) ?1[0e]|10 ?[⁻²³^]",
    re.IGNORECASE,
)
_ONWARD = re.compile(r"surviv.*\bto (the )?(next|x ?\+ ?1)", re.IGNORECASE)
_SHARE = re.compile(r"%|percent|pct|proportion", re.IGNORECASE)
# An error or a bound is named after its rate, and is not that rate.
_STATISTIC = re.compile(r"\b(se|sd|ci|cv|var|variance|error|lower|upper|males?)\b", re.IGNORECASE)


def _lookup(text: str) -> str | None:
    words = re.findall(r"[^\W_]+", text.lower())
    core = "".join(word for word in words if not _FILLER.fullmatch(word))
    spellings = "".join(words), core, core.removeprefix("agespecific")
    return next((_KINDS[name] for name in spellings if name in _KINDS), None)


@lru_cache(1024)  # each group of a long table asks again
def kind_of(title: str) -> str | None:
    """Return what a title names, ignoring case, punctuation and a remark in brackets.

    >>> kind_of("l(x)"), kind_of("Survival rate (%)"), kind_of("survival (SE)")
    ('survivorship', 'survival', None)
    """
    if len(title) > 80 or _STATISTIC.search(title) or "*" in title.strip("*"):
        return None
    name, remark = [*re.split(r"[(\[]", title, maxsplit=1), ""][:2]
    # In "Survival (lx)" the symbol is the more precise, but the x of "e(x)" is no age.
    symbol = _lookup(remark) if len(remark.strip(")] ")) > 1 else None
    if symbol in DEATHS + BIRTHS:
        # Demographers write "Mortality (mx)" for a death rate, which is neither kind.
        return None if _lookup(name) in (BIRTHS if symbol in DEATHS else DEATHS) else symbol
    kind = "survival" if _ONWARD.search(title) else _lookup(title) or _lookup(name)
    return None if kind == "population_column" and _SHARE.search(title) else kind


def hint_of(title: str) -> str | None:
    """Return the rate whose symbol is one word of a title, as in Canada.Lx. It only advises."""
    for word in re.split(r"[\W_]+", title) if not _STATISTIC.search(title) else []:
        if len(word) > 1 and (kind := _KINDS.get(word.lower())) in DEATHS + BIRTHS:
            return "person_years" if word == "Lx" else kind
    return None


def divisor_of(title: str) -> int | None:
    """Return what a title says its numbers are out of, or `None` for a scale not understood."""
    if _PER_MILLE.search(title):
        return 1000
    if _PERCENT.search(title):
        return 100
    return None if _OTHER_SCALE.search(title) else 1
