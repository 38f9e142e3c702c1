"""The lab's logo. Its picture is kept in the register, so that backups and certificates do not rest on the file."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from masslab.calc.forms.record import Entry
from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import cause_of

_LONGEST_TEXT = 30_000  # a spreadsheet's cell takes 32 767 characters, and the register can be exported
_HEIGHTS_PX = (320, 240, 180, 120, 60)  # it prints 20 mm high
_LARGEST_PX = 50_000_000


def logo_entries(procedure: str, entries: Sequence[Entry]) -> list[Entry]:
    """The picture that goes with a newly named file, unless it came along, as in an exported register."""
    named = {entry.key: entry for entry in entries} if procedure == "lab" else {}
    if "logo" not in named or "logo_image" in named:
        return []
    entry = named["logo"]
    picture = _picture_text(Path(entry.value).expanduser()) if entry.value else ""
    return [replace(entry, key="logo_image", value=picture, source="program", raw="")]


def _picture_text(path: Path) -> str:
    """A small PNG on white, in base64."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    try:
        if path.exists() and not path.is_file():
            raise UnidentifiedImageError
        with Image.open(path, formats=("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP")) as opened:
            if opened.width * opened.height > _LARGEST_PX:
                raise Image.DecompressionBombError
            upright = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(tr("{path} is too large a picture: scale it down", path=str(path)), "logo") from None
    except (OSError, ValueError, SyntaxError) as error:
        cause = cause_of(error) if isinstance(error, OSError) and error.errno else tr("it is no PNG or JPEG picture")
        raise InputError(tr("{name} cannot be opened: {cause}", name=str(path), cause=cause), "logo") from None
    picture = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
    for height_px in _HEIGHTS_PX:
        picture.thumbnail((4 * height_px, height_px))
        png = BytesIO()
        picture.quantize(64).save(png, "PNG", optimize=True)
        if len(text := base64.b64encode(png.getvalue()).decode()) <= _LONGEST_TEXT:
            break
    return text
