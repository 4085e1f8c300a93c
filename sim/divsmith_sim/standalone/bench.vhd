-- <module>_tb: a self-checking testbench for <module>, in VHDL-93 or later.
--
-- Made by `divsmith generate --testbench`, for the design
--   <arguments>
--
-- Compile it after the divider, and run until it finishes. It prints a line that starts with PASS,
-- or stops at the first fault with one that starts with FAIL, and a failed assertion.
--
-- Every vector runs twice: at full rate, where the latency is checked, and then with random gaps,
-- stalls, resets, flushes and a low clock enable, as far as the divider has ports for them.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity <module>_tb is
end entity;

architecture bench of <module>_tb is
  constant COUNT : natural := <count>;
  constant LATENCY : natural := <latency>;
  constant FIXED_LATENCY : boolean := <fixed_latency>;  -- or else LATENCY is an upper bound
  constant HAS_RESET : boolean := <has_rst>;
  constant HAS_CE : boolean := <has_ce>;
  constant HAS_FLUSH : boolean := <has_flush>;
  constant HAS_OUT_READY : boolean := <has_out_ready>;
  constant RESET_LOWERS_READY : boolean := <reset_lowers_in_ready>;
  constant RESET_LOWERS_VALID : boolean := <reset_lowers_out_valid>;
  constant IN_BEATS : natural := <in_beats>;  -- transfers in an operation
  constant OUT_BEATS : natural := <out_beats>;
  constant LONG_PAUSE : natural := <long_pause>;
  constant PATIENCE : natural := <patience>;  -- cycles without a transfer, after which it has hung

  type vector is record
    <columns>
  end record;
  type vector_table is array (0 to COUNT - 1) of vector;
  constant VECTORS : vector_table := (
    <rows>
  );

  function one_if(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;

  function digit(number : std_logic_vector; index, size : natural) return std_logic_vector is
    constant bits : std_logic_vector(number'length - 1 downto 0) := number;
  begin
    return bits(index * size + size - 1 downto index * size);
  end function;

  function hex(number : std_logic_vector) return string is
    constant SYMBOLS : string := "0123456789abcdef";
    variable digits : string(1 to (number'length + 3) / 4) := (others => 'x');
    variable rest : unsigned(4 * digits'length - 1 downto 0);
  begin
    rest := resize(unsigned(number), rest'length);
    for place in digits'reverse_range loop
      if not is_x(std_logic_vector(rest(3 downto 0))) then
        digits(place) := SYMBOLS(1 + to_integer(rest(3 downto 0)));
      end if;
      rest := shift_right(rest, 4);
    end loop;
    return "0x" & digits;
  end function;

  procedure print(message : string) is
    variable text_line : line;
  begin
    write(text_line, message);
    writeline(output, text_line);
  end procedure;

  signal clk, rst_n, flush, in_valid : std_logic := '0';
  signal rst, ce, out_ready : std_logic := '1';
  signal in_ready, out_valid : std_logic;
  <pins>
begin
  divider : entity work.<module> port map (
    <connections>
  );
  <stand_ins>

  process
    variable sent, received : natural := 0;  -- transfers
    variable gap, stall : natural := 0;  -- cycles that the present pauses have left
    variable upcoming, due : natural := 0;  -- operations, over both runs
    variable cycle, quiet, until_interrupt : natural := 0;
    variable resetting : boolean := true;
    variable flushing, paused, held : boolean := false;
    variable random : unsigned(31 downto 0) := x"<random>";
    type cycles is array (0 to COUNT - 1) of natural;
    variable accepted_in : cycles;
    variable offer, oldest : vector;  -- the latter's result is due
    <variables>

    procedure fail(reason : string) is
    begin
      print("FAIL in cycle " & integer'image(cycle) & ", at vector "
        & integer'image(due mod COUNT) & ": " & reason);
      <displays>
      assert false report reason severity failure;
      wait;
    end procedure;

    procedure drive is
      constant offering : boolean := not resetting and gap = 0 and upcoming < 2 * COUNT;
    begin
      rst <= one_if(resetting);
      ce <= one_if(not paused);
      flush <= one_if(flushing);
      in_valid <= one_if(offering);
      out_ready <= one_if(stall = 0);
      offer := VECTORS(upcoming mod COUNT);
      oldest := VECTORS(due mod COUNT);
      if not offering then
        <inversions>
      end if;
      <assignments>
    end procedure;

    procedure check is
      constant taken : boolean := in_valid = '1' and in_ready = '1';
      constant shown : boolean := out_valid = '1';
      variable waited : integer;
    begin
      if taken and upcoming < COUNT and sent mod IN_BEATS = 0 then
        accepted_in(upcoming) := cycle;
      end if;
      waited := cycle - accepted_in(due mod COUNT);
      if is_x(in_ready) or is_x(out_valid) then
        fail("valid or ready is X or Z");
      elsif shown and due * IN_BEATS >= sent + boolean'pos(taken) then
        fail("a result is shown with no operation in flight");
      elsif shown and (<unknown>) then
        fail("the result has an X or Z");
      elsif shown and (<wrong>) then
        fail("the result is wrong");
      elsif held and not shown then
        fail("the result left before it was taken");
      elsif shown and due < COUNT
          and (waited > LATENCY or (FIXED_LATENCY and waited < LATENCY)) then
        fail("the latency is not as declared");
      elsif quiet > PATIENCE then
        fail("the divider has hung");
      end if;
    end procedure;

    -- Mostly none or short, and now and then longer than a division.
    function pause(draw : natural) return natural is
    begin
      if draw < 8 then return LONG_PAUSE; else return draw / 4 mod 2 * (draw mod 4); end if;
    end function;

    procedure advance is
    begin
      held := out_valid = '1' and out_ready = '0';
      quiet := quiet + 1;
      if gap > 0 then gap := gap - 1; end if;
      if stall > 0 and out_valid = '1' then stall := stall - 1; end if;
      if until_interrupt = 1 then
        flushing := HAS_FLUSH and random(16) = '1';
        resetting := not flushing;
      end if;
      if until_interrupt > 0 then until_interrupt := until_interrupt - 1; end if;
      if in_valid = '1' and in_ready = '1' then
        sent := sent + 1;
        quiet := 0;
        if upcoming >= COUNT then gap := pause(to_integer(random(7 downto 0))); end if;
      end if;
      if out_valid = '1' and out_ready = '1' then
        received := received + 1;
        quiet := 0;
        if due >= COUNT and HAS_OUT_READY then
          stall := pause(to_integer(random(15 downto 8)));
        end if;
        if due >= COUNT and HAS_RESET and until_interrupt = 0 and random(19 downto 17) = 0
            and received mod OUT_BEATS = 0 then
          until_interrupt := 1 + to_integer(random(31 downto 20)) mod LONG_PAUSE;
        end if;
      end if;
    end procedure;
  begin
    while due < 2 * COUNT or quiet <= LONG_PAUSE loop  -- until no further result has come
      drive;
      clk <= '0';
      wait for 5 ns;
      if resetting and cycle > 0 then
        if RESET_LOWERS_READY and in_ready /= '0' then fail("ready is not low in reset"); end if;
        if RESET_LOWERS_VALID and out_valid /= '0' then fail("valid is not low in reset"); end if;
      end if;
      if resetting or (flushing and not paused) then  -- the work in flight is lost: send it again
        resetting := false;
        flushing := false;
        held := false;
        sent := due * IN_BEATS;
        received := due * OUT_BEATS;
        quiet := 0;
      elsif paused then
        check;
        flushing := false;
        held := out_valid = '1';
      else
        check;
        advance;
      end if;
      upcoming := sent / IN_BEATS;
      due := received / OUT_BEATS;
      paused := HAS_CE and due >= COUNT and random(5) = '1' and random(13) = '1';
      cycle := cycle + 1;
      random := random xor shift_left(random, 13);
      random := random xor shift_right(random, 17);
      random := random xor shift_left(random, 5);
      clk <= '1';
      wait for 5 ns;
    end loop;
    print("PASS: " & integer'image(COUNT) & " vectors");
    wait;
  end process;
end architecture;
