-- Applies each event on standard input to a core, and writes its outputs as a record. The records
-- are those of lockstep.cpp. All comparing with the model is done by the reader.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity \mlca lockstep\ is
end entity;

architecture harness of \mlca lockstep\ is
  signal clk : std_logic := '0';
  signal inputs : std_logic_vector({{ layout.inputs.words * 64 - 1 }} downto 0) := "{{ idle }}";
  signal outputs : std_logic_vector({{ layout.outputs.words * 64 - 1 }} downto 0) := (others => '0');

  -- A conversion in a port map may have only one parameter.
  function bit_of(value : std_logic) return bit is begin return to_bit(value); end function;
  function bits_of(value : std_logic_vector) return bit_vector is
  begin
    return to_bitvector(value);
  end function;
begin
  core_under_test : entity work.{{ top }} port map (
    {{ associations().join(",\n    ") }}
  );

  process
    type bytes is file of character;
    file stimulus : bytes open read_mode is "/dev/stdin";
    file results : bytes open write_mode is "/dev/stderr";
    variable byte : character;
    variable flags : unsigned(7 downto 0);
    variable value : unsigned(7 downto 0);
    variable edges : natural := 0;

    -- Long enough for any `after` clause.
    constant SETTLING : time := 10 us;

    procedure drive is
    begin
      for i in 0 to inputs'length / 8 - 1 loop
        read(stimulus, byte);
        inputs(8 * i + 7 downto 8 * i) <= std_logic_vector(to_unsigned(character'pos(byte), 8));
      end loop;
    end procedure;
  begin
    if not endfile(stimulus) then
      drive;
    end if;
    wait for SETTLING;
    while not endfile(stimulus) loop
      drive;
      read(stimulus, byte);
      flags := to_unsigned(character'pos(byte), 8);
      for i in 1 to 7 loop
        read(stimulus, byte);
      end loop;
      clk <= flags({{ flag::CLOCK_IS_HIGH }});
      wait for SETTLING;
      for i in 0 to outputs'length / 8 - 1 loop
        value := unsigned(outputs(8 * i + 7 downto 8 * i));
        assert not (flags({{ flag::OUTPUTS_ARE_DEFINED }}) = '1' and is_x(std_logic_vector(value)))
          report "error: an output is neither 0 nor 1 at clock " & integer'image(edges)
          severity failure;
        write(results, character'val(to_integer(to_01(value))));
      end loop;
      if flags({{ flag::CLOCK_RISES }}) = '1' then
        edges := edges + 1;
      end if;
    end loop;
    file_close(results);
    wait;
  end process;
end architecture;
