"""Compiling the user's module for a simulator."""

import pytest

from divsmith import UsageError
from divsmith_host.sources import read_module
from divsmith_sim.simulators import Interface
from divsmith_sim.simulators.compiling import compile_module, copy_tables

SIMULATORS = pytest.mark.parametrize("simulator", ["icarus", "verilator"])


@SIMULATORS
def test_files_as_people_have_them(tmp_path, simulator):
    folder = tmp_path / 'it\'s "my" $folder'
    (folder / "sub dir").mkdir(parents=True)
    (folder / "sub dir/a b.vh").write_text("`define W (`V + 1)\n", encoding="utf-16")
    (folder / "tb.v").write_text("module tb; no_such_module u(); syntax error endmodule")
    (folder / 'my "div".v').write_text(
        '`include "sub dir/a b.vh"\n'
        "module \\div-8 #(parameter N = 1) (input [`W:0] \\a[0] , output [N:0] q);\n"
        "assign q = \\a[0] ; endmodule",
        encoding="utf-8-sig",
    )
    module = read_module(sorted(folder.glob("*.v")), defines={"V": 2}, parameters={"N": 6})
    compiled = compile_module(module, simulator, tmp_path)
    assert compiled.interface == Interface({"a_0": 4}, {"q": 7})


@SIMULATORS
def test_an_error_has_the_users_file_name_and_line(tmp_path, simulator):
    (path := tmp_path / "my div.v").write_text("module m(output y);\nassign y = / 1;\nendmodule")
    with pytest.raises(UsageError) as caught:
        compile_module(read_module(path, defines={"A": 1}), simulator, tmp_path)
    assert str(caught.value).startswith(f"m does not compile: {path}:2:")


def test_array_ports_are_split(tmp_path):
    text = "module m(input byte x [2], output logic [3:0] y); assign y = x[1] / x[0]; endmodule"
    (path := tmp_path / "m.sv").write_text(text)
    compiled = compile_module(read_module(path), None, tmp_path)
    assert compiled.interface == Interface({"x_0": 8, "x_1": 8}, {"y": 4})
    assert [port.signed for port in compiled.module.ports] == [True, True, False]


def test_a_table_that_a_parameter_names_is_copied(tmp_path):
    (tmp_path / "rom.hex").write_text("5")
    text = 'module m #(parameter F = "") (); reg r [0:0]; initial $readmemh(F, r); endmodule'
    (path := tmp_path / "m.v").write_text(text)
    copy_tables(read_module(path, parameters={"F": "rom.hex"}), tmp_path / "run")
    assert (tmp_path / "run/rom.hex").read_text() == "5"
