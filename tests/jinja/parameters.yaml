# The parameters that every case in `templates.jsonl` can read.
n: 7
f: 2.75
s: Hello, World
flag: true
nothing: null
twice: '{{ n * 2 }}'
nums: [3, 1, 2]
lazy: ['{{ n }}', 1]
words: [banana, Cherry, apple]
color: {r: 0, g: 128, b: 64}
shapes:
- {name: square, sides: 4, fill: {'on': true}}
- {name: triangle, sides: 3}
- {name: kite, sides: 4}
library: "{% set unit = 'px' %}{% set seen = n %}{% macro show(x) %}{{ x }}{{ unit }}/{{ n }}/{{ range(2)|join }}{% endmacro %}"
part: "  {% if true %}\n({{ n }}){% endif %}"
base: "[{% block a %}A{% endblock %}|{% block b %}B{% endblock %}]"
