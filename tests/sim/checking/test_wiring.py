import pytest

from divsmith import Division, UsageError
from divsmith_sim.infer.ports.port_map import PortMap
from divsmith_sim.simulators import Interface


def wired(header, ports=None, ties=None, **options):
    """`header` is "inputs > outputs", and each port NAME or NAME:WIDTH."""
    sides = ([(*port.split(":"), 1) for port in side.split()] for side in header.split(">"))
    module = Interface(*({port[0]: int(port[1]) for port in side} for side in sides))
    port_map = PortMap.of(module, ports or {}, ties or {}, options)
    return port_map.complete(port_map.pins, {}, port_map.options)


@pytest.mark.parametrize(
    "header, pins, ties",
    [
        (
            "iClk iRSTn iStart iA:8 iB:8 > oDone oQuo:8 oRem:8 oDivByZero",
            "clk=iClk rst=~iRSTn in_valid=iStart dividend=iA divisor=iB out_valid=oDone "
            "quotient=oQuo remainder=oRem div_by_zero=oDivByZero",
            {},
        ),
        (
            "clock reset io_kill io_in_valid io_in_bits_b:8 io_in_bits_a:8 io_out_ready "
            "io_in_bits_tag:2 > io_in_ready io_out_valid io_out_bits:8 io_out_tag:2",
            "clk=clock rst=reset flush=io_kill in_valid=io_in_valid out_ready=io_out_ready "
            "dividend=io_in_bits_a divisor=io_in_bits_b in_tag=io_in_bits_tag "
            "in_ready=io_in_ready out_valid=io_out_valid quotient=io_out_bits out_tag=io_out_tag",
            {},
        ),
        (
            "clk_en clk nreset en hold test_n op1:8 op0:4 id:3 > state:4 res:8 busy_n",
            "clk=clk rst=~nreset in_valid=en dividend=op1 divisor=op0 in_ready=busy_n quotient=res",
            {"clk_en": 1, "hold": 0, "test_n": 1, "id": 0},
        ),
        (
            "clk a_valid b_valid a:8 b:8 is_unsigned > result_q:8 remainder_q:8 ovalid",
            "clk=clk in_valid=a_valid dividend=a divisor=b is_signed=~is_unsigned "
            "out_valid=ovalid quotient=result_q remainder=remainder_q",
            {"b_valid": 1},
        ),
        (
            "clk fire A:8 B:8 > Res:8 ok",
            "clk=clk in_valid=fire dividend=A divisor=B out_valid=ok quotient=Res",
            {},
        ),
        ("N D > R Q", "dividend=N divisor=D quotient=Q remainder=R", {}),
    ],
)
def test_ports_are_known_by_their_names(header, pins, ties):
    wiring, _ = wired(header)
    assert " ".join(f"{role}={pin}" for role, pin in wiring.pins.items()) == pins
    assert wiring.ties == ties


@pytest.mark.parametrize(
    "header, options, division, ties",
    [
        ("a:16 b:8 > q:8 r:8", {}, {"width": 8, "long": True}, {}),
        ("a:8 b:8 > mod:8", {}, {"width": 8, "outputs": "remainder"}, {}),
        ("a:8 b:8 > q:8 r:8", {"by": 3}, {"width": 8, "by": 3}, {"b": 3}),
        (
            "a:8 b:8 > q:8 r:8",
            {"width": 8, "fraction_bits": 4},
            {"width": 8, "fraction_bits": 4, "quotient_width": 8},
            {},
        ),
        (
            "a:8 b:8 funct3:3 > y:8",
            {"outputs": "remainder", "signedness": "unsigned"},
            {"width": 8, "outputs": "remainder"},
            {"funct3": 0b111},
        ),
    ],
)
def test_the_ports_complete_the_options(header, options, division, ties):
    wiring, found = wired(header, **options)
    assert (found, wiring.ties) == (Division(**division), ties)


def test_the_user_overrules_the_port_map():
    ports = {"dividend": "b", "busy": "z", "quotient": "y[11:4]", "div_by_zero": None}
    wiring, _ = wired("clk start a:8 b:8 flush > y:16 z error", ports, {"flush": -1})
    pins = {role: str(pin) for role, pin in wiring.pins.items()}
    assert (pins["divisor"], pins["in_ready"], pins["quotient"]) == ("a", "~z", "y[11:4]")
    assert (wiring.ties, wiring.unused) == ({"flush": 1}, ("error",))


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"width": 16}, "the dividend a has 8 bits, not 16: .*--parameter"),
        ({"width": 8, "ports": {"quotient": "q[3:0]"}}, "--quotient-width 4"),
        ({"outputs": "both"}, "found no remainder among q: .*--port remainder=PORT"),
        ({"signedness": "runtime"}, "found no is_signed"),
        ({"ports": {"rst": "x"}}, "found no clk"),
        ({"ports": {"qoutient": "q"}}, "did you mean quotient"),
        ({"ports": {"quotient": "a"}}, "there is no output 'a'"),
        ({"ports": {"quotient": "q[8:1]"}}, "not within"),
        ({"ports": {"quotient": "{q}"}}, "not a port such as"),
        ({"ports": {"done": "q"}}, "one bit"),
        ({"ties": {"y": 1}}, "there is no input 'y'"),
        ({"ties": {"x": 2}}, "does not fit"),
        ({"ties": {"a": 2}, "ports": {"dividend": "a"}}, "remove one"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(UsageError, match=message):
        wired("a:8 b:8 x > q:8", **arguments)
