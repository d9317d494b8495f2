# Scripts on a 100×50 surface. Each is drawn in pictures.png, six to a row, as cairocffi 1.7 draws it
# on Cairo 1.16. Meshes, which cairocffi lacks, and scripts in pycairo's spelling are pycairo 1.20's.

# --- overlapping translucent rectangles
for i, color in enumerate([(1, 0, 0), (0, 1, 0), (0, 0, 1)]):
    cr.set_source_rgba(*color, alpha=0.6)
    cr.rectangle(10 + i * 20.5, 5 + i * 5.25, 40, 30)
    cr.fill()

# --- arcs both ways
cr.arc(25, 25, 20, 0.3, 1.5 * math.pi)
cr.new_sub_path()
cr.arc_negative(75, 25, 20, 0, math.radians(100))
cr.close_path()
cr.set_source_rgb(1, 0.8, 0)
cr.fill_preserve()
cr.set_source_rgb(0, 0, 0)
cr.stroke()

# --- curves and relative moves
cr.move_to(5, 45)
cr.curve_to(10, -10, 40, 60, 50, 10)
cr.rel_curve_to(10, 0, 20, 30, 30, 10)
cr.rel_move_to(5, 5)
cr.rel_line_to(10, 20)
cr.stroke()

# --- caps and joins
cr.set_line_width(8)
caps = cairo.LINE_CAP_BUTT, cairo.LINE_CAP_ROUND, cairo.LINE_CAP_SQUARE
joins = cairo.LINE_JOIN_MITER, cairo.LINE_JOIN_ROUND, cairo.LINE_JOIN_BEVEL
for x, cap, join in zip((8, 40, 72), caps, joins):
    cr.set_line_cap(cap); cr.set_line_join(join)
    cr.move_to(x, 40); cr.line_to(x + 10, 15); cr.line_to(x + 20, 40)
    cr.stroke()

# --- dashes
for y, (dashes, offset) in enumerate([([4], 0), ([8, 2, 1], 3), ((0, 6), -1), ([], 0)]):
    cr.set_dash(dashes, offset)
    cr.set_line_cap(cairo.LINE_CAP_ROUND if y == 2 else cairo.LINE_CAP_BUTT)
    cr.move_to(5, 8 + y * 11); cr.line_to(95, 10 + y * 11)
    cr.stroke()

# --- miter limits
cr.set_line_width(5)
for x, limit in ((20, 2), (65, 20)):
    cr.set_miter_limit(limit)
    cr.move_to(x, 48); cr.line_to(x + 7, 18); cr.line_to(x + 14, 48)
    cr.stroke()

# --- fill rules
def star(x, y, r=22):
    for k in range(5):
        cr.line_to(x + r * math.sin(k * 0.8 * math.pi), y - r * math.cos(k * 0.8 * math.pi))
star(25, 27); cr.fill()
cr.set_fill_rule(cairo.FILL_RULE_EVEN_ODD)
star(75, 27); cr.fill()

# --- no antialiasing and a coarse tolerance
cr.set_antialias(cairo.ANTIALIAS_NONE)
cr.arc(25, 25, 20, 0, math.tau); cr.fill()
cr.set_tolerance(4)
cr.arc(75, 25, 20, 0, math.tau); cr.fill()

# --- nested transforms
cr.translate(50, 25)
for k in range(12):
    with cr:
        cr.rotate(k * math.pi / 6); cr.scale(1.5, 0.5)
        cr.set_source_rgb(k / 11, 0.3, 1 - k / 11)
        cr.rectangle(6, -3, 10, 6); cr.fill()

# --- matrices
cr.transform(cairo.Matrix(1, 0.2, -0.5, 1, 20, 0))
cr.rectangle(5, 5, 30, 25); cr.fill()
cr.set_matrix(cairo.Matrix.init_rotate(0.4).multiply(cairo.Matrix(x0=65, y0=5)))
cr.rectangle(0, 0, 25, 25)
cr.identity_matrix(); cr.stroke()

# --- clips intersect and reset
cr.arc(40, 25, 22, 0, 7); cr.clip()
cr.save()
cr.rectangle(35, 10, 60, 20); cr.clip_preserve()
cr.set_source_rgb(1, 0, 0); cr.paint()
cr.restore()
cr.stroke()
cr.paint_with_alpha(0.2)
cr.reset_clip()
cr.rectangle(80, 0, 5, 50); cr.fill()

# --- every operator
names = '''CLEAR SOURCE OVER IN OUT ATOP DEST DEST_OVER DEST_IN DEST_OUT DEST_ATOP XOR ADD SATURATE MULTIPLY SCREEN OVERLAY
DARKEN LIGHTEN COLOR_DODGE COLOR_BURN HARD_LIGHT SOFT_LIGHT DIFFERENCE EXCLUSION HSL_HUE HSL_SATURATION HSL_COLOR HSL_LUMINOSITY'''
for i, name in enumerate(names.split()):
    with cr:
        cr.translate(i % 8 * 12, i // 8 * 12)
        cr.rectangle(0, 0, 12, 12); cr.clip()
        cr.set_source_rgba(0.9, 0.5, 0.1, 0.8); cr.rectangle(0, 0, 8, 8); cr.fill()
        cr.set_operator(getattr(cairo, f'OPERATOR_{name}'))
        cr.set_source_rgba(0.2, 0.6, 0.9, 0.7); cr.rectangle(3, 3, 8, 8); cr.fill()

# --- linear gradients in each extend mode
for mode in range(4):
    g = cairo.LinearGradient(40, 0, 60, 0)
    g.add_color_stop_rgb(0, 1, 0, 0); g.add_color_stop_rgba(1, 0, 0, 1, 0.5)
    g.set_extend(mode)
    cr.set_source(g); cr.rectangle(0, mode * 12, 100, 11); cr.fill()

# --- a transformed radial gradient
g = cairo.RadialGradient(20, 20, 2, 25, 25, 24)
for offset, color in {0: (1, 1, 1), 0.5: (0, 0.6, 0), 1: (0, 0, 0.4)}.items():
    g.add_color_stop_rgb(offset, *color)
g.set_matrix(cairo.Matrix(xx=0.5))
cr.set_source(g); cr.paint()

# --- tiles in each filter
tile = cairo.ImageSurface(cairo.FORMAT_RGB24, 2, 2)
pen = cairo.Context(tile)
pen.set_source(cairo.SolidPattern(1, 1, 0)); pen.rectangle(0, 0, 1, 1); pen.rectangle(1, 1, 1, 1); pen.fill()
for i, kind in enumerate([cairo.FILTER_NEAREST, cairo.FILTER_BILINEAR, cairo.FILTER_GOOD, cairo.FILTER_BEST]):
    pattern = cairo.SurfacePattern(tile)
    pattern.set_extend(cairo.EXTEND_REPEAT); pattern.set_filter(kind); pattern.set_matrix(cairo.Matrix(0.15, 0, 0, 0.15))
    cr.set_source(pattern); cr.rectangle(i * 25, 0, 24, 50); cr.fill()

# --- a surface as source and as mask
spot = surface.create_similar(cairo.CONTENT_ALPHA, 30, 30)
pen = cairo.Context(spot)
pen.arc(15, 15, 14, 0, 7); pen.fill()
cr.set_source_surface(spot, 5.5, 10); cr.paint()
cr.set_source_rgb(0, 0.5, 1)
cr.mask_surface(spot, 25, surface_y=5)
spot.set_device_offset(10, 0)
cr.mask_surface(spot, 75, 15)

# --- a gradient mask
fade = cairo.LinearGradient(0, 0, 100, 50)
fade.add_color_stop_rgba(0, 0, 0, 0, 1); fade.add_color_stop_rgba(1, 0, 0, 0, 0)
cr.set_source_rgb(0.6, 0, 0.6); cr.mask(fade)

# --- groups
cr.push_group()
for x in (10, 25):
    cr.set_source_rgb(x / 25, 0.5, 0); cr.rectangle(x, x - 5, 25, 25); cr.fill()
cr.pop_group_to_source(); cr.paint_with_alpha(0.5)
cr.push_group_with_content(cairo.CONTENT_ALPHA)
cr.set_source_rgba(0, 0, 0, 0.7); cr.arc(75, 25, 18, 0, 7); cr.fill()
shape = cr.pop_group()
cr.set_source_rgb(0, 0, 1); cr.mask(shape)

# --- copied paths
cr.arc(20, 25, 15, 0, 5); cr.close_path()
smooth = cr.copy_path()
cr.set_tolerance(2)
flat = cr.copy_path_flat()
cr.set_tolerance(0.1); cr.new_path()
cr.append_path(smooth); cr.fill()
cr.append_path([(kind, points and (points[0] * 2 + 30, points[1])) for kind, points in flat]); cr.stroke()

# --- a shadow, pixel by pixel
edge = lambda d, sigma=4: 0.5 + 0.5 * math.erf(d / sigma / math.sqrt(2))
for y in range(50):
    for x in range(100):
        cr.set_source_rgba(0, 0, 0.5, round(edge(30 - abs(x - 50)) * edge(12 - abs(y - 25)), 4))
        cr.rectangle(x, y, 1, 1); cr.fill()

# --- a recursive tree
def branch(length, depth):
    cr.move_to(0, 0); cr.line_to(0, -length); cr.set_line_width(depth / 2); cr.stroke()
    for turn in (-0.6, 0.5) if depth > 1 else ():
        cr.save(); cr.translate(0, -length); cr.rotate(turn)
        branch(length * 0.72, depth - 1)
        cr.restore()
cr.translate(50, 50); branch(15, 7)

# --- colours parsed from text
def parse(color):
    if color.startswith('#'):
        return [int(color[i:i + 2], 16) / 255 for i in (1, 3, 5)]
    return [float(part) / 255 for part in color[color.index('(') + 1:-1].split(',')]
for i, color in enumerate(['#ff8000', 'rgb(0, 128, 255)', '#%02x%02x%02x' % (20, 200, 90)]):
    cr.set_source_rgb(*parse(color)); cr.rectangle(i * 33, 0, 33, 50); cr.fill()

# --- a script that makes its own surface
import cairocffi as cairo
surface = cairo.ImageSurface(cairo.FORMAT_RGB24, 100, 50)
cr = cairo.Context(surface)
cr.set_source_rgb(0, 1, 1); cr.arc(50, 25, 20, 0, 7); cr.fill()
surface.flush()

# --- pycairo: enumerations
import cairo
cr.set_line_width(12); cr.set_line_cap(cairo.LineCap.ROUND); cr.set_line_join(cairo.LineJoin.BEVEL)
cr.move_to(10, 40); cr.line_to(50, 10); cr.line_to(90, 40); cr.stroke()
with cairo.ImageSurface(cairo.Format.A8, 20, 50) as band:
    cairo.Context(band).paint()
    cr.set_operator(cairo.Operator.XOR); cr.set_source_rgb(1, 0, 0); cr.mask_surface(band, 25, 0)
assert cr.text_extents('M').x_advance == cr.text_extents('M')[4]

# --- pycairo: a mesh
mesh = cairo.MeshPattern()
mesh.begin_patch()
mesh.move_to(5, 5); mesh.curve_to(30, -5, 60, 20, 95, 5); mesh.line_to(90, 45); mesh.line_to(10, 45)
for corner, color in enumerate([(1, 0, 0), (0, 1, 0), (0, 0, 1)]):
    mesh.set_corner_color_rgb(corner, *color)
mesh.set_corner_color_rgba(3, 1, 1, 0, 0.5); mesh.set_control_point(0, 50, 20)
mesh.end_patch()
assert mesh.get_patch_count() == 1 and mesh.get_control_point(0, 0) == (50, 20) and mesh.get_corner_color_rgba(0, 3)[3] == 0.5
cr.set_source(mesh); cr.paint()
