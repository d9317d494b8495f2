# globalAlpha and globalCompositeOperation. compositing-matrix.yaml crosses them with other states.

- name: 2d.smith.composite.porter-duff
  desc: The result is source * {{ fa }} + destination * {{ fb }}, in premultiplied colour.
  test_type: sync
  source: [255, 0, 102, 0.6]
  destination: [0, 204, 51, 0.8]
  colors: |
    {% macro css(color) %}rgb({{ color[:3] | join(' ') }} / {{ color[3] }}){% endmacro %}
    {% macro mix(a, fa, b, fb) %}
      {% set alpha = a[3] * fa + b[3] * fb %}
      {% for i in range(3) %}
        {{- ((a[i] * a[3] * fa + b[i] * b[3] * fb) / alpha) | round | int }},
      {%- endfor %}
      {{- (alpha * 255) | round | int -}}
    {% endmacro %}
  code: |
    {% import 'colors' as color %}
    ctx.fillStyle = '{{ color.css(destination) }}';
    ctx.fillRect(0, 0, 100, 50);
    ctx.globalCompositeOperation = '{{ variant_name }}';
    ctx.fillStyle = '{{ color.css(source) }}';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 ==~ {{ color.mix(source, fa, destination, fb) }} +/- 5;
  notes: The tolerance allows for dividing rounded 8-bit colours by an alpha as low as 0.12.
  variants_layout: [single_file]
  variants:
  - copy: {fa: 1, fb: 0}
    source-over: {fa: 1, fb: 0.4}
    source-in: {fa: 0.8, fb: 0}
    source-out: {fa: 0.2, fb: 0}
    source-atop: {fa: 0.8, fb: 0.4}
    destination-over: {fa: 0.2, fb: 1}
    destination-in: {fa: 0, fb: 0.6}
    destination-out: {fa: 0, fb: 0.4}
    destination-atop: {fa: 0.2, fb: 0.6}
    xor: {fa: 0.2, fb: 0.4}

- name: 2d.smith.composite.clear-operator
  desc: The clear operator erases what lies under the shape, whatever the fill colour.
  code: |
    ctx.fillStyle = 'red';
    ctx.fillRect(0, 0, 100, 50);
    ctx.globalCompositeOperation = 'clear';
    @assert ctx.globalCompositeOperation === 'clear';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 40,20 == 0,0,0,0;
  expected: clear

- name: 2d.smith.composite.lighter-saturates
  desc: The lighter operator adds channels and stops at 255.
  test_type: sync
  code: |
    ctx.globalCompositeOperation = 'lighter';
    ctx.fillStyle = 'rgb(10 100 0)';
    for (let i = 0; i < 3; i++) {
      ctx.fillRect(0, 0, 100, 50);
    }
    @assert pixel 40,20 == 30,255,0,255;

- name: 2d.smith.composite.clip-bounds-operator
  desc: An operator that erases outside the shape still stops at the clipping region.
  test_type: sync
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    ctx.rect(0, 0, 50, 50);
    ctx.clip();
    ctx.globalCompositeOperation = '{{ variant_name }}';
    ctx.fillRect(0, 0, 10, 10);
    @assert pixel 30,30 == 0,0,0,0;
    @assert pixel 70,30 == 0,255,0,255;
  variants_layout: [single_file]
  variants:
  - {copy: , source-in: , source-out: , destination-in: , destination-atop: }

- name: 2d.smith.composite.alpha-per-call
  desc: globalAlpha applies once to a path that overlaps itself, and twice to two calls.
  test_type: sync
  code: |
    ctx.globalAlpha = 0.6;
    ctx.rect(0, 0, 30, 50);
    ctx.rect(10, 0, 30, 50);
    ctx.fill();
    ctx.fillRect(60, 0, 30, 50);
    ctx.fillRect(70, 0, 30, 50);
    @assert pixel 20,25 ==~ 0,0,0,153;
    @assert pixel 80,25 ==~ 0,0,0,214;

- name: 2d.smith.composite.blend-like-css
  desc: A blend mode gives the same colour as the CSS mix-blend-mode of that name.
  size: [90, 40]
  grid_width: 4
  fuzzy: maxDifference=0-1; totalPixels=0-7200
  code: |
    ctx.fillStyle = '#48c';
    ctx.fillRect(0, 0, 60, 40);
    ctx.globalCompositeOperation = '{{ variant_name }}';
    ctx.fillStyle = '#d63';
    ctx.fillRect(30, 10, 60, 30);
  html_reference: |
    <div style="isolation: isolate">
      <div style="width: 60px; height: 40px; background: #48c"></div>
      <div style="margin: -30px 0 0 30px; height: 30px; background: #d63; mix-blend-mode: {{ variant_name }}"></div>
    </div>
  variants_layout: [single_file]
  variants:
  - {multiply: , screen: , overlay: , darken: , lighten: , difference: , exclusion: , luminosity: }
