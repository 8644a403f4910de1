-- Clocks a core once for each record on standard input, and writes its outputs as records, before
-- and after each edge. Records are those of lockstep.cpp. All checking is done by the reader.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity \mlca lockstep\ is
end entity;

architecture harness of \mlca lockstep\ is
  signal clk : std_logic := '0';
  signal inputs : std_logic_vector({{ layout.inputs.words * 64 - 1 }} downto 0) := (others => '0');
  signal outputs : std_logic_vector({{ layout.outputs.words * 64 - 1 }} downto 0) := (others => '0');
begin
  core_under_test : entity work.{{ top }} port map (
    clk => clk
{%- for (field, record) in connections() %},
    {{ field.port.name }} => {{ record }}(
    {%- if field.port.range.is_some() %}{{ field.bits.end - 1 }} downto {% endif %}{{ field.bits.start }})
{%- endfor %}
  );

  process
    type bytes is file of character;
    file stimulus : bytes open read_mode is "/dev/stdin";
    file results : bytes open write_mode is "/dev/stderr";
    variable byte : character;
    variable clock : natural := 0;
    variable has_state : boolean := {{ powers_up }};

    procedure sample is
      variable value : unsigned(7 downto 0);
    begin
      wait for 1 ns;
      for i in 0 to outputs'length / 8 - 1 loop
        value := unsigned(outputs(8 * i + 7 downto 8 * i));
        assert not (has_state and is_x(std_logic_vector(value)))
          report "error: an output is neither 0 nor 1 at clock " & integer'image(clock)
          severity failure;
        write(results, character'val(to_integer(to_01(value))));
      end loop;
    end procedure;
  begin
    while not endfile(stimulus) loop
      for i in 0 to inputs'length / 8 - 1 loop
        read(stimulus, byte);
        inputs(8 * i + 7 downto 8 * i) <= std_logic_vector(to_unsigned(character'pos(byte), 8));
      end loop;
      clk <= '0';
      sample;
      clk <= '1';
      has_state := true;
      sample;
      clock := clock + 1;
    end loop;
    file_close(results);
    wait;
  end process;
end architecture;
