# yaml-language-server: $schema=../../docs/general.schema.json

format: 2
directory: dom/smith
data:
  makers:
    element: document.createElement('p')
    text: document.createTextNode('a')
    comment: document.createComment('a')
    doctype: document.implementation.createDocumentType('a', '', '')
    fragment: document.createDocumentFragment()
    document: document.implementation.createDocument(null, null)
  # The kinds of node that an empty node of each kind takes.
  children:
    element: [element, text, comment, fragment]
    fragment: [element, text, comment, fragment]
    document: [element, comment, doctype, fragment]
tests:

- name: append-child
  desc: 'A {{ parent }} {{ "takes" if is_allowed else "refuses" }} a {{ child }}.'
  help: https://dom.spec.whatwg.org/#concept-node-ensure-pre-insertion-validity
  variants: [parent in makers, child in makers]
  variants_layout: [single_file, single_file]
  let:
    is_allowed: child in children.get(parent, [])
    added: 1 if is_allowed and child != 'fragment' else 0
  code: |
    const parent = {{ makers[parent] }};
    const child = {{ makers[child] }};
    {% if is_allowed %}
    @assert parent.appendChild(child) === child;
    {% else %}
    @assert throws HIERARCHY_REQUEST_ERR parent.appendChild(child);
    {% endif %}
    @assert parent.childNodes.length === {{ added }};

- name: substring-data
  desc: 'substringData({{ offset }}, {{ count }}) of a {{ kind }}'
  help: https://dom.spec.whatwg.org/#concept-cd-substring
  variants:
  - kind in ['text', 'comment']
  - offset in [0, 2, 4, 5]
  - count in [0, 1, 9]
  variants_layout: [single_file, single_file, single_file]
  code: |
    const node = {{ makers[kind] }};
    node.data = 'abcd';
    {% if offset > 4 %}
    @assert throws INDEX_SIZE_ERR node.substringData({{ offset }}, {{ count }});
    {% else %}
    @assert node.substringData({{ offset }}, {{ count }}) === '{{ 'abcd'[offset:offset + count] }}';
    {% endif %}

- name: nonfinite-offsets
  desc: An offset or count that is not finite is read as 0.
  help: https://webidl.spec.whatwg.org/#abstract-opdef-converttoint
  code: |
    const node = document.createTextNode('abcd');
    @nonfinite @assert node.substringData(<0 NaN Infinity -Infinity>, <0 NaN Infinity -Infinity>) === '';

- name: token-list-whitespace
  desc: 'classList.{{ method }}() refuses U+{{ "%04X" | format(code_point) }}.'
  help: https://dom.spec.whatwg.org/#interface-domtokenlist
  variants:
  - method in ['add', 'remove', 'toggle']
  - code_point in [9, 10, 12, 13, 32]
  variants_layout: [single_file, single_file]
  code: |
    const element = document.createElement('p');
    element.className = 'a';
    @assert throws INVALID_CHARACTER_ERR element.classList.{{ method }}('a' + String.fromCodePoint({{ code_point }}));
    @assert element.className === 'a';

- name: event-path
  desc: 'An event that {{ "bubbles" if bubbles else "does not bubble" }}, stopped at {{ stop }}'
  help: https://dom.spec.whatwg.org/#concept-event-dispatch
  variants:
  - bubbles in [true, false]
  - stop in listeners + ['none']
  variants_layout: [single_file, single_file]
  let:
    listeners: "['outer-capture', 'inner-capture', 'inner-bubble'] + (['outer-bubble'] if bubbles else [])"
  code: |
    const nodes = {outer: document.createElement('div'), inner: document.createElement('p')};
    nodes.outer.append(nodes.inner);
    const called = [];
    for (const listener of ['inner-bubble', 'outer-bubble', 'inner-capture', 'outer-capture']) {
      const [node, phase] = listener.split('-');
      nodes[node].addEventListener('ping', event => {
        called.push(listener);
        if (listener === '{{ stop }}') event.stopPropagation();
      }, phase === 'capture');
    }
    nodes.inner.dispatchEvent(new Event('ping', {bubbles: {{ bubbles | tojson }}}));
    assert_array_equals(called, {{ listeners[:stop_index + 1] | tojson }});

- name: mutation-records
  desc: A change of {{ variant_name }} is reported after the script, not during it.
  help: https://dom.spec.whatwg.org/#queueing-a-mutation-record
  test_type: async
  variants:
  - attributes: {change: "target.id = 'b'"}
    childList: {change: target.firstChild.remove()}
    characterData: {change: "target.firstChild.data = 'b'"}
  variants_layout: [single_file]
  code: |
    const target = document.createElement('p');
    target.append('a');
    let hasReturned = false;
    new MutationObserver(t.step_func_done(records => {
      @assert hasReturned;
      assert_array_equals(records.map(record => record.type), ['{{ variant_name }}']);
    })).observe(target, { {{ variant_name }}: true, subtree: true });
    {{ change }};
    hasReturned = true;

- name: abort-signal-timeout
  desc: AbortSignal.any() takes the reason of the signal that aborts first.
  help: https://dom.spec.whatwg.org/#dom-abortsignal-any
  globals: [window, dedicatedworker]
  test_type: promise
  timeout: long
  code: |
    const controller = new AbortController();
    const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(5)]);
    @assert signal.aborted === false;
    await new Promise(resolve => signal.onabort = resolve);
    controller.abort('late');
    @assert signal.reason.name === 'TimeoutError';

- name: range-over-removed-nodes
  desc: A range survives the removal of its nodes while it is selected.
  help: https://dom.spec.whatwg.org/#concept-node-remove
  crash: true
  html: <div id="outer"><p id="a">a<b>b</b></p><p id="c">c</p></div>
  code: |
    const range = document.createRange();
    range.setStart(document.querySelector('b').firstChild, 1);
    range.setEnd(document.getElementById('c'), 1);
    getSelection().addRange(range);
    document.getElementById('a').remove();
    document.getElementById('outer').replaceChildren();
    range.extractContents();
