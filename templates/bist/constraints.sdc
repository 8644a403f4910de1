{%- let names = wrapper.names -%}
# Timing of {{ wrapper.top.name }} {% if mode == Mode::Test %}during a test{% else %}while no test runs{% endif %}
# {{ self::STAMP }}. It needs no licence or notice.
#
# Set bist_period before reading this file, and add your own input and output delays.
if {![info exists bist_period]} { set bist_period 10.0 }
create_clock -name bist_clock -period $bist_period [get_ports {{ self::braced(names.clk) }}]
{%- if mode == Mode::Test %}

# Every flip-flop is on that clock, so paths between the circuit's clock domains are timed.
set_case_analysis 0 [get_ports {{ self::braced(names.rst) }}]
{%- if let Some(pin) = pin(Control::Holding) %}
set_case_analysis 1 [get_pins {{ pin }}]
{%- endif %}
{%- else %}
{%- for clock in other_clocks() %}
create_clock -name bist_clock_{{ loop.index }} -period $bist_period [get_ports {{ self::braced(clock) }}]
{%- endfor %}

# The controller is idle, so nothing passes into or out of the test logic.
{%- for pin in idle_pins() %}
set_case_analysis 0 [get_pins {{ pin }}]
{%- endfor %}
{%- if wrapper.plan.design.circuit.primary_outputs() > 0 %}
set_false_path -through [get_pins {{ self::PREFIX }}observer/observed*]
{%- endif %}
{%- endif %}
