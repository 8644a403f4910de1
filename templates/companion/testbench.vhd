{%- let name = bench.design.name.as_str() -%}
-- Test bench for {{ name }}. It reports PASS, or stops with a failure.
-- {{ self::STAMP }}. Run it with:
--   ghdl -c *.vhd -r {{ name }}_tb

library ieee;
use ieee.std_logic_1164.all;

entity {{ name }}_tb is
end entity;

architecture bench of {{ name }}_tb is
  signal clk : std_logic := '0';
{%- for slot in bench.slots() %}
  signal {{ slot.port.name }} : {{ vhdl::type_of(*slot.port.range) }};
{%- endfor %}
begin
  core_under_test : entity work.{{ name }} port map (
    clk => clk
{%- for slot in bench.slots() %},
    {{ slot.port.name }} => {{ slot.port.name }}
{%- endfor %}
  );

  process
    variable clocks_done : natural := 0;

    -- Holds the inputs for some clocks, then compares the outputs.
    procedure check (
      clocks : positive
{%- for slot in bench.slots() %};
      {{ slot.port.name }}_value : {{ vhdl::type_of(*slot.port.range) }}
{%- endfor %}
    ) is
    begin
{%- for slot in bench.layout.inputs.slots %}
      {{ slot.port.name }} <= {{ slot.port.name }}_value;
{%- endfor %}
      for i in 1 to clocks loop
        wait for 1 ns;
        clk <= '1';
        wait for 1 ns;
        clk <= '0';
      end loop;
      clocks_done := clocks_done + clocks;
{%- for slot in bench.layout.outputs.slots %}
      assert {{ slot.port.name }} = {{ slot.port.name }}_value
        report "FAIL after " & integer'image(clocks_done) & " clocks: {{ slot.port.name }} differs"
        severity failure;
{%- endfor %}
    end procedure;
  begin
{%- for call in bench.calls %}
{{ call }}
{%- endfor %}
    report "PASS: " & integer'image(clocks_done) & " clocks";
    wait;
  end process;
end architecture;
