-- How the bench reads, loads and stops the registers of both cores.
library ieee;
use ieee.std_logic_1164.all;

package bench_controls is
  signal bench_loading, bench_waking, bench_running, bench_strobe : boolean := false;
  signal bench_saved, bench_seen : std_logic_vector(0 to @STORAGE@ - 1);
end package;
