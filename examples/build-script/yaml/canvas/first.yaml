- name: 2d.first.fill
  desc: fillRect paints with the fill style
  test_type: sync
  code: |
    ctx.fillStyle = 'lime';
    ctx.fillRect(0, 0, 100, 50);
    @assert pixel 50,25 == 0,255,0,255;
