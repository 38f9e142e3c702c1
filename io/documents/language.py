"""English and Simplified Chinese, and a plain-ASCII spelling for terminals that show nothing else."""

import json
import locale
import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from masslab.calc.forms.words import Phrase, Words
from masslab.calc.rules.vocabulary import terms_of
from masslab.io.assets import ASSETS

if TYPE_CHECKING:
    from masslab.calc.rules.rulebook import Rules

SUBSCRIPT = re.compile(r"(?<![A-Za-z{_])([A-Za-zρνα])_([A-Za-z0-9]+)")
"""`V_A` in the program's own words."""

Terms = tuple[tuple[str, str], ...]

DOCUMENT_LANGUAGES = ("zh", "en", "both")
_FULL_WIDTH = {", ": "，", "; ": "；", ": ": "："}
_PLAIN_TERMINALS = re.compile(r"linux|vt\d+|dumb|ansi|cons\d*")
_ASCII = str.maketrans(
    {
        "ρ": "rho",
        "Δ": "D",
        "Σ": "Sum",
        "ν": "nu",
        "α": "alpha",
        "β": "beta",
        "χ": "chi",
        "σ": "sigma",
        "µ": "u",
        "μ": "u",
    }
    | {
        "°": "",
        "±": "+/-",
        "−": "-",
        "–": "-",
        "—": "-",
        "×": "x",
        "·": ".",
        "√": "sqrt",
        "∞": "inf",
        "…": "..",
        "÷": "/",
    }
    | {
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "→": "->",
        "←": "<-",
        "↑": "^",
        "↓": "v",
        "“": '"',
        "”": '"',
        "’": "'",
        "²": "^2",
    }
    | {"─": "-", "│": "|", "█": "#", "●": "o", "○": "o"}
    | dict.fromkeys("┌┐└┘├┤┬┴┼", "+")
)


@cache
def _chinese() -> dict[str, str]:
    catalogues = (json.loads(path.read_bytes()) for path in sorted((ASSETS / "locale" / "zh").glob("*.json")))
    return {english: chinese for catalogue in catalogues for english, chinese in catalogue.items()}


def terms_under(rules: "Rules") -> Mapping[str, str]:
    """For a record under these rules: their own terms, and no word of verification where they are for calibration."""
    return terms_of(rules, calibration=True) if rules.is_calibration else rules.terms


def to_ascii(text: str) -> str:
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFKD", text.translate(_ASCII))
    return "".join(char if char.isascii() else "?" for char in decomposed if not unicodedata.combining(char))


@lru_cache(maxsize=2048)
def _for_terminal(template: str) -> str:
    return SUBSCRIPT.sub(lambda match: match[1] + match[2] if match[2].isdigit() else match[0], template)


@lru_cache(maxsize=2048)
def _in_terms(template: str, terms: Terms) -> str:
    """In one pass, the longest term first. A placeholder is left alone, and so is part of a Latin word."""
    own = {word: term.replace("{", "{{").replace("}", "}}") for word, term in terms}
    patterns = [r"\{[^{}]*\}"]
    for word in sorted(own, key=len, reverse=True):
        before, after = (end.isascii() and end.isalnum() for end in (word[0], word[-1]))
        patterns.append("(?<![A-Za-z0-9])" * before + re.escape(word) + "(?![A-Za-z0-9])" * after)
    return re.sub("|".join(patterns), lambda match: own.get(match[0], match[0]), template)


@dataclass(frozen=True)
class Language:
    code: str = "en"  # "en", "zh", or "both" on documents
    ascii: bool = False
    terms: Terms = ()

    def with_terms(self, terms: Mapping[str, str]) -> "Language":
        """With a rule set's own words for the program's, in place of any that it carried."""
        usable = ((word, term) for word, term in terms.items() if word and not set(word) & set("{}"))
        return replace(self, terms=tuple(sorted(usable)))

    def under(self, rules: "Rules | None") -> "Language":
        return self.with_terms(terms_under(rules)) if rules else self

    def say(self, words: Words, typeset: Callable[[str], str] = _for_terminal) -> str:
        """`typeset` and the terms see only the program's own words, never a user's."""
        if isinstance(words, Phrase):
            render = _render if words.values else _render_plain
            if self.code == "both":
                words = "\n".join(dict.fromkeys(render(words, code, self.terms, typeset) for code in ("zh", "en")))
            else:
                words = render(words, self.code, self.terms, typeset)
        return to_ascii(words) if self.ascii else words


def _render(phrase: Phrase, code: str, terms: Terms, typeset: Callable[[str], str]) -> str:
    table = _chinese() if code == "zh" else {}

    def template_of(part: Phrase) -> str:
        template = part.template
        if part.translatable:
            template = table.get(template, template)
        elif code == "zh" and template.startswith("{p0}"):
            template = re.sub("[,;:] ", lambda mark: _FULL_WIDTH[mark[0]], template)
        return typeset(_in_terms(template, terms) if terms else template)

    return phrase.render(template_of)


_render_plain = lru_cache(maxsize=2048)(_render)


def language_from(environ: Mapping[str, str], code: str = "", ascii_only: bool = False) -> Language:
    """From the flags, then MASSLAB_LANG, then the locale. A plain terminal gets ASCII unless Chinese was asked for."""
    named = next((environ[name] for name in ("LC_ALL", "LC_MESSAGES", "LANG") if environ.get(name)), "")
    if not named and os.name == "nt":
        named = locale.getlocale()[0] or ""
    code = code or environ.get("MASSLAB_LANG", "")
    charset = named.partition(".")[2].lower()
    plain = (
        _PLAIN_TERMINALS.fullmatch(environ.get("TERM", "")) or named in ("C", "POSIX") or charset[:2] in ("gb", "is")
    )
    if ascii_only or environ.get("MASSLAB_ASCII") or (plain and not code.startswith("zh")):
        return Language("en", ascii=True)
    return Language("zh" if (code or named).lower().startswith(("zh", "chinese")) else "en")
