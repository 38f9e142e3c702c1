"""Text that is translated only when it is shown, and the error that carries it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache


@dataclass(frozen=True, slots=True)
class Phrase:
    """The program's own words. A plain `str` is the user's, and is never translated or read as markup."""

    template: str
    values: tuple[tuple[str, object], ...] = ()
    translatable: bool = True

    def render(self, template_of: Callable[["Phrase"], str]) -> str:
        values = {name: v.render(template_of) if isinstance(v, Phrase) else v for name, v in self.values}
        return template_of(self).format(**values)

    def __str__(self) -> str:
        return self.render(lambda phrase: phrase.template)


Words = str | Phrase


def tr(template: str, /, **values: object) -> Phrase:
    """English words with a translation in assets/locale. The template must be a literal, for the test to find."""
    return Phrase(template, tuple(values.items())) if values else _plain(template)


_plain = cache(Phrase)  # a sheet makes a hundred of them for each reading


def symbols(template: str, /, **values: object) -> Phrase:
    """A formula or other text that reads the same in every language. `V_A` prints with a subscript."""
    return Phrase(template, tuple(values.items()), translatable=False)


def joined(parts: Iterable[Words], separator: str = ", ") -> Phrase:
    values = {f"p{i}": part for i, part in enumerate(parts)}
    return symbols(separator.join(f"{{{name}}}" for name in values), **values)


class MasslabError(Exception):
    """A failure that the user can understand and act on."""

    def __init__(self, message: Words) -> None:
        super().__init__(message)
        self.message = message


class InputError(MasslabError, ValueError):
    """Bad input: `key` is the worksheet key (list positions count from 0) and `cause` says what is wrong."""

    def __init__(self, cause: Words, key: str = "") -> None:
        super().__init__(symbols("{key}: {cause}", key=key, cause=cause) if key else cause)
        self.cause = cause
        self.key = key
