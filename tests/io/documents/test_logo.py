"""The lab's logo is kept in its register."""

import pypdfium2
import pytest
from PIL import Image

from masslab.calc import InputError
from masslab.io.station.certificates.frozen import pdf_of
from masslab.io.station.certificates.verification import find_certificate, verify_certificate
from masslab.io.station.station import Station
from support.virtual_lab import Setup, VirtualLab


def test_a_logo_prints_and_verifies_after_its_file_is_gone(tmp_path):
    Image.new("RGBA", (900, 900), (255, 0, 0, 255)).save(logo := tmp_path / "徽标.png")
    lab = VirtualLab(tmp_path / "data", Setup(weights="100 g"))
    lab.station.enter(lab.lab_id, {"logo": str(logo)})
    logo.unlink()
    lab.work(job := lab.take_in())
    (number,) = lab.issue(job)
    lab.station.enter(lab.lab_id, {"logo": ""})
    station = Station(tmp_path / "data")
    certificate = find_certificate(station, number)
    cover = pypdfium2.PdfDocument(pdf_of(certificate))[0].render(scale=0.5).to_pil().convert("RGB")
    assert cover.getpixel((cover.width // 2, round(cover.height * 27 / 297))) == (255, 0, 0)
    found = verify_certificate(station, certificate)
    assert (found.faults, "logo_image" in station.lab()) == ([], False)
    assert not any("drawn again" in str(note) for note in found.notes)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "no such file"), (b"text", "no PNG"), (b"\x89PNG\r\n\x1a\n", "no PNG")]
)
def test_a_file_that_is_no_picture_is_refused(tmp_path, content, cause):
    lab, logo = VirtualLab(tmp_path / "data", Setup(standards_range="100 g")), tmp_path / "logo.png"
    if content:
        logo.write_bytes(content)
    with pytest.raises(InputError, match=cause):
        lab.station.enter(lab.lab_id, {"logo": str(logo)})
