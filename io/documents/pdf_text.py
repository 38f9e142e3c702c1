"""Text for PDFs: subscripts, fonts, and lines broken between Chinese characters or between words."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import fontpkg_noto_serif  # type: ignore[import-untyped]
import pylopdf_fonts_zh_cn
from fpdf import FPDF
from fpdf.fonts import TTFFont

from masslab.calc.forms.document import DATE
from masslab.calc.forms.words import InputError, MasslabError, Phrase, Words, tr
from masslab.io.documents.language import SUBSCRIPT, Language

MM_PER_PT = 25.4 / 72
_LOWER, _RAISE, _LEVEL = "\x0e", "\x10", "\x0f"  # control characters, which users' text never holds
BETWEEN_LANGUAGES = "\x1e"  # a space where both fit on one line, and else a new line
_SMALL = 0.66
_CLASS = re.compile(r"(?<![A-Za-z0-9{])([EFM])([1-3]{1,2}|1-2|2-3)(?![A-Za-z0-9-])")
_LATIN_FONT = fontpkg_noto_serif.ROOT / "files" / "NotoSerif[wdth,wght].ttf"  # for Ł, č, ő and their kind
# Of the font size, downward. Any lower, and a PDF reader takes a subscript for a line of its own.
_SHIFTS = {_LOWER: 0.12, _RAISE: -0.36, _LEVEL: 0.0}
# The font has no such glyphs, so they are ordinary ones, lowered or raised.
_SCRIPTS = {ord(a): f"{_LOWER}{b}{_LEVEL}" for a, b in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)}
_SCRIPTS |= {ord(a): f"{_RAISE}{b}{_LEVEL}" for a, b in zip("⁰¹⁴⁵⁶⁷⁸⁹⁻⁺", "01456789−+", strict=True)}
_WIDE = "\u2e80-\U0003ffff"
_WORD = f"[^ {_WIDE}]"
_TIED = rf"(?<=\d) (?:[mµk]?g|cm³|°C|%|h|hPa|K)(?![A-Za-z]){_WORD}*|(?<=\(k) = {_WORD}+"  # a unit to its number
_UNBREAKABLE = re.compile(rf"[（“《]*(?:[{_WIDE}]|{_WORD}+(?:{_TIED})*)[，。、；：）”》]* *| +")


class Run(NamedTuple):
    text: str
    font: str
    size_pt: float
    shift_mm: float
    width_mm: float


def _with_subscripts(template: str) -> str:
    lowered = rf"\1{_LOWER}\2{_LEVEL}"
    return SUBSCRIPT.sub(lowered, _CLASS.sub(lowered, template))


def _in_both(words: Words, chinese: str, english: str) -> str:
    """What they share at the end is set once: a unit on its own line, or a name or number after its label."""
    if chinese == english:
        return chinese
    (first, _, tail), (second, _, other_tail) = chinese.rpartition("\n"), english.rpartition("\n")
    if tail == other_tail:
        return f"{first}\n{second}\n{tail}"
    value = words.values[-1][1] if isinstance(words, Phrase) and words.values else ""
    if value and isinstance(value, str) and chinese.endswith(value) and english.endswith(value) and not first:
        label = chinese.removesuffix(value).rstrip("：， ")
        if re.fullmatch("[\u4e00-\u9fff]+", label):
            return f"{label} {english}"
    between = "\n" if first or second else BETWEEN_LANGUAGES
    return f"{chinese}{between}{english}"


def on_one_line(text: str) -> str:
    return text.replace(BETWEEN_LANGUAGES, "  ")


def stacked(text: str) -> str:
    return text.replace(BETWEEN_LANGUAGES, "\n")


class Typesetter:
    def __init__(self, pdf: FPDF, language: Language, lab_font: str = "") -> None:
        self._pdf = pdf
        codes = ("zh", "en") if language.code == "both" else (language.code,)
        self._languages = [replace(language, code=code, ascii=False) for code in codes]
        self._unloaded = [Path(lab_font).expanduser()] if lab_font else []
        self._unloaded += [pylopdf_fonts_zh_cn.serif_path(), _LATIN_FONT, pylopdf_fonts_zh_cn.sans_path()]
        self._fonts: dict[str, TTFFont] = {}
        self._glyphs: dict[str, tuple[str, float]] = {}
        self._said: dict[Words, str] = {}
        self._ems: dict[str, float] = {}

    def say(self, words: Words) -> str:
        if words not in self._said:
            said = [language.say(words, _with_subscripts) for language in self._languages]
            is_date = isinstance(words, Phrase) and words.template == DATE.template  # which reads in any language
            text = said[0] if is_date else _in_both(words, said[0], said[-1])
            self._said[words] = text if text.isascii() else _composed(text).translate(_SCRIPTS)
        return self._said[words]

    def _load_next_font(self) -> None:
        path, name = self._unloaded.pop(0), f"font{len(self._fonts)}"
        try:
            self._pdf.add_font(name, fname=path)
        except Exception as error:  # fontTools raises many kinds for a file that is no font
            raise MasslabError(
                tr("the font {path} cannot be used: {cause}", path=str(path), cause=str(error))
            ) from None
        font = self._pdf.fonts[name]
        assert isinstance(font, TTFFont)
        self._fonts[name] = font

    def _glyph(self, char: str) -> tuple[str, float]:
        """The first font that has it, and its width in ems. fpdf2 would drop a missing glyph silently."""
        while char not in self._glyphs:
            name = next((name for name, font in self._fonts.items() if ord(char) in font.cmap), None)
            if name:
                self._glyphs[char] = name, self._fonts[name].cw[ord(char)] / 1000
            elif self._unloaded:
                self._load_next_font()
            else:
                message = tr(
                    "no font can print “{char}” (U+{code}): change that text, or name a font in the lab's register",
                    char=char,
                    code=f"{ord(char):04X}",
                )
                raise InputError(message)
        return self._glyphs[char]

    def runs(self, line: str, size_pt: float) -> list[Run]:
        runs: list[Run] = []
        shift = 0.0
        for char in line:
            if char in _SHIFTS:
                shift = _SHIFTS[char]
                continue
            font, ems = self._glyph(char)
            size, shift_mm = size_pt * (_SMALL if shift else 1), shift * size_pt * MM_PER_PT
            run = Run(char, font, size, shift_mm, ems * size * MM_PER_PT)
            if runs and runs[-1][1:4] == run[1:4]:
                last = runs.pop()
                run = Run(last.text + char, font, size, shift_mm, last.width_mm + run.width_mm)
            runs.append(run)
        return runs

    def width_mm(self, text: str, size_pt: float) -> float:
        """Of the longest line, with each language on its own."""
        if text not in self._ems:
            self._ems[text] = self._widest_ems(text)
        return self._ems[text] * size_pt * MM_PER_PT

    def _widest_ems(self, text: str) -> float:
        widest = 0.0
        for line in stacked(text).split("\n"):
            ems, scale = 0.0, 1.0
            for char in line:
                if char in _SHIFTS:
                    scale = _SMALL if _SHIFTS[char] else 1.0
                else:
                    ems += scale * self._glyph(char)[1]
            widest = max(widest, ems)
        return widest

    def longest_word_mm(self, text: str, size_pt: float) -> float:
        words = _words(on_one_line(text).replace("\n", " "))
        return max((self.width_mm(word.strip(), size_pt) for word in words), default=0.0)

    def wrap(self, text: str, size_pt: float, width_mm: float) -> Sequence[str]:
        width_mm += 0.01
        if BETWEEN_LANGUAGES in text:
            text = on_one_line(text) if self.width_mm(on_one_line(text), size_pt) <= width_mm else stacked(text)
        if self.width_mm(text, size_pt) <= width_mm:
            return text.split("\n")
        lines: list[str] = []
        for paragraph in text.split("\n"):
            lines.append("")
            for word in _words(paragraph):
                for piece in [word] if self.width_mm(word.rstrip(), size_pt) <= width_mm else word:
                    if lines[-1] and self.width_mm((lines[-1] + piece).rstrip(), size_pt) > width_mm:
                        lines.append("")
                    lines[-1] += piece
        return [line.rstrip() for line in lines]


def _words(text: str) -> Iterator[str]:
    return (match[0] for match in _UNBREAKABLE.finditer(text))


def _composed(text: str) -> str:
    """A letter and its accent as one glyph. Chinese is left alone: composing would swap a name's variant characters."""
    return re.sub(r".[\u0300-\u036f]+", lambda letter: unicodedata.normalize("NFC", letter[0]), text)
