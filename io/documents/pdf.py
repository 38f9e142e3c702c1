"""Documents as PDF/A-3 files."""

import base64
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from io import BytesIO

from fpdf import FPDF
from fpdf.enums import TextMode

from masslab.calc.forms.document import Document
from masslab.calc.forms.words import MasslabError, tr
from masslab.io.documents.language import Language
from masslab.io.documents.pdf_layout import Layout, Placed
from masslab.io.documents.pdf_marks import Line, Picture, Shade, Stroke
from masslab.io.documents.pdf_text import MM_PER_PT, Typesetter, on_one_line

_WATERMARK = 215
_SMALL_PT = 11


def render_pdf(
    whole: Document,
    language: Language,
    font: str = "",
    attachments: Mapping[str, bytes] | None = None,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> bytes:
    """Raises MasslabError rather than leave out a character that no font has."""
    pdf = FPDF("L" if whole.landscape else "P", "mm", "A4", enforce_compliance="PDF/A-3B")
    language = Language(language.code).with_terms(whole.terms)
    pdf.set_auto_page_break(False)
    pdf.set_title(language.say(whole.title).replace("\n", " "))
    pdf.set_lang("en" if language.code == "en" else "zh-CN")
    pdf.set_creator("masslab")
    text = Typesetter(pdf, language, font)
    layout = Layout(whole, text, report)
    for done, page in enumerate(layout.pages, len(layout.pages)):
        report(done, 2 * len(layout.pages))
        pdf.add_page()
        _draw_ground(pdf, page, layout.margin_mm)
        _draw_watermarks(pdf, text, whole, layout.page_mm)  # over the shading, under all that must be read
        pdf.set_fill_color(0)
        _draw_ink(pdf, text, page, layout.margin_mm)
    for name, data in (attachments or {}).items():
        now = datetime.now().astimezone()
        pdf.embed_file(
            bytes=data, basename=name, modification_date=now, mime_type="application/json",
            associated_file_relationship="Data", compress=True,
        )  # fmt: skip
    return bytes(pdf.output())


def _draw_ground(pdf: FPDF, page: Sequence[Placed], left: float) -> None:
    for top, marks in page:
        for mark in marks:
            if isinstance(mark, Shade):
                pdf.set_fill_color(mark.grey)
                pdf.rect(left + mark.x, top + mark.y, mark.width, mark.height, "F")
            elif isinstance(mark, Picture):
                try:
                    image = BytesIO(base64.b64decode(mark.png_base64))
                    pdf.image(image, left + mark.x, top + mark.y, mark.width, mark.height, keep_aspect_ratio=True)
                except (OSError, ValueError, SyntaxError):  # as Pillow reports a broken file
                    raise MasslabError(tr("the lab's logo is damaged: name its file again in the register")) from None


def _draw_ink(pdf: FPDF, text: Typesetter, page: Sequence[Placed], left: float) -> None:
    for top, marks in page:
        for mark in marks:
            if isinstance(mark, Line):
                _draw_line(pdf, text, mark._replace(x=left + mark.x, baseline=top + mark.baseline))
            elif isinstance(mark, Stroke):
                pdf.set_line_width(mark.weight_mm)
                pdf.polyline([(left + x, top + y) for x, y in mark.points])


def _draw_line(pdf: FPDF, text: Typesetter, line: Line) -> None:
    if line.bold:  # the font has one weight, so bold is an outline
        share = 1 / 60 if line.size_pt > _SMALL_PT else 1 / 130  # or small Chinese characters fill in
        with pdf.local_context(text_mode=TextMode.FILL_STROKE, line_width=line.size_pt * MM_PER_PT * share):
            _draw_line(pdf, text, line._replace(bold=False))
        return
    x = line.x
    for run in text.runs(line.text, line.size_pt):
        pdf.set_font(run.font, size=run.size_pt)
        pdf.text(x, line.baseline + run.shift_mm, run.text)
        x += run.width_mm


def _draw_watermarks(pdf: FPDF, text: Typesetter, whole: Document, page_mm: tuple[float, float]) -> None:
    lines = [on_one_line(text.say(watermark)) for watermark in whole.watermarks]
    centre_x, centre_y = page_mm[0] / 2, page_mm[1] / 2
    for place, line in enumerate(lines):
        size_pt = min(64.0, 64 * 190 / text.width_mm(line, 64))
        y = centre_y + (place - (len(lines) - 1) / 2) * 45
        with pdf.rotation(35, centre_x, centre_y), pdf.local_context(text_color=_WATERMARK):
            _draw_line(pdf, text, Line(centre_x - text.width_mm(line, size_pt) / 2, y, line, size_pt))
