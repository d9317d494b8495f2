# An arrow marks each line at which the audit must report, and names the finding.

- name: 2d.empty-loop
  code: |
    @assert ctx.lineWidth === 1;
    for (const dash of ctx.getLineDash()) {
      @assert dash === 999; // <- unreached-assertion
    }

- name: 2d.after-the-end
  test_type: sync
  code: |
    @assert ctx.lineWidth === 1;
    Promise.resolve().then(() => {
      assert_equals(ctx.lineWidth, 1); // <- unreached-assertion
    });

- name: 2d.only-in-catch
  canvas_types: [Worker]
  code: |
    try {
      ctx.save();
    } catch (error) {
      @assert error.name === 'TypeError'; // <- unreached-assertion
    }

- name: 2d.argument-throws
  canvas_types: [HtmlCanvas]
  code: |
    try {
      @assert ctx.noSuchMethod() === 1; // <- unreached-assertion
    } catch {}

- name: 2d.swallowed
  canvas_types: [Worker]
  code: |
    try {
      @assert ctx.lineWidth === 2; // <- swallowed-failure
    } catch {}

- name: 2d.variant-without
  canvas_types: [HtmlCanvas]
  test_type: promise
  code: | # <- no-assertion
    await null;
    if ({{ width }} > 1) {
      @assert ctx.lineWidth === 1;
    }
  variants_layout: [single_file]
  variants:
  - thick: {width: 2}
    thin: {width: 1}

- name: 2d.folded-into-comment
  canvas_types: [Worker]
  code: > # <- no-assertion
    // The default.
    @assert ctx.lineWidth === 2;

- name: 2d.dropped-by-jinja
  canvas_types: [HtmlCanvas]
  code: | # <- no-assertion
    {% if size[0] > 100 %}
    @assert ctx.lineWidth === 2;
    {% endif %}

- name: 2d.sound.branches
  code: |
    const width = {{ width }}
    @assert width > 0;
    if (width > 1 && typeof document === 'undefined') {
      @assert ctx.lineWidth === 1;
    }
  variants:
  - thick: {width: 2}
    thin: {width: 1}

- name: 2d.sound.traps
  test_type: async
  code: |
    if (ctx.lineWidth !== 1) {
      @assert false;
      assert_unreached('the default is 1');
    }
    t.step_timeout(() => {
      @assert throws INDEX_SIZE_ERR ctx.arc(0, 0, -1, 0, 1);
      t.done();
    }, 5);

- name: 2d.sound.inner-test
  canvas_types: [Worker]
  test_type: sync
  code: |
    async_test(inner => {
      Promise.resolve().then(() => {
        @assert ctx.lineWidth === 1;
        inner.done();
      });
    }, 'inner');

- name: 2d.sound.helper
  canvas_types: [HtmlCanvas]
  test_type: promise
  code: |
    await null;
    {{ check }}
  variants:
  - macro: {check: '@assert true;'}
    indirect: {check: 'self.assert_true(true);'}

- name: 2d.sound.must-not-throw
  canvas_types: [HtmlCanvas]
  code: ctx.restore();

- name: 2d.sound.allowed
  canvas_types: [HtmlCanvas]
  lint: {allow: [unreached-assertion]}
  code: |
    if (ctx.lineWidth === 2) {
      @assert ctx.lineCap === 'butt';
    }
