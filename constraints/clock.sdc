# A generated core as the top of an ASIC or Quartus run, at 200 MHz. Set the period to yours.
create_clock -name clk -period 5.0 [get_ports clk]
