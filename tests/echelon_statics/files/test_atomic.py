import errno
import os

import pytest

from echelon_statics.files.atomic import write_atomic

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")


def test_text_is_utf8_and_replaces_the_old_file(tmp_path):
    path = tmp_path / "out.tex"
    write_atomic(path, b"old")
    write_atomic(path, "λ\n")
    assert path.read_bytes() == b"\xce\xbb\n"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "disk full"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    path = tmp_path / "out.tex"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomic(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_the_error_names_the_file_asked_for(tmp_path):
    path = tmp_path / "missing" / "out.tex"
    with pytest.raises(FileNotFoundError) as caught:
        write_atomic(path, "new")
    assert caught.value.filename == str(path)


@posix
def test_links_and_permissions_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomic(link, "new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)
