# yaml-language-server: $schema=../../docs/general.schema.json

format: 2
directory: url/smith
data:
  default_ports: {ftp: 21, http: 80, https: 443, ws: 80, wss: 443}
data_files:
  relative: data/relative-urls.json

everywhere: &everywhere
  globals: [window, dedicatedworker]

tests:

- <<: *everywhere
  name: default-ports
  desc: '{{ scheme }} with port {{ port }}'
  help: https://url.spec.whatwg.org/#default-port
  variants:
  - scheme, default in default_ports.items()
  - port in default_ports.values() | unique
  variants_layout: [single_file, single_file]
  code: |
    @assert new URL('{{ scheme }}://a.test:{{ port }}/').port === '{{ port if port != default }}';

- <<: *everywhere
  name: relative
  desc: 'Resolving "{{ input }}"'
  help: https://url.spec.whatwg.org/#concept-basic-url-parser
  variants: ['input, expected in relative.cases.items()']
  variants_layout: [single_file]
  code: |
    {% if expected is none %}
    @assert throws TypeError new URL({{ input | tojson }}, '{{ relative.base }}');
    {% else %}
    @assert new URL({{ input | tojson }}, '{{ relative.base }}').href === {{ expected | tojson }};
    {% endif %}

- <<: *everywhere
  name: ipv4-notations
  desc: '{{ host }} is {{ octets | join(".") }}.'
  help: https://url.spec.whatwg.org/#concept-ipv4-parser
  variants:
  - octets in [[192, 0, 2, 1], [203, 0, 113, 255]]
  - host in spellings
  variants_layout: [single_file, single_file]
  let:
    low: octets[2] * 256 + octets[3]
    whole: (octets[0] * 256 + octets[1]) * 65536 + low
    spellings:
    - whole | string
    - "'0x%X' % whole"
    - "'0%o.0%o.0%o.0%o' | format(*octets)"
    - "'%d.%d.%d' | format(octets[0], octets[1], low)"
    - octets | join('.') ~ '.'
  code: |
    @assert new URL('http://{{ host }}/').hostname === '{{ octets | join('.') }}';

- <<: *everywhere
  name: percent-encoding
  desc: 'U+00{{ escapes[character] }} in the {{ variant_name }}'
  help: https://url.spec.whatwg.org/#percent-encoded-bytes
  escapes: {' ': '20', '"': '22', "'": '27', '<': 3C, '`': '60', '{': 7B, '~': 7E}
  variants:
  - path: {before: /, part: pathname, encoded: ' "<`{'}
    query: {before: '?', part: search, encoded: ' "''<'}
    fragment: {before: '#', part: hash, encoded: ' "<`'}
  - character in escapes
  variants_layout: [multi_files, single_file]
  let:
    result: "'%' ~ escapes[character] if character in encoded else character"
  code: |
    const url = new URL('https://a.test{{ before }}a' + {{ character | tojson }} + 'z');
    @assert url.{{ part }} === '{{ before }}a' + {{ result | tojson }} + 'z';
