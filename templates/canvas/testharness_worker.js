{# A testharness.js test of an OffscreenCanvas in a worker. #}
{% import 'parts.jinja' as parts %}
{{ parts.worker_head(name, notes, timeout) -}}
{% if fonts %}
_afterFonts({{ parts.font_table(fonts) }}, () => {
{% endif %}
{{ parts.subtest(desc if desc and desc | trim else name, test_type, none, size, attributes, code) -}}
{% if fonts %}
});
{% else %}
done();
{% endif %}
