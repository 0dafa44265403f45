import codecs

import pytest

from echelon_statics.files.text import read_json, read_text, read_toml

TEXT = 'name = "Café"\nb = 9\n'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "file"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_gives_the_same_text(saved, encoding, newline):
    assert read_text(saved(TEXT.replace("\n", newline).encode(encoding))) == TEXT


@pytest.mark.parametrize(("page", "name"), [("cp1253", "Αθήνα"), ("cp932", "東京")])
def test_a_lambda_gives_the_code_page_away(saved, caplog, page, name):
    text = f"name,λ,b\n{name},16,9\n"
    assert read_text(saved(text.encode(page))) == text
    assert f"read as {page}" in caplog.text


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", codecs.BOM_UTF16_LE + b"a"])
def test_binary_and_cut_files_are_refused(saved, data):
    with pytest.raises(ValueError, match="not a text file"):
        read_text(saved(data))


@pytest.mark.parametrize(("read", "megabytes"), [(read_text, 16), (read_json, 16), (read_toml, 2)])
def test_size_limit(saved, read, megabytes):
    with pytest.raises(ValueError, match=f"limit of {megabytes} MB"):
        read(saved(b" " * (megabytes * 2**20 + 1)))


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_json, '{"b": 1, "b": 2}', "'b' is given twice"),
        (read_json, '{"b": 1,\n}', "line [12]"),
        (read_json, "{“b”: 1}", "curly quotes"),
        (read_json, "[\n// b\n1]", "no comments"),
        (read_json, " \n", "empty"),
        (read_json, "9" * 5000, "thousands of digits"),
        (read_json, "[" * 100_000, "nested deeper"),
        (read_json, "[" * 300 + "]" * 300, "nested deeper"),
        (read_toml, "b = 9\nh = [1,", "not valid TOML"),
        (read_toml, "h = " + "[" * 100_000, "nested deeper"),
        (read_toml, "a." * 100_000 + "a = 1", "nested deeper"),
        (read_toml, "[" + '"a" . ' * 100_000 + "a]", "nested deeper"),
    ],
    ids=range(12),
)
def test_faults_name_their_cause(saved, read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(saved(text))
