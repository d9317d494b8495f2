# Shadows and filters.

- name: 2d.smith.shadow.of
  desc: A shadow has the shape of what is drawn, and lies beneath it.
  size: [60, 50]
  code: |
    ctx.shadowColor = 'orange';
    ctx.shadowOffsetX = 10;
    ctx.shadowOffsetY = -6;
    {{ draw }}
  reference: |
    ctx.fillStyle = 'orange';
    ctx.fillRect(20, 14, 30, 20);
    ctx.fillStyle = 'black';
    ctx.fillRect(10, 20, 30, 20);
  variants_layout: [single_file]
  variants:
  - rect: {draw: 'ctx.fillRect(10, 20, 30, 20);'}
    fill: {draw: ctx.fill(new Path2D('M10 20h30v20h-30z'));}
    stroke:
      draw: |-
        ctx.lineWidth = 20;
        ctx.stroke(new Path2D('M10 30h30'));
    image:
      draw: |-
        const image = new OffscreenCanvas(60, 50);
        image.getContext('2d').fillRect(10, 20, 30, 20);
        ctx.drawImage(image, 0, 0);

- name: 2d.smith.shadow.ignores-matrix
  desc: The shadow's offset is neither scaled nor turned.
  code: |
    ctx.shadowColor = 'blue';
    ctx.shadowOffsetX = 40;
    ctx.setTransform(0, 10, -10, 0, 30, 10);
    ctx.fillRect(0, 0, 3, 2);
    @assert pixel 20,25 == 0,0,0,255;
    @assert pixel 60,25 == 0,0,255,255;

- name: 2d.smith.shadow.alphas-multiply
  desc: A shadow's alpha is the product of its own, the shape's and globalAlpha.
  alphas: {shadow: 0.8, shape: 0.6, global: 0.5}
  code: |
    ctx.shadowColor = 'rgb(0 0 0 / {{ alphas.shadow }})';
    ctx.fillStyle = 'rgb(255 0 0 / {{ alphas.shape }})';
    ctx.globalAlpha = {{ alphas.global }};
    ctx.shadowOffsetX = 50;
    ctx.fillRect(0, 0, 50, 50);
    @assert pixel 75,25 ==~ 0,0,0,{{ '%d' | format(255 * alphas.shadow * alphas.shape * alphas.global) }};

- name: 2d.smith.shadow.needs-offset-or-blur
  desc: A shadow colour alone draws no shadow, even under a translucent shape.
  code: |
    ctx.shadowColor = 'red';
    ctx.fillStyle = 'rgb(0 0 255 / 40%)';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ 0,0,255,102;

- name: 2d.smith.shadow.clipped-late
  desc: A shape that is clipped away still casts a shadow into the clipping region.
  code: |
    ctx.clip(new Path2D('M50 0h30v50h-30z'));
    ctx.shadowColor = 'blue';
    ctx.shadowOffsetX = 50;
    ctx.fillRect(0, 0, 50, 50);
    @assert pixel 25,25 == 0,0,0,0;
    @assert pixel 65,25 == 0,0,255,255;
    @assert pixel 90,25 == 0,0,0,0;

- name: 2d.smith.shadow.gaussian
  desc: "{{ setup }} blurs an edge with a standard deviation of 10."
  notes: The standard lets a browser approximate the Gaussian, hence the tolerance.
  test_type: sync
  code: |
    ctx.{{ setup }};
    {% if variant_name == 'shadow' %}
    ctx.shadowColor = 'black';
    ctx.shadowOffsetX = 200;
    ctx.translate(-200, 0);
    {% endif %}
    ctx.fillRect(-100, -100, 150.5, 250);
    {% for sigmas, alpha in [(-2, 249), (-1, 215), (0, 128), (1, 40), (2, 6)] %}
    @assert pixel {{ 50 + 10 * sigmas }},25 ==~ 0,0,0,{{ alpha }} +/- 10;
    {% endfor %}
  variants_layout: [single_file]
  variants:
  - shadow: {setup: shadowBlur = 20}
    filter: {setup: filter = 'blur(10px)'}

- name: 2d.smith.filter.color
  desc: "{{ filter }} turns rgb(200 100 50) into {{ result }}."
  test_type: sync
  code: |
    ctx.filter = '{{ filter }}';
    ctx.fillStyle = 'rgb(200 100 50)';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ {{ result | join(',') }};
  variants_layout: [single_file]
  variants:
  - brightness: {filter: brightness(0.5), result: [100, 50, 25, 255]}
    contrast: {filter: contrast(50%), result: [164, 114, 89, 255]}
    grayscale: {filter: grayscale(1), result: [118, 118, 118, 255]}
    invert: {filter: invert(1), result: [55, 155, 205, 255]}
    opacity: {filter: opacity(0.8), result: [200, 100, 50, 204]}
    sepia: {filter: sepia(1), result: [165, 147, 114, 255]}
    invert-first: {filter: invert(1) brightness(0.5), result: [28, 78, 103, 255]}
    invert-last: {filter: brightness(0.5) invert(1), result: [155, 205, 230, 255]}

- name: 2d.smith.filter.like-css.{{ file_variant_name }}-filter
  desc: ctx.filter = "{{ filter }}" looks like the CSS filter.
  append_variants_to_name: false
  fuzzy: maxDifference=0-1; totalPixels=0-2400
  code: |
    ctx.filter = '{{ filter }}';
    ctx.fillStyle = 'tomato';
    ctx.fillRect(20, 10, 60, 30);
  html_reference: |
    <div style="margin: 10px 20px; height: 30px; background: tomato; filter: {{ filter }}"></div>
  variants:
  - hue: {filter: hue-rotate(120deg)}
    saturation: {filter: saturate(30%)}
    shadow: {filter: drop-shadow(5px 5px 0 navy)}

- name: 2d.smith.filter.keeps-spelling
  desc: The filter attribute gives back the string as it was set.
  code: |
    ctx.filter = 'Blur( 2PX )  invert(50%)';
    @assert ctx.filter === 'Blur( 2PX )  invert(50%)';
    ctx.filter = '';
    @assert ctx.filter !== '';

- name: 2d.smith.filter.before-shadow
  desc: The shadow is cast by the filtered shape, and is not filtered itself.
  code: |
    ctx.filter = 'invert(1) opacity(0.4)';
    ctx.shadowColor = 'blue';
    ctx.shadowOffsetX = 50;
    ctx.fillRect(0, 0, 50, 50);
    @assert pixel 25,25 ==~ 255,255,255,102;
    @assert pixel 75,25 ==~ 0,0,255,102;

- name: 2d.smith.filter.after-alpha
  desc: globalAlpha fades the filter's input, so a drop shadow shows through the shape.
  code: |
    ctx.filter = 'drop-shadow(10px 0 0 red)';
    ctx.globalAlpha = 0.6;
    ctx.fillStyle = 'blue';
    ctx.fillRect(0, 0, 50, 50);
    @assert pixel 25,25 ==~ 73,0,182,214;
    @assert pixel 55,25 ==~ 255,0,0,153;

- name: 2d.smith.filter.svg
  desc: A filter can name an SVG <filter> element of the document.
  canvas_types: [HtmlCanvas]
  test_type: promise
  code: |
    document.body.insertAdjacentHTML('beforeend', `
      <svg width="0" height="0">
        <filter id="swap"><feColorMatrix values="0 1 0 0 0  1 0 0 0 0  0 0 1 0 0  0 0 0 1 0"/></filter>
      </svg>`);
    await new Promise(requestAnimationFrame);
    ctx.filter = 'url(#swap)';
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ 0,255,0,255;
  expected: green
