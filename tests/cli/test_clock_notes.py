"""`--mhz` says when its delay model may not be that of the user's chip."""

import pytest


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ("--mhz 50", "assumed an iCE40"),
        ("--mhz 50 --target xilinx7", "use --target artix7"),
        ("--mhz 50 --target ice40", None),
        ("--mhz 50 --target artix7", None),
        ("--target xilinx7", None),
    ],
)
def test_the_note_is_on_standard_error(cli, options, note):
    done = cli("generate", "--width", 4, *options.split())
    assert done.returncode == 0
    assert note in done.stderr if note else done.stderr == ""


def test_a_design_file_gets_one_note(cli, tmp_path):
    path = tmp_path / "dividers.toml"
    path.write_text("version = 1\n[defaults]\nmhz = 50\nwidth = 4\n[dividers.a]\n[dividers.b]\n")
    done = cli("generate", "--design-file", path, "-o", tmp_path / "out")
    assert done.stderr.count("assumed an iCE40") == 1
