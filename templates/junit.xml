<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="{{ name }}" tests="{{ cases.len() }}" failures="{{ count("failure") }}" errors="{{ count("error") }}">
{%- for case in cases %}
    <testcase classname="mlca" name="{{ case.name }}" time="{{ "{:.3}"|format(case.seconds) }}">
{%- if !case.properties.is_empty() %}
      <properties>
{%- for (name, value) in case.properties %}
        <property name="{{ name }}" value="{{ value }}"/>
{%- endfor %}
      </properties>
{%- endif %}
{%- if let Some((element, text)) = case.problem %}
      <{{ element }} message="{{ text.lines().next().unwrap_or_default() }}">{{ text }}</{{ element }}>
{%- endif %}
      <system-out>{{ case.output }}</system-out>
    </testcase>
{%- endfor %}
  </testsuite>
</testsuites>
