"""A certificate, against a bare PDF in the same font."""

import statistics

from benchmarks.measuring import report, timed_ms
from benchmarks.stations import job_of_25
from masslab.calc.certificates.certificate import Imprint
from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import render_certificate


def run(scratch):
    import pylopdf_fonts_zh_cn
    from fpdf import FPDF

    def bare():
        pdf = FPDF()
        pdf.add_font("song", fname=pylopdf_fonts_zh_cn.serif_path())
        pdf.set_font("song", size=10)
        for _ in range(2):
            pdf.add_page()
            pdf.multi_cell(0, 6, "检定证书 标称质量 折算质量修正值 砝码实际体积 0123456789 mg\n" * 30, wrapmode="CHAR")
        pdf.output()

    lab, board = job_of_25(scratch / "printing", rules="oiml-r111", **{"inspection.magnetism": "true"})
    lab.work()
    imprint = Imprint(lab.user.station.lab(), "T-1", "2026-01-01")
    runs = [
        (timed_ms(bare), timed_ms(lambda: render_certificate(board.draft.evaluation, imprint, Language("zh"), "{}")))
        for _ in range(5)
    ]
    baseline, certificate = map(statistics.median, zip(*runs, strict=True))
    report("A 25-weight certificate", certificate, "ms", baseline, times=2)
