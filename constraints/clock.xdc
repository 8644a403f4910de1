# A generated core as the top of a Vivado run, at 200 MHz. Set the period to yours.
create_clock -name clk -period 5.000 [get_ports clk]
