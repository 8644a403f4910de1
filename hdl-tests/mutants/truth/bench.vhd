-- Tries events on the original and the mutant. simulator.rs gives the protocol.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;
use work.bench_controls.all;

entity bench is
end entity;

architecture simulation of bench is
  signal clk : std_logic;
  signal inputs : std_logic_vector(0 to @INPUTS@ - 1);
  signal outputs : std_logic_vector(0 to 2 * @OUTPUTS@ - 1);
begin
  original : entity work.original port map (@ORIGINAL_PORTS@);
  mutant : entity work.dut port map (@MUTANT_PORTS@);

  process
    constant SHOWN : positive := @STORAGE@ + 2 * @OUTPUTS@;
    variable request : std_logic_vector(0 to @INPUTS@ + @STORAGE@ + 1);
    variable answer : string(1 to 2 ** (@INPUTS@ + 1) * SHOWN);
    variable used : natural := 0;
    variable text_line : line;

    procedure settle_and_show is
    begin
      wait for 1 ns;
      answer(used + 1 to used + SHOWN) := to_string(bench_seen & outputs);
      used := used + SHOWN;
    end procedure;

    procedure load is
    begin
      clk <= request(1);
      inputs <= request(2 to @INPUTS@ + 1);
      bench_saved <= request(@INPUTS@ + 2 to request'high);
      bench_running <= false;
      bench_waking <= false;
      bench_loading <= true;
      bench_strobe <= not bench_strobe;
      wait for 1 ns;
      bench_loading <= false;
    end procedure;
  begin
    settle_and_show;
    loop
      write(text_line, answer(1 to used));
      writeline(output, text_line);
      used := 0;
      exit when endfile(input);
      readline(input, text_line);
      read(text_line, request);
      deallocate(text_line);
      if request(0) = '1' then
        load;
        bench_waking <= true;
        bench_strobe <= not bench_strobe;
        settle_and_show;
      else
        for code in 0 to 2 ** @INPUTS@ - 1 loop
          load;
          bench_running <= true;
          inputs <= std_logic_vector(to_unsigned(code, @INPUTS@));
          settle_and_show;
          clk <= not clk;
          settle_and_show;
        end loop;
      end if;
    end loop;
    wait;
  end process;
end architecture;
