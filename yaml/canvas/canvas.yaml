# The canvas itself: its size, its context, and ways to get the picture out.

- name: 2d.smith.canvas.one-context
  desc: A canvas keeps its first context, with its first settings, and gives no other kind.
  test_type: sync
  code: |
    @assert canvas.getContext('2d', {alpha: false}) === ctx;
    @assert ctx.canvas === canvas;
    @assert canvas.getContext('bitmaprenderer') === null;
    @assert pixel 0,0 == 0,0,0,0;

- name: 2d.smith.canvas.interface
  desc: The context is {{ 'a' if canvas_type == 'HtmlCanvas' else 'an' }} {{ interface }}, which scripts cannot construct.
  test_type: sync
  interface: "{{ 'Canvas' if canvas_type == 'HtmlCanvas' else 'OffscreenCanvas' }}RenderingContext2D"
  code: |
    @assert ctx instanceof {{ interface }};
    @assert String(ctx) =~ /^\[object {{ interface }}\]$/;
    @assert throws TypeError new {{ interface }}();

# An element and an OffscreenCanvas differ here, so two definitions share the name.
- name: 2d.smith.canvas.unknown-context
  desc: An element answers an unknown context name with null.
  canvas_types: [HtmlCanvas]
  code: |
    @assert document.createElement('canvas').getContext('4d') === null;

- name: 2d.smith.canvas.unknown-context
  desc: An OffscreenCanvas refuses a context name that is not in its enumeration.
  canvas_types: [OffscreenCanvas, Worker]
  code: |
    @assert throws TypeError new OffscreenCanvas(1, 1).getContext('4d');

- name: 2d.smith.canvas.size
  desc: A {{ size[0] }} by {{ size[1] }} canvas ends at its last pixel.
  lint: {allow: [pixel-outside]}
  test_type: sync
  code: |
    @assert canvas.width === {{ size[0] }};
    @assert canvas.height === {{ size[1] }};
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 1000, 1000);
    @assert pixel {{ size[0] - 1 }},{{ size[1] - 1 }} == 0,255,0,255;
    @assert pixel {{ size[0] }},{{ size[1] - 1 }} == 0,0,0,0;
    @assert pixel {{ size[0] - 1 }},{{ size[1] }} == 0,0,0,0;
  variants_layout: [single_file]
  variants:
  - dot: {size: [1, 1]}
    row: {size: [257, 1]}
    column: {size: [3, 129]}

- name: 2d.smith.canvas.css-size
  desc: CSS scales the element and leaves its bitmap alone.
  lint: {allow: [pixel-outside]}
  canvas_types: [HtmlCanvas]
  canvas: 'style="width: 200px; height: 25px"'
  test_type: sync
  code: |
    @assert canvas.clientWidth === 200;
    @assert canvas.width === 100;
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 99,49 == 0,255,0,255;
    @assert pixel 150,10 == 0,0,0,0;

- name: 2d.smith.canvas.settings
  desc: getContextAttributes() reports {{ variant_name }} as it was asked for.
  canvas_types: [HtmlCanvas]
  test_type: sync
  attributes: "{{ '{' ~ variant_name }}: {{ value }}}"
  code: |
    @assert ctx.getContextAttributes().{{ variant_name }} === {{ value }};
  variants_layout: [single_file]
  variants:
  - alpha: {value: 'false'}
    willReadFrequently: {value: 'true'}
    colorSpace: {value: "'display-p3'"}

- &opaque
  name: 2d.smith.canvas.opaque.starts-black
  desc: A context without alpha starts as opaque black.
  attributes: '{alpha: false}'
  test_type: sync
  code: |
    @assert pixel 40,20 == 0,0,0,255;

- <<: *opaque
  name: 2d.smith.canvas.opaque.clears-to-black
  desc: clearRect() leaves opaque black on a context without alpha.
  code: |
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
    ctx.clearRect(0, 0, 100, 50);
    @assert pixel 40,20 == 0,0,0,255;

- <<: *opaque
  name: 2d.smith.canvas.opaque.honours-source-alpha
  desc: A translucent colour is blended with the black of a context without alpha.
  code: |
    ctx.fillStyle = 'rgb(255 255 255 / 40%)';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ 102,102,102,255;

- <<: *opaque
  name: 2d.smith.canvas.opaque.stays-opaque
  desc: After an operator that would lower alpha, the next drawing still sees an opaque destination.
  code: |
    ctx.globalCompositeOperation = 'destination-out';
    ctx.fillRect(0, 0, 100, 50);
    ctx.globalCompositeOperation = 'source-in';
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 == 0,255,0,255;

# The values follow from the operators' formulas with a backdrop alpha of 1, for the shadow and again for the shape.
# The variants `apart` make the same two steps with two calls.
- <<: *opaque
  name: 2d.smith.canvas.opaque.shadow
  desc: After a shadow that would lower alpha, its shape still sees an opaque destination.
  test_type: sync
  code: |
    ctx.fillStyle = '#36c';
    ctx.fillRect(0, 0, 100, 50);
    ctx.globalCompositeOperation = '{{ grid_variant_names[0] }}';
    {{ shadow }}
    ctx.fillStyle = '#936';
    ctx.fillRect(10, 10, 40, 30);
    @assert pixel 20,25 ==~ {{ shape_alone }},255;
    @assert pixel 40,25 ==~ {{ both }},255;
    @assert pixel 60,25 ==~ {{ shadow_alone }},255;
  variants_layout: [single_file, single_file]
  variants:
  - source-over: {shape_alone: '153,51,102', both: '153,51,102', shadow_alone: '51,143,122'}
    source-in: {shape_alone: '153,51,102', both: '153,51,102', shadow_alone: '0,0,0'}
    source-out: {shape_alone: '0,0,0', both: '0,0,0', shadow_alone: '0,0,0'}
    destination-in: {shape_alone: '0,0,0', both: '41,82,163', shadow_alone: '0,0,0'}
    destination-out: {shape_alone: '0,0,0', both: '0,0,0', shadow_alone: '10,20,41'}
    destination-atop: {shape_alone: '0,0,0', both: '41,82,163', shadow_alone: '0,0,0'}
    xor: {shape_alone: '0,0,0', both: '0,0,0', shadow_alone: '10,20,41'}
  - together:
      shadow: |-
        ctx.shadowColor = '#396c';
        ctx.shadowOffsetX = 20;
    apart:
      shadow: |-
        ctx.fillStyle = '#396c';
        ctx.fillRect(30, 10, 40, 30);

- name: 2d.smith.canvas.data-url
  desc: toDataURL({{ argument }}) gives {{ type }}.
  canvas_types: [HtmlCanvas]
  test_type: sync
  code: |
    @assert canvas.toDataURL({{ argument }}) =~ /^data:{{ type | replace('/', '\\/') }};base64,./;
  variants_layout: [single_file]
  variants:
  - default: {argument: '', type: image/png}
    upper-case: {argument: "'IMAGE/JPEG'", type: image/jpeg}
    unknown: {argument: "'image/x-unheard-of'", type: image/png}

- name: 2d.smith.canvas.blob-snapshot
  desc: toBlob() encodes the bitmap as it was at the call.
  canvas_types: [HtmlCanvas]
  test_type: async
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    canvas.toBlob(t.step_func(blob => {
      createImageBitmap(blob).then(t.step_func_done(bitmap => {
        ctx.drawImage(bitmap, 0, 0);
        _assertGreen(ctx, 100, 50);
      }), t.unreached_func('The blob should decode.'));
    }));
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
  expected: green

- name: 2d.smith.canvas.png-signature
  desc: convertToBlob() gives a PNG file with the canvas's size in its header.
  canvas_types: [OffscreenCanvas, Worker]
  test_type: promise
  size: [37, 11]
  code: |
    const file = new DataView(await (await canvas.convertToBlob()).arrayBuffer());
    @assert file.getUint32(0) === 0x89504e47;
    @assert file.getUint32(16) === {{ size[0] }};
    @assert file.getUint32(20) === {{ size[1] }};

- name: 2d.smith.canvas.empty-export
  desc: A canvas without pixels has no picture to export.
  test_type: promise
  size: [0, 50]
  code: |
    {% if canvas_type == 'HtmlCanvas' %}
    @assert canvas.toDataURL() === 'data:,';
    @assert await new Promise(resolve => canvas.toBlob(resolve)) === null;
    {% else %}
    await promise_rejects_dom(t, 'IndexSizeError', canvas.convertToBlob());
    {% endif %}

- name: 2d.smith.canvas.transfer-bitmap
  desc: transferToImageBitmap() takes the pixels and leaves the state.
  canvas_types: [OffscreenCanvas, Worker]
  test_type: sync
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    const bitmap = canvas.transferToImageBitmap();
    @assert pixel 40,20 == 0,0,0,0;
    @assert ctx.fillStyle === '#00ff00';
    ctx.drawImage(bitmap, 0, 0);
    _assertGreen(ctx, 100, 50);

- name: 2d.smith.canvas.no-transfer-with-context
  desc: A canvas that has a context cannot be handed over.
  test_type: sync
  code: |
    {% if canvas_type == 'HtmlCanvas' %}
    @assert throws INVALID_STATE_ERR canvas.transferControlToOffscreen();
    {% else %}
    @assert throws INVALID_STATE_ERR structuredClone(canvas, {transfer: [canvas]});
    {% endif %}

- name: 2d.smith.canvas.focus-ring
  desc: Press Tab until the button has focus. A focus ring must appear around the blue box.
  manual:
  canvas_types: [HtmlCanvas]
  test_type: async
  timeout: long
  code: |
    const button = canvas.appendChild(document.createElement('button'));
    ctx.fillStyle = 'lightblue';
    ctx.rect(20, 10, 60, 30);
    ctx.fill();
    const before = canvas.toDataURL();
    button.onfocus = t.step_func_done(() => {
      ctx.drawFocusIfNeeded(button);
      assert_true(canvas.toDataURL() !== before, 'A ring was drawn.');
    });

- name: 2d.smith.canvas.context-lost
  DISABLED: No standard API makes a browser lose a 2D context.
  test_type: async
  code: |
    canvas.addEventListener('contextlost', t.step_func_done(() => {
      @assert ctx.isContextLost();
    }));
