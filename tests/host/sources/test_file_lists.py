from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_host.sources import read_module
from divsmith_host.sources.file_lists import expand_file_lists


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RTL", "ip/rtl")
    monkeypatch.delenv("UNSET", raising=False)
    for name in ("a.v", "ip/a.v", "ip/rtl/b.v", "ip/my #1 core.v", "ip/inc/w.vh"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()


def expanded(text, encoding="utf-8"):
    Path("ip/list.f").write_text(text, encoding=encoding)
    return expand_file_lists([Path("ip/list.f")])


@pytest.mark.parametrize(
    ("text", "files"),
    [
        ("a.v // x.v\n# y.v\n/* z.v\n z.v */ rtl//b.v", "a.v,ip/rtl/b.v"),
        ("$RTL/b.v ${RTL}/b.v \\\n-v $(RTL)/b.v", "ip/rtl/b.v,ip/rtl/b.v,ip/rtl/b.v"),
        ('"my #1 core.v" a.v', "ip/my #1 core.v,a.v"),
        ("-sv +libext+.v -timescale=1ns/1ps\r\nrtl\\b.v\r\n", "ip/rtl/b.v"),
        ("-f inner.f -F inner.f", "a.v,ip/a.v"),
    ],
)
def test_files(text, files):
    Path("ip/inner.f").write_text("a.v")
    assert expanded(text, "utf-16").files == list(map(Path, files.split(",")))


def test_a_name_with_spaces_needs_no_quotes_on_a_line_of_its_own():
    Path("my core.v").touch()
    assert expanded("  my core.v // the top").files == [Path("my core.v")]


def test_include_folders_and_macros():
    found = expanded('+incdir+inc+rtl+ -I ip -Iinc +define+A+B=2+C="x+y z" -DD= -D E=5')
    assert found.include == list(map(Path, ["ip/inc", "ip/rtl", "ip", "ip/inc"]))
    assert found.defines == {"A": "1", "B": "2", "C": '"x+y z"', "D": "", "E": "5"}


def test_options_of_the_command_override_the_list():
    Path("ip/inc/w.vh").write_text("`define W (`A + `B)\n")
    Path("ip/rtl/b.v").write_text('`include "w.vh"\nmodule m(input [`W:1] a); endmodule')
    expanded("+incdir+inc +define+A=1+B=2 rtl/b.v")
    module = read_module(file_lists="ip/list.f", defines={"B": 10})
    assert (module.files, module.ports[0].width) == ((Path("ip/rtl/b.v"),), 11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("/*\n*/\nabsent.v", "list.f, line 3: cannot find absent.v"),
        ("x" * 5000, "cannot find xxx"),
        ("$UNSET/a.v", "variable UNSET is not set"),
        ("-y rtl", "option -y is not supported"),
        ("-f", "-f needs a value"),
        ("-f list.f", "names itself"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, message):
    with pytest.raises(UsageError, match=message):
        expanded(text)
