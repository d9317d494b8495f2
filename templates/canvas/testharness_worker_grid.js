{# One testharness.js subtest in a worker for each cell of a grid. #}
{% import 'parts.jinja' as parts %}
{{ parts.worker_head(name, notes, timeout) -}}
{% if fonts %}
_afterFonts({{ parts.font_table(fonts) }}, () => {
{% endif %}
{{ parts.subtests(variants, test_type, false) -}}
{% if fonts %}
});
{% else %}
done();
{% endif %}
