# The drawing state: its attributes, save(), restore() and reset().

- name: 2d.smith.state.initial
  desc: A new context has {{ variant_name }} set to {{ initial }}.
  test_type: sync
  code: |
    @assert ctx.{{ variant_name }} === {{ initial }};
    ctx.{{ variant_name }} = {{ other }};
    @assert ctx.{{ variant_name }} === {{ other }};
    ctx.{{ variant_name }} = {{ ignored }};
    @assert ctx.{{ variant_name }} === {{ other }};
  notes: Each subtest then sets a valid value, and one that must be ignored.
  variants_layout: [single_file]
  variants:
  - fillStyle: {initial: "'#000000'", other: "'#123456'", ignored: "'#12345'"}
    strokeStyle: {initial: "'#000000'", other: "'#abcdef'", ignored: "'inherit'"}
    globalAlpha: {initial: 1, other: 0.25, ignored: 1.01}
    globalCompositeOperation: {initial: "'source-over'", other: "'xor'", ignored: "'XOR '"}
    lineWidth: {initial: 1, other: 7.5, ignored: 0}
    lineCap: {initial: "'butt'", other: "'square'", ignored: "'miter'"}
    lineJoin: {initial: "'miter'", other: "'bevel'", ignored: "'butt'"}
    miterLimit: {initial: 10, other: 0.5, ignored: -3}
    lineDashOffset: {initial: 0, other: -4, ignored: NaN}
    shadowBlur: {initial: 0, other: 6, ignored: -0.5}
    shadowColor: {initial: "'rgba(0, 0, 0, 0)'", other: "'#008080'", ignored: "'teal teal'"}
    shadowOffsetX: {initial: 0, other: -12, ignored: Infinity}
    shadowOffsetY: {initial: 0, other: 0.75, ignored: -Infinity}
    filter: {initial: "'none'", other: "'sepia(1)'", ignored: "'sepia(1px)'"}
    font: {initial: "'10px sans-serif'", other: "'17px monospace'", ignored: "'17px'"}
    textAlign: {initial: "'start'", other: "'center'", ignored: "'justify'"}
    textBaseline: {initial: "'alphabetic'", other: "'hanging'", ignored: "'baseline'"}
    letterSpacing: {initial: "'0px'", other: "'3px'", ignored: "'wide'"}
    wordSpacing: {initial: "'0px'", other: "'2em'", ignored: "'2s'"}
    fontKerning: {initial: "'auto'", other: "'none'", ignored: "'off'"}
    imageSmoothingQuality: {initial: "'low'", other: "'high'", ignored: "'best'"}

- name: 2d.smith.state.forget
  desc: "{{ action }} undoes every change to the state."
  test_type: sync
  changes:
    fillStyle: '#123456'
    strokeStyle: '#abcdef'
    globalAlpha: 0.25
    globalCompositeOperation: xor
    lineWidth: 7.5
    lineCap: square
    lineDashOffset: 4
    shadowBlur: 6
    font: 17px monospace
    textAlign: center
    imageSmoothingEnabled: false
  code: |
    const changes = {{ changes | tojson }};
    const before = Object.keys(changes).map(key => [key, ctx[key]]);
    ctx.save();
    Object.assign(ctx, changes);
    ctx.setLineDash([1, 2]);
    ctx.rotate(1);
    for (const [key, value] of before) {
      @assert ctx[key] !== value;
    }
    {{ action }};
    for (const [key, value] of before) {
      @assert ctx[key] === value;
    }
    @assert ctx.getLineDash().length === 0;
    @assert ctx.getTransform().isIdentity;
  variants:
  - restore: {action: ctx.restore()}
    reset: {action: ctx.reset()}
    same-width: {action: canvas.width = 100}
    new-height: {action: canvas.height = 7}

- name: 2d.smith.state.stack-order
  desc: A thousand saved states come back last in, first out.
  test_type: sync
  code: |
    for (let depth = 1; depth <= 1000; depth++) {
      ctx.lineWidth = depth;
      ctx.save();
    }
    const widths = Array.from({length: 1000}, () => (ctx.restore(), ctx.lineWidth));
    assert_array_equals(widths, widths.map((_, i) => 1000 - i));

- name: 2d.smith.state.spare-restore
  desc: A restore() too many changes nothing and does not cancel a later save().
  code: |
    ctx.lineWidth = 2;
    ctx.restore();
    @assert ctx.lineWidth === 2;
    ctx.save();
    ctx.lineWidth = 3;
    ctx.restore();
    @assert ctx.lineWidth === 2;

- name: 2d.smith.state.reset-empties-stack
  desc: After reset(), restore() has nothing to go back to.
  code: |
    ctx.miterLimit = 4;
    ctx.save();
    ctx.reset();
    ctx.restore();
    @assert ctx.miterLimit === 10;

- name: 2d.smith.state.reset-ignores-clip
  desc: reset() clears the whole bitmap and the path, whatever the clipping region.
  code: |
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
    ctx.rect(0, 0, 10, 10);
    ctx.clip();
    ctx.reset();
    ctx.fill();
    @assert pixel 5,5 == 0,0,0,0;
    @assert pixel 80,40 == 0,0,0,0;
  expected: clear

- name: 2d.smith.state.nested-clips
  desc: Each restore() widens the clipping region by one step.
  code: |
    for (const inset of [5, 15]) {
      ctx.save();
      ctx.beginPath();
      ctx.rect(inset, inset, 100 - 2 * inset, 50 - 2 * inset);
      ctx.clip();
    }
    for (const color of ['navy', 'teal', 'gold']) {
      ctx.globalCompositeOperation = 'destination-over';
      ctx.fillStyle = color;
      ctx.fillRect(0, 0, 100, 50);
      ctx.restore();
    }
  reference: |
    {% for color, inset in [('gold', 0), ('teal', 5), ('navy', 15)] %}
    ctx.fillStyle = '{{ color }}';
    ctx.fillRect({{ inset }}, {{ inset }}, {{ 100 - 2 * inset }}, {{ 50 - 2 * inset }});
    {% endfor %}

- name: 2d.smith.state.gradient-by-reference
  desc: The stack holds the gradient itself, so a stop added after save() shows after restore().
  code: |
    const gradient = ctx.createLinearGradient(0, 0, 1, 0);
    ctx.fillStyle = gradient;
    ctx.save();
    ctx.fillStyle = 'red';
    gradient.addColorStop(0, 'lime');
    ctx.restore();
    @assert ctx.fillStyle === gradient;
    ctx.fillRect(0, 0, 100, 50);
    _assertGreen(ctx, 100, 50);
  expected: green

- name: 2d.smith.state.outlives-task
  desc: A saved state is still there in a later task.
  code: |
    ctx.fillStyle = 'lime';
    ctx.save();
    ctx.fillStyle = 'red';
    deferTest();
    t.step_timeout(() => {
      ctx.restore();
      ctx.fillRect(0, 0, 100, 50);
      _assertGreen(ctx, 100, 50);
      t.done();
    }, 0);
  expected: green

- name: 2d.smith.state.outlives-frame
  desc: The transform and the clip still hold after a frame has been presented.
  test_type: promise
  code: |
    ctx.translate(50, 0);
    ctx.rect(0, 10, 40, 30);
    ctx.clip();
    ctx.fillRect(0, 0, 10, 50);
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    ctx.fillRect(20, 0, 50, 50);
  reference: |
    ctx.fillRect(50, 10, 10, 30);
    ctx.fillRect(70, 10, 20, 30);
