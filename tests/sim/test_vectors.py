import logging
import os
import re
import tracemalloc

import pytest

from divsmith import Design, Division, UsageError
from divsmith_sim import Vector, read_vectors, simulate, to_testbench

BYTE = Division(width=8, signedness="signed")
CLEAN = "dividend,divisor,quotient,remainder\n100,7,14,2\n-15,4,-3,-3\n9,3,,\n"
ROWS = [(100, 7, 14, 2), (-15, 4, -3, -3), (9, 3, None, None)]


@pytest.fixture
def read(tmp_path):
    def run(content, division=BYTE, results=None, **options):
        path = tmp_path / "v.csv"
        if results is not None:
            (options.setdefault("expected", tmp_path / "r.txt")).write_bytes(results.encode())
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_vectors(path, division, **options)

    return run


@pytest.fixture
def notes(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("divsmith"), "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, "divsmith")
    return caplog


def numbers(vectors):
    return [vector[:4] for vector in vectors]


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be")},
    "code page": f"Größe\n{CLEAN}".replace("100", "100\xa0").encode("cp1252"),
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",,\n")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in ("\t", ";", " , ", "   ", "|")},
    "capitals": CLEAN.upper(),
    "titles": f"Test of the dividend and divisor\nDividend\nsep=,\n2024,1,5\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n \n"),
    "comments": "# " + CLEAN.replace("\n", "\n# 1,2\n// 3,4\n"),
    "joined": CLEAN.replace("9,3,,", "\ufeffdivisor;dividend\n3;9"),
    "no last line end": CLEAN.rstrip(",\n"),
    "quotes": '"dividend","divisor",q,r,note\n"100", "7",="14",\'2,"a,\nb"\n-15,4,-3,-3\n9,3,-,-',
    "a quoted cell that ends with a line break": 'dividend,divisor,q,r,note\n100,7,14,2,"a\n"\n'
    "-15,4,-3,-3\n9,3",
    "markdown": "|dividend|divisor|q|r|\n|--|--|--|--|\n|100|7|14|2|\n|-15|4|-3|-3|\n|9|3|||",
    "other titles": "#,Expected Rem,Divisor (hex),numerator,expectedQuotient\n"
    "1,2,7,100,14\n2,-3,4,-15,-3\n3,,3,9,",
    "letters": CLEAN.replace("dividend,divisor,quotient,remainder", "a,b,q,r"),
    "letters in another order": "d n r q\n7 100 2 14\n4 -15 -3 -3\n3 9",
    "no header": "100,7,14,2\n-15,4,-3,-3\n9,3,,",
    "spaces": "Results of the model\n 100\t\t7  14 2 // one\n-15 4 -3 -3 # two\n9 3 // 1 1",
    "hex": "// made by gen.py\n// quotient = dividend / divisor\n64 07 0e 02\nF1 04 FD FD\n09 03",
    "readmemh": "/* 1 2\n 3 4 */\n@00\n64 07 /* q */ 0e 02\n@1 f1 04 fd fd\n09 03 xx xx",
    "binary": "01100100,00000111,00001110,00000010\n1111_0001,00000100,11111101,11111101\n"
    "00001001,00000011",
    "header in a comment": "// Format: divisor, dividend, r, q\n7 100 2 14\n4 -15 -3 -3\n3 9",
    "one word": "64_07_0e_02 // one\nf1_04_fd_fd\n09_03",
    "titles parted otherwise": CLEAN.replace(",", " ", 3),
    "prose in a comment": "// dividend and divisor, results\n100 7 14 2\n-15 4 -3 -3\n9 3",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(read, form):
    assert numbers(read(FORMS[form])) == ROWS


@pytest.mark.parametrize(
    "text, value",
    [
        *[(text, 42) for text in ("+42", "042", "0X2a", "0b10_1010", "0o52", "42.0", '"42,00"')],
        *[(text, 42) for text in ("8'h2A", "'d42", "6'b101010", "8 'o 52", "8'sd42")],
        *[(text, -42) for text in ("-0x2A", "\u221242", "-8'd42", "8'shD6", "0xFFFFFFD6")],
        *[(text, 1234567) for text in ("1_234_567", '"1,234,567"', "1.234.567", "1 234 567")],
        ("8'hD6", 214),
        ("1.00E+02", 100),
    ],
)
def test_numbers(read, text, value):
    vectors = read(f"dividend,divisor\n{text},1", Division(signedness="signed"))
    assert numbers(vectors) == [(value, 1, None, None)]


def test_a_title_can_give_the_base(read):
    vectors = read("dividend_hex,Divisor [bin]\n10,10\n0B,0b1\nFF,1")
    assert [vector[:2] for vector in vectors] == [(16, 2), (11, 1), (-1, 1)]


@pytest.mark.parametrize(
    "row, cause",
    [
        ("1.2E+19,1", "the dividend '1.2E.19' has an exponent, so a spreadsheet may have rounded"),
        ('1,"1,2E+19"', "the divisor .* spreadsheet"),
        ("9007199254740992.0,1", "floating-point"),
        ("12345678901234500000,10,1234567890123456789,0", "spreadsheet's 15 digits"),
        ("1.000,1", "thousands or a fraction"),
        ('"1,234",1', "thousands or a fraction"),
        ("1,234,5,246,4", "more cells than the table"),
        ("7,2,3.5", "the quotient '3.5' is not a whole number"),
        ("0o18,1", "base 8"),
        ("1,1 /* 2", "never closed"),
        ("8'hxF,1", "X or Z"),
        ("4'hFF,1", "its own size"),
        ("#NUM!,1", "not a number"),
        ("--1,1", "not a number"),
        ("7", "the divisor is missing"),
        (",7", "the dividend is missing"),
        ("-1,1", "the dividend -1 does not fit 64 unsigned bits"),
        ("1,1,0x1_0000_0000_0000_0000", "the quotient 18446744073709551616 does not fit"),
        ('1,1,1,"0', "never closed"),
        ("1,\0", "not text"),
    ],
)
def test_a_bad_row_is_refused_at_once_with_its_line_and_cause(read, row, cause):
    content = f"Title\n\ndividend,divisor,quotient,remainder\n1,1\n{row}\n2,2\n"
    with pytest.raises(UsageError, match=f"v.csv, line 5: .*{cause}"):
        read(content, Division(width=64))


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "no row of numbers"),
        ("// nothing yet\n", "no row of numbers"),
        ("7\n2\n", "line 1: the divisor is missing"),
        ("7 2 3 1\n7 2 3 1 0", "5 columns: .*--columns dividend,divisor,quotient,remainder,skip$"),
        (
            "top,bottom\n7,2",
            "line 1: these column titles are not known; .*--columns dividend,divisor$",
        ),
        ("a,b\nseven,two", "line 2: the dividend 'seven' is not a number such as"),
        ("7,2\n7,two", "line 2: the divisor 'two' is not a number"),
        ("20,2,10,0\n21,2,10,1\n22,2,11,0\n1O,2,5,0", "line 4: the dividend '1O'"),
        ("0a 02\n1ff 02", "line 2: the dividend 511 does not fit .*hexadecimal; --base"),
        ("a,b,dbz\n7,2,2", "line 2: div_by_zero must be one of"),
        ("a,b,overflw\n7,2,1", "did you mean overflow"),
        ("dividend,divisor\n", "no row"),
        ("dividend,quotient\n1,1", "line 1: .*no column for the divisor"),
        ("dividend,divisor,quotent\n1,1,1", "did you mean quotient"),
        ("dividend,divisor,divisor\n1,1,1", "two columns"),
        ("dividend,divisor,width\n1,1,16", "1 rows for another width"),
        ("dividend,divisor,signed\n1,1,maybe", "line 2: is_signed must be one of"),
        (b"PK\x03\x04", "save the table as CSV"),
    ],
)
def test_a_bad_file_is_refused(read, content, cause):
    with pytest.raises(UsageError, match=cause):
        read(content)


def test_a_line_has_a_length_limit(read):
    longest = "7,2 //".ljust(100_000, "-")
    assert len(list(read(f"a,b\n{longest}\n{longest}"))) == 2
    with pytest.raises(UsageError, match="line 2: a line may have at most 100000 characters"):
        read(f"a,b\n{longest}-\n")


def test_a_file_over_the_size_limit_is_refused_before_it_is_read(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(5 << 30)  # sparse, so it takes no space
    with pytest.raises(UsageError, match="too large"):
        read_vectors(path, BYTE)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(UsageError, match="cannot read"):
        read_vectors(tmp_path / "absent.csv", BYTE)


def test_a_constant_divisor_needs_no_column_and_allows_no_other(read):
    tenth = Division(width=8, by=10)
    assert numbers(read("dividend\n42", tenth)) == [(42, None, None, None)]
    assert numbers(read("dividend,divisor,q\n42,10,4", tenth)) == [(42, None, 4, None)]
    with pytest.raises(UsageError, match="line 2: the divisor is 7, but --by is 10"):
        read("dividend,divisor\n42,7", tenth)


def test_the_sign_of_an_operation_comes_from_its_column_or_its_operands(read):
    content = "dividend,divisor,is_signed\n0xFF,1,TRUE\n0xFF,1,0\n0xFF,1\n0xFF,-1"
    vectors = read(content, Division(width=8, signedness="runtime"))
    expected = [(-1, True), (255, False), (255, False), (-1, True)]
    assert [(vector.dividend, vector.is_signed) for vector in vectors] == expected


def test_rows_and_columns_that_are_left_out_are_named(read, notes):
    content = "op,width,dividend,divisor,expected,by\nrem,8,7,2,1\ndivu,8,7,2,3\ndiv,16,7,2,3"
    assert numbers(read(content)) == [(7, 2, None, 1)]
    assert "not used: 'by'" in notes.text
    assert "skipping 2 rows" in notes.text


@pytest.mark.parametrize("results", ["128,0", "127,0", "0,0", "-,1", "xx,xx"])
def test_a_row_that_overflows_is_held_to_the_model_alone(read, results):
    assert numbers(read(f"a,b,q,r\n-128,-1,{results}")) == [(-128, -1, None, None)]


@pytest.mark.parametrize("results", ["0x100,0", "0xFF,0xFF", "0,0"])
def test_so_is_one_that_overflows_a_narrow_quotient(read, results):
    vectors = read(f"a,b,q,r\n0x100,1,{results}", Division(width=8, long=True))
    assert numbers(vectors) == [(256, 1, None, None)]


@pytest.mark.parametrize(
    "content, width, operands, note",
    [
        ("a,b\n100,7", 32, (100, 7), None),
        ("a,b\n7,2", 32, (7, 2), None),
        ("20 3 6 2", 32, (20, 3), "no header"),
        ("20 3 A 2", 32, (32, 3), "read as hexadecimal\n"),
        ("14 3 6 2", 32, (20, 3), "read as hexadecimal\n"),
        ("1100 101 10 10", 32, (12, 5), "read as binary\n"),
        ("20 3\n" * 300 + "2B 3", 32, (32, 3), "read as hexadecimal\n"),
        ("00001100,00000101", 8, (12, 5), "read as binary\n"),
        ("a,b\n00001100,00000101", 32, (12, 5), "binary, but .* --base 2 or --base 10"),
        ("a,b\n1100,101", 32, (1100, 101), "decimal, but .* --base 10 or --base 2"),
        ("0012 0005", 16, (18, 5), "hexadecimal, but .* --base"),
        ("012 005", 8, (12, 5), "decimal, but .* --base"),
        ("12 5", 8, (12, 5), "decimal, but .* --base 10 or --base 16"),
    ],
)
def test_the_base_is_settled_for_the_whole_file(read, notes, content, width, operands, note):
    assert numbers(read(content, Division(width=width)))[0][:2] == operands
    assert re.search(note, notes.text) if note else not notes.text
    assert ("--base" in notes.text) == (", but" in (note or ""))


@pytest.mark.parametrize("base, dividend", [(2, 12), ("dec", 1100), ("16", 0x1100)])
def test_a_given_base_overrules(read, notes, base, dividend):
    vectors = read("a,b\n00001100,0x11", Division(), base=base)
    assert (numbers(vectors), notes.text) == ([(dividend, 17, None, None)], "")


@pytest.mark.parametrize("content", ["a b 0 a\n7 2", "a b\nc 4", "# a b q r\nA B 0 A", "a b\na b"])
def test_digits_of_hex_are_not_taken_for_titles(read, content):
    assert numbers(read(content, Division(width=4)))[0][:2] == (10, 11)


def test_bits_are_signed_where_the_results_say_so(read):
    vectors = read("f1 04 fd fd\nf1 04 3c 01\nf1 04 00 00", Division(width=8, signedness="runtime"))
    assert [vector.dividend for vector in vectors] == [-15, 241, 241]


def test_one_wrong_result_does_not_change_the_base(read):
    assert numbers(read("10 3 5 1\n20 3 6 2\n30 7 4 2"))[0] == (10, 3, 5, 1)


@pytest.mark.parametrize(
    "content, options",
    [
        ("1 7 100 2 14", {"columns": "skip,divisor,dividend,r,q"}),
        ("top;bottom;q;r\n100;7;14;2", {"columns": ["a", "b", "q", "r"]}),
        ("divisor,dividend\n100,7,14,2", {"columns": "dividend,divisor,q,r"}),
        ("64 7 14 2", {"columns": "dividend_hex,divisor,q,r"}),
        ("// in\n64 07\n", {"results": "0e,02\n// end"}),
        ("b,a\n7,100", {"results": "r q\n2 14"}),
        ("7 100", {"results": "2 14", "columns": "b,a,r,q"}),
        ("7 100", {"results": "14 2", "columns": "b,a"}),
    ],
)
def test_columns_can_be_named_or_in_a_second_file(read, content, options):
    assert numbers(read(content, **options)) == ROWS[:1]


@pytest.mark.parametrize(
    "content, options, cause",
    [
        ("7 2", {"columns": "dividend,divsor"}, "unknown name 'divsor'"),
        ("7 2", {"columns": "dividend,q"}, "--columns: there is no column for the divisor"),
        ("7 2 3", {"columns": "a,b"}, "line 1: the row has more cells"),
        ("7 2", {"base": 7}, "--base must be"),
        ("FF 2", {"base": 10}, "put 0x"),
        (
            "7 2\n8 2",
            {"results": "3 1"},
            "v.csv, line 2: .*same number of rows, but .*r.txt has only 1",
        ),
        ("7 2", {"results": "3 1\n4 0"}, "r.txt, line 2: .*same number of rows"),
        ("a b q\n7 2 3", {"results": "3 1"}, "two columns hold the quotient"),
        ("7 2", {"results": "3 one"}, "r.txt, line 1: the remainder"),
    ],
)
def test_options_that_do_not_suit_the_file_are_refused(read, content, options, cause):
    with pytest.raises(UsageError, match=cause):
        read(content, **options)


@pytest.mark.parametrize(
    "content",
    [
        "7 100 2 14\n4 15 3 3\n2 9 1 4",
        "100 7 2\n15 4 3\n9 2 1",
        "100 7 14 2 0",
        "top,bottom,out\n100,7,14",
        "dividend,divsor,quotent\n100,7,14",
    ],
)
def test_the_advice_works_on_the_file_that_caused_it(read, content):
    with pytest.raises(UsageError, match="--columns") as error:
        read(content)
    vectors = read(content, columns=str(error.value).split()[-1])
    assert numbers(vectors)[0][:2] == (100, 7)
    assert simulate(Design(BYTE), simulator="amaranth", vectors=vectors).passed


def test_the_usual_columns_follow_the_division(read):
    assert numbers(read("7 2 1", Division(outputs="remainder"))) == [(7, 2, None, 1)]
    tenth = Division(width=8, by=10)
    for content in ("42 4 2", "42 10 4 2", "2A 0A 04 02", "x q r\n42 4 2"):
        assert numbers(read(content, tenth)) == [(42, None, 4, 2)]
    assert numbers(read("42 10 4", tenth)) == numbers(read("42 4", tenth)) == [(42, None, 4, None)]


@pytest.mark.parametrize(
    "row, wrong",
    [
        ("5,1,1,0", "div_by_zero"),
        ("5,0,FALSE,0", "div_by_zero"),
        ("5,1,0,1'b1", "overflow"),
        ("-128,-1,0,0", "overflow"),
        ("5,0,1,0\n-128,-1,0,1\n5,1,0,-", None),
    ],
)
def test_flags_are_checked(read, row, wrong):
    vectors = read(f"dividend,divisor,div_by_zero,overflow\n{row}")
    failure = simulate(Design(BYTE), simulator="amaranth", vectors=vectors).failure
    assert (failure and failure.reason.split()[0]) == wrong
    if wrong:
        with pytest.raises(UsageError, match=f"line 2: the {wrong} is"):
            to_testbench(Design(BYTE), vectors=vectors)


def test_a_flag_with_no_port_is_held_to_the_arithmetic(read):
    assert len(list(read("a,b,dbz\n5,0,1\n5,1,0", Division(flags=False)))) == 2
    with pytest.raises(UsageError, match="line 2: div_by_zero is 1, but these operands make it 0"):
        read("a,b,dbz\n5,1,1", Division(flags=False))


WORD_ROWS = """op,dividend,divisor,expected
divuw,0x80000000,1,0xFFFFFFFF80000000
divuw,0xFFFFFFFF80000000,0x100000002,0x40000000
divuw,7,0,0xFFFFFFFFFFFFFFFF
divw,0x80000000,-1,0xFFFFFFFF80000000
divw,0xFFFFFFEC,6,-3
remw,0x80000000,0,0xFFFFFFFF80000000
remuw,0xFFFFFFFE,0xFFFFFFFF,0xFFFFFFFFFFFFFFFE
"""


@pytest.mark.parametrize("width", [32, 64])
def test_word_operations_run_on_the_low_halves(read, width):
    design = Design.from_options(width=width, signedness="runtime")
    vectors = read(WORD_ROWS + "divuw,0x80000000,1,0xFFFFFFFF80000001", design.division)
    report = simulate(design, simulator="amaranth", vectors=vectors)
    assert report.vectors == 7
    assert report.failure.reason.endswith("line 9)")
    assert len(list(read(WORD_ROWS.partition("\n")[2], design.division))) == 7
    with pytest.raises(UsageError, match=r"line 9: .* sign-extended"):
        read(WORD_ROWS + "divuw,6,2,0x100000003", design.division)


def test_a_pipe_is_read_once():
    source, sink = os.pipe()
    os.write(sink, CLEAN.encode())
    os.close(sink)
    assert numbers(read_vectors(f"/dev/fd/{source}", BYTE)) == ROWS
    os.close(source)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(rows):
        path = tmp_path / "v.csv"
        path.write_text("dividend,divisor\n" + "".join(f"{n:020},7\n" for n in range(rows)))
        tracemalloc.start()
        try:
            assert sum(1 for _ in read_vectors(path, Division())) == rows
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1100) + 20_000 > peak(2500)


def test_a_wrong_result_in_the_file_fails_with_its_line(read):
    vectors = read(CLEAN.replace("-3,-3", "-4,1"))
    assert next(iter(vectors))._replace(origin="") == Vector(100, 7, 14, 2)
    report = simulate(Design(BYTE), simulator="amaranth", vectors=vectors)
    assert report.failure.reason.endswith("v.csv, line 3)")


@pytest.mark.parametrize(
    "name, options, count",
    [
        ("riscv-tests.csv", {"width": 32, "signedness": "runtime"}, 36),
        ("riscv-tests.csv", {"width": 64, "signedness": "signed"}, 19),
        ("long-division.csv", {"width": 64, "long": True}, 8),
    ],
)
def test_published_tables_run_as_they_are(vectors, name, options, count):
    design = Design.from_options(**options)
    rows = read_vectors(vectors / name, design.division)
    report = simulate(design, simulator="icarus", vectors=rows)
    assert (report.failure, report.vectors) == (None, count)
