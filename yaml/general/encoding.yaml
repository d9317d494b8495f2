# yaml-language-server: $schema=../../docs/general.schema.json

format: 2
directory: encoding/smith
data:
  # Bytes, and how many replacement characters they give.
  malformed_utf8:
    a lone continuation: [[0x80], 1]
    an overlong slash: [[0xC0, 0xAF], 2]
    an overlong of three bytes: [[0xE0, 0x80, 0xAF], 3]
    a surrogate: [[0xED, 0xA0, 0x80], 3]
    a code point beyond Unicode: [[0xF4, 0x90, 0x80, 0x80], 4]
    a cut sequence: [[0xF0, 0x9F, 0x98], 1]
data_files:
  samples: data/legacy-encodings.csv

everywhere: &everywhere
  globals: [window, dedicatedworker]

tests:

- <<: *everywhere
  name: labels
  desc: 'The label "{{ label }}"'
  help: https://encoding.spec.whatwg.org/#concept-encoding-get
  variants:
  - sample in samples
  - label in [sample.label, sample.label | upper, ' ' ~ sample.label ~ ' ']
  variants_layout: [single_file, single_file]
  code: |
    const decoder = new TextDecoder('{{ label }}');
    @assert decoder.encoding === '{{ sample.encoding | lower }}';
    const bytes = Uint8Array.of(0x{{ sample.bytes.split() | join(', 0x') }});
    @assert decoder.decode(bytes) === {{ sample.character | tojson }};

- <<: *everywhere
  name: malformed-utf-8
  desc: Decoding {{ what }}
  help: https://encoding.spec.whatwg.org/#utf-8-decoder
  variants:
  - replacing: {fatal: false}
    fatal: {fatal: true}
  - what, (bytes, replacements) in malformed_utf8.items()
  variants_layout: [multi_files, single_file]
  code: |
    const decoder = new TextDecoder('utf-8', {fatal: {{ fatal | tojson }}});
    const bytes = Uint8Array.from([...{{ bytes }}, 0x21]);
    {% if fatal %}
    @assert throws TypeError decoder.decode(bytes);
    {% else %}
    @assert decoder.decode(bytes) === '\uFFFD'.repeat({{ replacements }}) + '!';
    {% endif %}

- <<: *everywhere
  name: split-stream
  desc: A stream that is split after byte {{ at }}
  help: https://encoding.spec.whatwg.org/#dom-textdecoder-decode
  variants: ['at in range(1, 10)']
  variants_layout: [single_file]
  code: |
    const text = 'a\u00E9\u20AC\u{1F600}';
    const bytes = new TextEncoder().encode(text);
    const decoder = new TextDecoder();
    const start = decoder.decode(bytes.subarray(0, {{ at }}), {stream: true});
    @assert start + decoder.decode(bytes.subarray({{ at }})) === text;

- name: digest-of-encoded-text
  desc: TextEncoder gives a lone surrogate the bytes of U+FFFD, in a form that Web Crypto takes.
  help: https://encoding.spec.whatwg.org/#dom-textencoder-encode
  flags: [https]
  test_type: promise
  code: |
    const digest = async bytes => new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    const encoded = new TextEncoder().encode('\uD800');
    assert_array_equals(await digest(encoded), await digest(Uint8Array.of(0xEF, 0xBF, 0xBD)));

# The default templates declare UTF-8, so these pages have a template of their own.
- name: query-{{ sample.encoding | lower }}
  variants:
  - sample in samples if not sample.encoding.startswith('UTF')
  - meta: {in_header: false}
    header: {in_header: true}
  files:
  - path: '{{ name }}.html'
    template: legacy-query.html
  - path: '{{ name }}.html.headers'
    enabled: '{{ in_header }}'
    body: |
      Content-Type: text/html; charset={{ sample.label }}
