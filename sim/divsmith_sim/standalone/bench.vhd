-- <module>_tb: a self-checking testbench for <module>, in VHDL-93 or later.
--
-- Made by `divsmith generate --testbench`, for the design
--   <arguments>
--
-- Compile it after the divider, and run it until it finishes. It prints a line that starts with
-- PASS, or it prints a line that starts with FAIL at the first error, and stops with an assertion.
--
-- Every vector runs twice:
--   1. At full rate. This run also checks the latency.
--   2. As a stress test, with random input gaps, back-pressure, resets, flushes and cycles with the
--      clock enable low, if the divider has ports for them.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity <module>_tb is
end entity;

architecture bench of <module>_tb is
  constant COUNT : natural := <count>;  -- the number of vectors
  constant LATENCY : natural := <latency>;
  constant FIXED_LATENCY : boolean := <fixed_latency>;  -- if false, LATENCY is an upper bound
  constant HAS_RESET : boolean := <has_rst>;
  constant HAS_CE : boolean := <has_ce>;
  constant HAS_FLUSH : boolean := <has_flush>;
  constant HAS_OUT_READY : boolean := <has_out_ready>;
  constant READY_LOW_IN_RESET : boolean := <in_ready_low_in_reset>;
  constant VALID_LOW_IN_RESET : boolean := <out_valid_low_in_reset>;
  constant IN_BEATS : natural := <in_beats>;  -- input transfers for each operation
  constant OUT_BEATS : natural := <out_beats>;  -- output transfers for each operation
  constant LONG_PAUSE : natural := <long_pause>;  -- in cycles: longer than one division
  constant TIMEOUT : natural := <timeout>;  -- the longest time without a transfer, in cycles

  -- A result is compared only if its check_ field is "1".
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

  -- One digit of a number, for the digit-serial interface. Digit 0 is the least significant.
  function digit(number : std_logic_vector; index, size : natural) return std_logic_vector is
    constant bits : std_logic_vector(number'length - 1 downto 0) := number;
  begin
    return bits(index * size + size - 1 downto index * size);
  end function;

  -- VHDL-93 has no to_hstring.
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
  <signals>
begin
  divider : entity work.<module> port map (
    <connections>
  );
  <tie_offs>

  process
    variable sent, received : natural := 0;  -- input and output transfers so far
    variable gap : natural := 0;  -- the cycles for which in_valid stays low
    variable stall : natural := 0;  -- the cycles for which out_ready holds up the next result
    -- The operations at the input and at the output. From COUNT on, they belong to the second run.
    variable in_index, out_index : natural := 0;
    variable cycle : natural := 0;
    variable idle_cycles : natural := 0;  -- since the last transfer
    variable abort_timer : natural := 0;  -- counts down to the next reset or flush; 0 if none
    variable resetting : boolean := true;
    variable flushing, ce_low : boolean := false;
    variable was_stalled : boolean := false;  -- a result was not accepted in the previous cycle
    variable random : unsigned(31 downto 0) := x"<random>";
    type cycles is array (0 to COUNT - 1) of natural;
    variable start_cycle : cycles;  -- when each operation of the first run was accepted
    variable in_vector, out_vector : vector;  -- the vectors of those two operations
    <variables>

    procedure fail(reason : string) is
    begin
      print("FAIL in cycle " & integer'image(cycle) & ", at vector "
        & integer'image(out_index mod COUNT) & ": " & reason);
      <displays>
      assert false report reason severity failure;
      wait;
    end procedure;

    procedure drive_inputs is
      constant sending : boolean := not resetting and gap = 0 and in_index < 2 * COUNT;
    begin
      rst <= one_if(resetting);
      ce <= one_if(not ce_low);
      flush <= one_if(flushing);
      in_valid <= one_if(sending);
      out_ready <= one_if(stall = 0);
      in_vector := VECTORS(in_index mod COUNT);
      out_vector := VECTORS(out_index mod COUNT);
      if not sending then  -- invert the operands, to catch a divider that samples them now
        <inversions>
      end if;
      <assignments>
    end procedure;

    -- The scoreboard: checks the divider's outputs in this cycle.
    procedure check_outputs is
      constant in_transfer : boolean := in_valid = '1' and in_ready = '1';
      constant result_valid : boolean := out_valid = '1';
      variable elapsed : integer;
    begin
      if in_transfer and in_index < COUNT and sent mod IN_BEATS = 0 then
        start_cycle(in_index) := cycle;
      end if;
      elapsed := cycle - start_cycle(out_index mod COUNT);
      if is_x(in_ready) or is_x(out_valid) then
        fail("valid or ready is X or Z");
      elsif result_valid and out_index * IN_BEATS >= sent + boolean'pos(in_transfer) then
        fail("the output is valid with no operation in flight");
      elsif result_valid and (<has_x>) then
        fail("the result has an X or Z");
      elsif result_valid and (<mismatch>) then
        fail("the result is wrong");
      elsif was_stalled and not result_valid then
        fail("valid went low before the result was accepted");
      elsif result_valid and out_index < COUNT
          and (elapsed > LATENCY or (FIXED_LATENCY and elapsed < LATENCY)) then
        fail("the latency is not as specified");
      elsif idle_cycles > TIMEOUT then
        fail("timeout: the divider has hung");
      end if;
    end procedure;

    -- A random length for a gap or a stall: usually 0 to 3 cycles, and one time in 32 a long pause.
    function pause_length(byte : natural) return natural is
    begin
      if byte < 8 then
        return LONG_PAUSE;
      elsif byte mod 8 >= 4 then
        return byte mod 4;
      else
        return 0;
      end if;
    end function;

    -- The driver: counts the transfers, and chooses the stimulus for the next cycles.
    procedure update_stimulus is
    begin
      was_stalled := out_valid = '1' and out_ready = '0';
      idle_cycles := idle_cycles + 1;
      if gap > 0 then gap := gap - 1; end if;
      if stall > 0 and out_valid = '1' then stall := stall - 1; end if;
      if abort_timer = 1 then
        flushing := HAS_FLUSH and random(16) = '1';
        resetting := not flushing;
      end if;
      if abort_timer > 0 then abort_timer := abort_timer - 1; end if;
      if in_valid = '1' and in_ready = '1' then
        sent := sent + 1;
        idle_cycles := 0;
        if in_index >= COUNT then gap := pause_length(to_integer(random(7 downto 0))); end if;
      end if;
      if out_valid = '1' and out_ready = '1' then
        received := received + 1;
        idle_cycles := 0;
        if out_index >= COUNT and HAS_OUT_READY then
          stall := pause_length(to_integer(random(15 downto 8)));
        end if;
        -- After about one result in eight, plan a reset or a flush.
        if out_index >= COUNT and HAS_RESET and abort_timer = 0 and random(19 downto 17) = 0
            and received mod OUT_BEATS = 0 then
          abort_timer := 1 + to_integer(random(31 downto 20)) mod LONG_PAUSE;
        end if;
      end if;
    end procedure;
  begin
    -- After the last result, the loop waits long enough to see any extra one.
    while out_index < 2 * COUNT or idle_cycles <= LONG_PAUSE loop
      drive_inputs;
      clk <= '0';
      wait for 5 ns;
      if resetting and cycle > 0 then
        if READY_LOW_IN_RESET and in_ready /= '0' then fail("ready is not low in reset"); end if;
        if VALID_LOW_IN_RESET and out_valid /= '0' then fail("valid is not low in reset"); end if;
      end if;
      if resetting or (flushing and not ce_low) then
        -- The operations in flight are lost, so send them again.
        resetting := false;
        flushing := false;
        was_stalled := false;
        sent := out_index * IN_BEATS;
        received := out_index * OUT_BEATS;
        idle_cycles := 0;
      elsif ce_low then  -- there is no transfer, and the divider must ignore a flush
        check_outputs;
        flushing := false;
        was_stalled := out_valid = '1';
      else
        check_outputs;
        update_stimulus;
      end if;
      in_index := sent / IN_BEATS;
      out_index := received / OUT_BEATS;
      -- In the second run, the clock enable is low in about one cycle of four.
      ce_low := HAS_CE and out_index >= COUNT and random(5) = '1' and random(13) = '1';
      cycle := cycle + 1;
      -- xorshift32, a pseudo-random generator that gives the same sequence in every simulator.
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
