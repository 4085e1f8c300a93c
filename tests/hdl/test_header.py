from pathlib import Path

import pytest

from divsmith import Design, UsageError
from divsmith.verilog import default_name, to_hdl
from divsmith.verilog.header import Header, read_header

RELEASED = Path(__file__).parents[1] / "sim/proof/released"
COMMAND = "//   divsmith generate --width 8 --interface axis --name m\n"


def released(file, module):
    return read_header((RELEASED / file).read_text(), module)


def test_headers_of_the_first_release_are_read():
    options = {"width": 24, "by": 10, "algorithm": "auto", "form": "iterative"}
    assert released("by_iterative.v", "divide_24_by_10_iterative") == Header(
        options, False, "table"
    )
    axis = released("restoring_axis.v", "divide_12_restoring_k2_axis_xilinx7")
    assert (axis.ready_low_in_reset, axis.picked_algorithm) == (False, None)


def test_the_sentence_of_the_second_release_is_read():
    text = f"{COMMAND}//\n// s_axis_tready is low while aresetn is low.\n"
    assert read_header(text, "m").ready_low_in_reset
    assert read_header(text.replace("\n", "\r\n"), "m").ready_low_in_reset


@pytest.mark.parametrize("language", ["verilog", "vhdl"])
@pytest.mark.parametrize(
    "options",
    [
        {"interface": "axis"},
        {"interface": "axis", "form": "pipelined", "backpressure": False},
        {"by": "-1.36", "signedness": "signed"},
        {"mhz": 62.5, "flags": False, "initial": False, "reset_all": True},
    ],
    ids=str,
)
def test_a_new_header_gives_back_its_design(options, language):
    design = Design.from_options(width=6, language=language, **options)
    text = to_hdl(design)
    header = read_header(text, default_name(design))
    assert Design.from_options(**header.options) == design
    assert header.ready_low_in_reset == (options == {"interface": "axis"})
    assert (header.picked_algorithm is not None) == ("by" in options)


def test_each_module_of_a_file_has_its_own_header():
    axis, constant = {"interface": "axis"}, {"by": 3}
    text = to_hdl(Design.from_options(width=4, **axis), "a")
    text += to_hdl(Design.from_options(width=4, **constant), "b")
    assert read_header(text, "a").picked_algorithm is None
    assert not read_header(text, "b").ready_low_in_reset
    assert read_header(text, "c") is None


@pytest.mark.parametrize(
    ("metadata", "message"), [('{"version": 3}', "upgrade"), ("{", "damaged"), ("[]", "damaged")]
)
def test_unknown_metadata_is_refused(metadata, message):
    with pytest.raises(UsageError, match=message):
        read_header(f"{COMMAND}// divsmith-metadata: {metadata}\n", "m")
