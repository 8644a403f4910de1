// Each port with its byte offset in a record.
#define INPUT_PORTS(X){% for field in layout.inputs.fields %} X({{ field.port.name }}, {{ field.bits.start / 8 }}){% endfor %}
#define OUTPUT_PORTS(X){% for field in layout.outputs.fields %} X({{ field.port.name }}, {{ field.bits.start / 8 }}){% endfor %}
#define INPUT_BYTES {{ layout.inputs.words * 8 }}
#define OUTPUT_BYTES {{ layout.outputs.words * 8 }}
