import pytest

from divsmith import Design, UsageError, read_designs

FILE = """\
# Größen
version = 1

[defaults]
width = 16

[dividers.cpu]
signedness = "runtime"
bits-per-cycle = 2

[dividers.by_ten]
width = 8
by = 0xA
"""
DESIGNS = {
    "cpu": Design.from_options(width=16, signedness="runtime", bits_per_cycle=2),
    "by_ten": Design.from_options(width=8, by=10),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **overrides):
        path = tmp_path / "dividers.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_designs(str(path), **overrides)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_as_people_save_it(read, encoding, newline):
    designs = read(FILE.replace("\n", newline).encode(encoding))
    assert list(designs.items()) == list(DESIGNS.items())


def test_no_break_spaces_from_a_web_page(read):
    assert read(FILE.replace(" ", "\xa0")) == DESIGNS


def test_overrides_beat_the_file(read):
    assert read(FILE, width=5) == {name: d.replace(width=5) for name, d in DESIGNS.items()}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("signedness", "signed", "[dividers.cpu]: unknown key 'signed': did you mean 'signedness'"),
        ("width = 16", "colour = 16", "[defaults]: unknown key 'colour'"),
        ("width = 16", "Width = 16", "did you mean 'width'"),
        ("width = 16", "no-initial = true", "set initial to false"),
        ("width = 16", "no-flags = true", "set flags to false"),
        ("width = 16", "bits-per-cycle = 1\nbits_per_cycle = 2", "bits_per_cycle is given twice"),
        ("[defaults]", "", "unknown key 'width': options go under [defaults]"),
        ("[dividers.cpu]", "[divider.cpu]", "did you mean 'dividers'"),
        ("version = 1", "", "start the file with version = 1"),
        ("version = 1", "version = 2\nnew = 1", "reads version = 1, not 2"),
        ("version = 1", "version = true", "not True"),
        ("width = 8", 'width = "8"', "[dividers.by_ten]: --width must be a whole number"),
        ("width = 8", "width = [8, 9]", "not [8, 9]"),
        ("width = 8", "early_exit = true", "[dividers.by_ten]: --early-exit needs"),
        ('"runtime"', "runtime", "(at line 8, column 14): 'signedness = runtime'; write text in"),
        ('"runtime"', "“runtime”", "straight quotes"),
        ("by_ten", "cpu", "line 11"),
        ("by_ten", "CPU", "differs from cpu only in case"),
        ("by_ten", '"../up"', "not a legal module name"),
        ("by_ten", "wire", "keyword"),
        ("by_ten", "quotient", "the name of a port"),
        (".by_ten", "", "[dividers.width]: this must be a table"),
        (FILE, "version = 1\n[[dividers]]\nname = 'a'", "start each with a line [dividers.NAME]"),
        (FILE, "version = 1", "no named dividers"),
        (FILE, "", "the version is missing"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named_with_its_place(read, old, new, message):
    with pytest.raises(UsageError, match=r"dividers\.toml: ") as caught:
        read(FILE.replace(old, new))
    assert message in str(caught.value)
