# ImageData, getImageData() and putImageData().

- name: 2d.smith.pixels.layout
  desc: Pixels are stored row by row, as red, green, blue and alpha.
  size: [2, 2]
  test_type: sync
  code: |
    for (let i = 0; i < 4; i++) {
      ctx.fillStyle = `rgb(${i} ${10 + i} ${20 + i})`;
      ctx.fillRect(i % 2, i >> 1, 1, 1);
    }
    assert_array_equals(ctx.getImageData(0, 0, 2, 2).data, [
    {% for i in range(4) %}
      {{ i }}, {{ 10 + i }}, {{ 20 + i }}, 255,
    {% endfor %}
    ]);

- name: 2d.smith.pixels.blank
  desc: "{{ make }} is 3 by 2 transparent pixels."
  test_type: sync
  code: |
    ctx.fillRect(0, 0, 100, 50);
    const image = {{ make }};
    @assert image.width === 3;
    @assert image.height === 2;
    @assert image.data instanceof Uint8ClampedArray;
    assert_array_equals(image.data, Array(24).fill(0));
  variants_layout: [single_file]
  variants:
  - constructor: {make: 'new ImageData(3, 2)'}
    negative: {make: 'ctx.createImageData(-3, -2)'}
    fraction: {make: 'ctx.createImageData(3.9, 2.1)'}
    like-another: {make: 'ctx.createImageData(ctx.getImageData(0, 0, 3, 2))'}
    off-canvas: {make: 'ctx.getImageData(0, 0, -3, 2)'}

- name: 2d.smith.pixels.shares-array
  desc: ImageData wraps the array that it is given and works out its height.
  code: |
    const bytes = new Uint8ClampedArray(48);
    const image = new ImageData(bytes, 4);
    @assert image.data === bytes;
    @assert image.height === 3;
    @assert throws INDEX_SIZE_ERR new ImageData(bytes, 5);
    @assert throws INVALID_STATE_ERR new ImageData(bytes.subarray(1), 1);

- name: 2d.smith.pixels.bad-rectangle
  desc: getImageData() needs a finite rectangle that is not empty.
  code: |
    @nonfinite @assert throws TypeError ctx.getImageData(<0 NaN>, <0>, <1 Infinity>, <1 2**31>);
    @assert throws INDEX_SIZE_ERR ctx.getImageData(0, 0, 0.9, 1);

# The two Mozilla annotations are part of the format, and leave no trace in the page.
- name: 2d.smith.pixels.straight-alpha
  desc: getImageData() reports colours that are not multiplied by their alpha.
  code: |
    @moz-UniversalBrowserRead;
    ctx.fillStyle = 'rgb(255 0 255 / 20%)';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ 255,0,255,51; @moz-todo

- name: 2d.smith.pixels.put-ignores-state
  desc: putImageData() is not affected by {{ variant_name }}.
  test_type: sync
  code: |
    const image = ctx.createImageData(100, 50);
    image.data.forEach((_, i) => image.data[i] = i % 2 * 255);
    ctx.fillRect(0, 0, 100, 50);
    ctx.{{ change }};
    ctx.putImageData(image, 0, 0);
    _assertGreen(ctx, 100, 50);
  variants_layout: [single_file]
  variants:
  - transform: {change: 'translate(30, 30)'}
    clip: {change: clip()}
    alpha: {change: globalAlpha = 0}
    operator: {change: globalCompositeOperation = 'xor'}
    filter: {change: filter = 'invert(1)'}

- name: 2d.smith.pixels.dirty-rectangle
  desc: Only the dirty rectangle is written, cut to the image and offset with it.
  size: [60, 40]
  code: |
    ctx.fillRect(0, 0, 60, 40);
    ctx.putImageData(new ImageData(40, 20), 10, 10, {{ dirty | join(', ') }});
  reference: |
    ctx.fillRect(0, 0, 60, 40);
    ctx.clearRect({{ written | join(', ') }});
  variants_layout: [single_file]
  variants:
  - inside: {dirty: [5, 5, 20, 10], written: [15, 15, 20, 10]}
    backwards: {dirty: [25, 15, -20, -10], written: [15, 15, 20, 10]}
    before: {dirty: [-5, -5, 15, 15], written: [10, 10, 10, 10]}
    beyond: {dirty: [30, 10, 99, 99], written: [40, 20, 10, 10]}

- name: 2d.smith.pixels.detached
  desc: ImageData whose buffer has been transferred cannot be put.
  code: |
    const image = new ImageData(1, 1);
    structuredClone(image.data.buffer, {transfer: [image.data.buffer]});
    @assert throws INVALID_STATE_ERR ctx.putImageData(image, 0, 0);

- name: 2d.smith.pixels.through-port
  desc: ImageData keeps its pixels through a message port.
  test_type: async
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    const {port1, port2} = new MessageChannel();
    port1.postMessage(ctx.getImageData(0, 0, 100, 50));
    ctx.reset();
    port2.onmessage = t.step_func_done(({data}) => {
      ctx.putImageData(data, 0, 0);
      _assertGreen(ctx, 100, 50);
    });
  expected: green

- name: 2d.smith.pixels.every-opaque-colour
  desc: All 16,777,216 opaque colours survive being put and read back.
  size: [256, 256]
  attributes: '{willReadFrequently: true}'
  timeout: long
  test_type: sync
  code: |
    const image = ctx.createImageData(256, 256);
    for (let blue = 0; blue < 256; blue++) {
      for (let i = 0; i < 65536; i++) {
        image.data[i * 4] = i & 255;
        image.data[i * 4 + 1] = i >> 8;
        image.data[i * 4 + 2] = blue;
        image.data[i * 4 + 3] = 255;
      }
      ctx.putImageData(image, 0, 0);
      const put = new Uint32Array(image.data.buffer);
      const read = new Uint32Array(ctx.getImageData(0, 0, 256, 256).data.buffer);
      assert_equals(read.findIndex((pixel, i) => pixel !== put[i]), -1, `blue ${blue}`);
    }
