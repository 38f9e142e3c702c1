"""Strips shared out among pages, so that none is left mostly empty."""

from collections.abc import Callable, Iterator, Sequence

from masslab.io.documents.pdf_marks import Spacing, Strip

SPACINGS = (
    Spacing(10.5, 9.5, 4.2, 4.0),
    Spacing(10.5, 9.5, 3.0, 3.2),
    Spacing(10.0, 9.0, 2.3, 2.6),
    Spacing(9.5, 8.5, 1.8, 2.0),
    Spacing(9.0, 8.0, 1.4, 1.7),
    Spacing(8.5, 7.5, 1.1, 1.4),
    Spacing(8.0, 7.0, 0.7, 1.1),
)
"""From the loosest to the tightest."""
USUAL, DENSE = 3, 5
_WELL_FILLED, _HALF = 0.7, 0.52

Page = list[Strip]


def placed(page: Sequence[Strip]) -> Iterator[tuple[float, Strip]]:
    """Each strip with its top, under the head of a table that goes on from the page before."""
    heads, y = list[Strip](), 0.0
    while above := (heads or page)[0].head:
        heads.insert(0, above)
    for place, strip in enumerate((*heads, *page)):
        y += strip.gap if place else 0
        yield y, strip
        y += strip.height


def _height(page: Sequence[Strip]) -> float:
    *_, (top, last) = placed(page)
    return top + last.height


def _filled(strips: Sequence[Strip], room_mm: float) -> list[Page]:
    """Each page takes as much as it can."""
    pages, start = [], 0
    while start < len(strips):
        end, used = start + 1, _height(strips[start : start + 1])
        while end < len(strips) and (used := used + strips[end].gap + strips[end].height) <= room_mm:
            end += 1
        breaks = (place for place in range(end, start, -1) if place == len(strips) or not strips[place - 1].keep)
        kept = next(breaks, end)
        end = kept if _height(strips[start:kept]) > room_mm * _HALF or end == len(strips) else end
        pages.append(list(strips[start:end]))
        start = end
    return pages


def _balanced(pages: Sequence[Page], room_mm: float) -> list[Page]:
    """The last two part at a heading if both are then half full, or else where the last one is."""
    if len(pages) < 2:
        return list(pages)
    strips, fills = [*pages[-2], *pages[-1]], dict[int, float]()
    for place in range(len(pages[-2]), 0, -1):
        heights = _height(strips[:place]), _height(strips[place:])
        if not strips[place - 1].keep and max(heights) <= room_mm:
            fills[place] = min(heights) / room_mm
    good = [place for place, fill in fills.items() if fill >= _HALF]
    headings = [place for place in good if strips[place].opens]
    best = next(iter([*headings, *good]), max(fills, key=fills.__getitem__, default=len(pages[-2])))
    return [*pages[:-2], strips[:best], strips[best:]]


def paginated(strips_at: Callable[[Spacing], Sequence[Strip]], usual: int, room_mm: float) -> list[Page]:
    """Up to two steps tighter where that saves a thin last page; else looser, as far as that takes no further one."""
    pages = _filled(strips_at(SPACINGS[usual]), room_mm)
    if not pages or _height(pages[-1]) >= room_mm * _WELL_FILLED:
        return _balanced(pages, room_mm)
    for spacing in SPACINGS[usual + 1 : usual + 3] if len(pages) > 1 else ():
        if len(tighter := _filled(strips_at(spacing), room_mm)) < len(pages):
            return _balanced(tighter, room_mm)
    for spacing in reversed(SPACINGS[usual - 3 : usual]):
        if len(looser := _filled(strips_at(spacing), room_mm)) > len(pages):
            break
        pages = looser
    return _balanced(pages, room_mm)
