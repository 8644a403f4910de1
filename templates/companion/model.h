/*
{{ self::header(design, " *") }}
 *
 * This is a C99 model of that core. Call the init function, set the inputs in the struct, and call
 * the clock function once for each rising edge. A one-bit port holds 0 or 1. Bit i of a wider port
 * is bit i % 32 of its word i / 32.
 */

#ifndef MLCA_{{ design.name }}_H
#define MLCA_{{ design.name }}_H

#include <stdint.h>
#include <string.h>

#define MLCA_GET(words, i) (((words)[(i) / 32] >> ((i) % 32)) & 1u)
#define MLCA_PUT(words, i, bit) ((words)[(i) / 32] ^= (MLCA_GET(words, i) ^ (bit)) << ((i) % 32))

typedef struct {
{%- for member in members() %}
  uint32_t {{ member.name }}{% if let Some(width) = member.range %}[{{ self::words(**width) }}]{% endif %};
{%- endfor %}
{%- if design.seed_parameter.is_some() %}
  // The RTL's parameter. To change it, set it and `state` after the init function.
  uint32_t seed_parameter[{{ self::words(design.width()) }}];
{%- endif %}
  struct {
{%- for net in core.nets %}
    uint32_t {{ net.name }}{% if let Some(width) = net.range %}[{{ self::words(**width) }}]{% endif %};
{%- endfor %}
  } nets;
} {{ design.name }}_core;
{% for (name, value) in core.constants %}
static const uint32_t {{ design.name }}_{{ name }}[] = {
{{ self::initializer(value) }}
};
{%- endfor %}

// Brings the nets and outputs up to date with the state and the inputs.
static inline void {{ design.name }}_settle(
    {{ design.name }}_core *core) {
{%- if core.field.is_some() %}
  uint32_t sum;
{%- endif %}
{%- for block in core.blocks.iter().chain(core.outputs.iter()) %}
{%- for each in block.assignments %}
{%- if each.target != Expr::name(port::STATE) %}
{{ assignment(each) }}
{%- endif %}
{%- endfor %}
{%- endfor %}
}

// The state after reset, with reset released and `en` high.
static inline void {{ design.name }}_init(
    {{ design.name }}_core *core) {
  memset(core, 0, sizeof *core);
  memcpy(core->state, {{ design.name }}_SEED_STATE,
         sizeof core->state);
{%- if design.seed_parameter.is_some() %}
  memcpy(core->seed_parameter, core->state, sizeof core->state);
{%- endif %}
{%- if design.reset.is_low() %}
  core->rst_n = 1;
{%- endif %}
  core->en = 1;
  {{ design.name }}_settle(core);
}

static inline void {{ design.name }}_clock(
    {{ design.name }}_core *core) {
  uint32_t next[{{ self::words(design.width()) }}] = {0};
  {{ design.name }}_settle(core);
  for (int i = 0; i < {{ design.width() }}; i++) {
{{ next_bit() }}
  }
  memcpy(core->state, next, sizeof next);
  {{ design.name }}_settle(core);
}

#endif
