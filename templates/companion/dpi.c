/*
 * The DPI function that {{ design.name }}_checker.sv calls
 * {{ self::STAMP }}. Use it freely: no licence or notice is required.
 *
 * It keeps no state, so it serves any number of instances.
 */

#include "{{ design.name }}.h"

#ifdef __cplusplus
extern "C"
#endif
void {{ design.name }}_dpi_clock(
    const uint32_t *seed_parameter,
    const uint32_t *state_before,
{%- for port in self::inputs(design) %}
    const uint32_t *given_{{ port.name }},
{%- endfor %}
{%- for port in self::outputs(design) %}
    uint32_t *expected_{{ port.name }},
{%- endfor %}
    uint32_t *state_after) {
  {{ design.name }}_core core;
  {{ design.name }}_init(&core);
{%- if design.seed_parameter.is_some() %}
  memcpy(core.seed_parameter, seed_parameter, sizeof core.state);
{%- else %}
  (void)seed_parameter;
{%- endif %}
  memcpy(core.state, state_before, sizeof core.state);
{%- for port in self::inputs(design) %}
{%- if port.range.is_some() %}
  memcpy(core.{{ port.name }}, given_{{ port.name }}, sizeof core.{{ port.name }});
{%- else %}
  core.{{ port.name }} = *given_{{ port.name }} & 1u;
{%- endif %}
{%- endfor %}
  {{ design.name }}_settle(&core);
{%- for port in self::outputs(design) %}
  memcpy(expected_{{ port.name }}, &core.{{ port.name }}, sizeof core.{{ port.name }});
{%- endfor %}
  {{ design.name }}_clock(&core);
  memcpy(state_after, core.state, sizeof core.state);
}
