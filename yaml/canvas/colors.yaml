# Parsing and serializing the colours of fillStyle, strokeStyle and shadowColor.

- name: 2d.smith.color.serialize
  desc: "{{ input }} reads back as {{ output }}."
  test_type: sync
  code: |
    ctx.{{ file_variant_name }} = '{{ input }}';
    @assert ctx.{{ file_variant_name }} === '{{ output }}';
  variants_layout: [multi_files, single_file]
  variants:
  - {fillStyle: , strokeStyle: , shadowColor: }
  - keyword: {input: RebeccaPurple, output: '#663399'}
    short-hex: {input: '#A1c', output: '#aa11cc'}
    hex-alpha: {input: '#10203033', output: 'rgba(16, 32, 48, 0.2)'}
    percent: {input: rgb(20% 40% 100%), output: '#3366ff'}
    clamped: {input: rgb(300 -20 7 / 2), output: '#ff0007'}
    hsl-turn: {input: hsl(0.5turn 100% 20%), output: '#006666'}
    hwb: {input: hwb(240 20% 40%), output: '#333399'}
    padded: {input: '  navy ', output: '#000080'}

- name: 2d.smith.color.refuse
  desc: "{{ input | tojson }} is no colour."
  test_type: sync
  code: |
    ctx.fillStyle = '#010203';
    ctx.fillStyle = {{ input | tojson }};
    @assert ctx.fillStyle === '#010203';
    @assert throws SYNTAX_ERR ctx.createConicGradient(0, 0, 0)
        .addColorStop(0, {{ input | tojson }});
  variants_layout: [single_file]
  variants:
  - empty: {input: ''}
    no-hash: {input: ff0000}
    seven-digits: {input: '#ff00000'}
    half-commas: {input: 'rgb(1, 2 3)'}
    important: {input: red !important}
    wide-keyword: {input: unset}
    markup: {input: </script><b>red</b>}

- name: 2d.smith.color.paint
  desc: "{{ input }} is painted in sRGB."
  test_type: sync
  code: |
    ctx.fillStyle = '{{ input }}';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ {{ rgb | join(',') }},255;
  variants_layout: [single_file]
  variants:
  - srgb: {input: color(srgb 0.2 0.4 0.6), rgb: [51, 102, 153]}
    linear: {input: color(srgb-linear 0.5 0 1), rgb: [188, 0, 255]}
    lab: {input: lab(50 0 0), rgb: [119, 119, 119]}
    oklab: {input: oklab(0.5 0 0), rgb: [99, 99, 99]}
    mix: {input: 'color-mix(in srgb, red 20%, blue)', rgb: [51, 0, 204]}

- name: 2d.smith.color.stringify
  desc: Any other object is turned into a string, and an exception from that gets out.
  code: |
    ctx.fillStyle = ['teal'];
    @assert ctx.fillStyle === '#008080';
    @assert throws RangeError ctx.fillStyle = {toString() { throw new RangeError(); }};
    @assert ctx.fillStyle === '#008080';

- name: 2d.smith.color.current
  desc: currentColor is the element's colour at the time it is set.
  canvas_types: [HtmlCanvas]
  canvas: 'style="color: lime"'
  code: |
    ctx.fillStyle = 'currentColor';
    canvas.style.color = 'red';
    ctx.fillRect(0, 0, 100, 50);
    _assertGreen(ctx, 100, 50);
  expected: green

- name: 2d.smith.color.wide-gamut
  desc: A Display P3 canvas stores sRGB red inside its gamut and gives it back on request.
  attributes: "{colorSpace: 'display-p3'}"
  test_type: sync
  code: |
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ 234,51,35,255;
    const {data} = ctx.getImageData(0, 0, 1, 1, {colorSpace: 'srgb'});
    assert_array_approx_equals(data, [255, 0, 0, 255], 3);

- name: 2d.smith.color.like-css
  desc: A translucent fill looks like a CSS background of the same colour.
  fuzzy: maxDifference=0-1; totalPixels=0-5000
  color: hsl(200 80% 40% / 0.7)
  code: |
    ctx.fillStyle = '{{ color }}';
    ctx.fillRect(0, 0, 100, 50);
  html_reference: |
    <div style="height: 100%; background: {{ color }}"></div>
