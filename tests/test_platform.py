import io
import sys

import psutil
import pytest

from polystate import platform


def console(monkeypatch, system, chosen=None):
    """A redirected output as Windows opens it."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with monkeypatch.context() as patch:
        if chosen:
            patch.setenv("PYTHONIOENCODING", chosen)
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "stderr", io.StringIO())
        platform.prepare_console()
    print("Köln ≥ 3", file=stream, flush=True)
    return stream.buffer.getvalue()


def test_redirected_output_on_windows_is_utf_8_with_plain_line_ends(monkeypatch):
    assert console(monkeypatch, "win32") == "Köln ≥ 3\n".encode()


def test_an_encoding_that_the_user_chose_is_kept_and_spells_out_what_it_lacks(monkeypatch):
    assert console(monkeypatch, "win32", "cp1252") == b"K\xf6ln \\u2265 3\n"
    assert console(monkeypatch, "linux") == b"K\xf6ln \\u2265 3\r\n"


@pytest.mark.parametrize("system", sorted({sys.platform, "darwin", "win32"}))
def test_memory_is_measured_in_bytes_on_every_system(monkeypatch, system):
    held, total = psutil.Process().memory_info().rss, psutil.virtual_memory().total
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        resident, available = platform.resident_memory(), platform.available_memory()
    assert resident == pytest.approx(held, rel=0.2)
    assert 2**24 < available <= total
