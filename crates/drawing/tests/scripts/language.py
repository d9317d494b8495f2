# Scripts that check themselves. Each passes in CPython 3.11 with cairocffi, on a 100×50 surface.

# --- unpacking
a, (b, c), *rest = 1, 'xy', 3, 4
*front, last = range(3)
[p, *none, q] = (1, 2)
a, b = b, a
x = y = [0]
assert (a, b, c, rest, front, last, none) == ('x', 1, 'y', [3, 4], [0, 1], 2, []) and x is y

# --- loops and their else
found = []
for n in range(2, 12):
    for d in range(2, n):
        if n % d == 0:
            break
    else:
        found.append(n)
i = 0
while i < 5:
    i += 1
    if i % 2:
        continue
    found.append(-i)
else:
    found.append('done')
assert found == [2, 3, 5, 7, 11, -2, -4, 'done'] and n == 11

# --- a loop sees what is appended
queue = [1]
for n in queue:
    if n < 4:
        queue += [n * 2, n * 2 + 1]
assert queue == [1, 2, 3, 4, 5, 6, 7]

# --- elif chains
def sign(x):
    """A docstring."""
    if x < 0:
        return -1
    elif x == 0:
        return
    else:
        return 1
assert [sign(x) for x in (-2, 0, 2)] == [-1, None, 1]

# --- parameters of every kind
def f(a, /, b, c=3, *more, d, e=5, **extra):
    return a, b, c, more, d, e, extra
assert f(1, 2, d=4) == (1, 2, 3, (), 4, 5, {})
assert f(*[1, 2], *(7, 8), **{'d': 4}, a=9) == (1, 2, 7, (8,), 4, 5, {'a': 9})

# --- defaults are evaluated once
def remember(x, seen=[]):
    seen.append(x)
    return seen
remember(1)
assert remember(2) == [1, 2]

# --- closures, global and nonlocal
total = 0
def counter():
    count = 0
    def outer():
        def bump():
            nonlocal count
            global total
            count += 1
            total += 10
            return count
        return bump
    return outer()
one, two = counter(), counter()
assert (one(), one(), two(), total) == (1, 2, 1, 30)

# --- locals and comprehensions hide globals
x = 'global'
def f():
    x = 'local'
    return [x for x in x]
assert f() == list('local') and [x for x in (1,)] == [1] and x == 'global'

# --- builtins can be shadowed and restored
filter = [1]
max = 3
del max
assert filter == [1] and max(1, 2) == 2

# --- walrus
def f():
    halves = [half for n in range(5) if (half := n / 2) > 1]
    return halves, half
stack = [1, 2, 0, 3]
while (top := stack.pop()):
    pass
assert f() == ([1.5, 2.0], 2.0) and top == 0

# --- recursion
def fib(n, memo={}):
    if n not in memo:
        memo[n] = n if n < 2 else fib(n - 1) + fib(n - 2)
    return memo[n]
def depth(n):
    if n:
        return 1 + depth(n - 1)
    return 0
assert fib(90) == 2880067194370816120 and depth(900) == 900

# --- decorators and annotations
def twice(function):
    return lambda x: function(function(x))
@twice
def add(x: float) -> float:
    step: int = 3
    return x + step
assert add(1) == 7

# --- list methods
a = [3, 1]
a.append(2); a.extend((5, 4)); a.insert(-1, 9); a.insert(99, 0); a.remove(5)
assert a == [3, 1, 2, 9, 4, 0] and a.pop() == 0 and a.pop(0) == 3
b = a.copy()
a.sort(key=lambda x: -x); b.reverse(); b.extend(b)
assert a == [9, 4, 2, 1] and b == [4, 9, 2, 1] * 2
a.clear()
assert not a

# --- slices are assigned and deleted
a = list(range(8))
a[1:3] = 'xyz'
a[::4] = [None] * 3
a[5:2] = [True]
del a[-1], a[::3]
assert a == ['x', 'y', None, True, 5, 6], a
a[:] = a[::-1]
assert a[0] == 6

# --- augmented assignment changes lists in place
a = b = [1]
a += (2,); a *= 2
t = u = (1,)
t += (2,)
calls = []
grid = [[0] * 2 for _ in range(2)]
grid[calls.append(1) or 1][0] += 5
assert b == [1, 2, 1, 2] and u == (1,) and grid == [[0, 0], [5, 0]] and calls == [1]

# --- dicts keep their order
d = {'a': 1, 'b': 2, 'c': 3}
del d['a']
d['a'] = 4
d['b'] += 1
d.setdefault('e', []).append(0)
d.update({'f': 0}, c=9)
d |= {'g': 1}
assert d.popitem() == ('g', 1) and d.pop('f') == 0 and d.pop('f', None) is None
assert list(d.items()) == [('b', 3), ('c', 9), ('a', 4), ('e', [0])]

# --- sets change in place
s = alias = {1, 2}
s.add(3); s.discard(9); s.remove(1); s.update([4, 5]); s -= {5}; s.difference_update([4])
assert alias == {2, 3} and s.pop() == 2

# --- generators are lazy, and are used up
log = []
squares = (log.append(n) or n * n for n in range(3))
assert log == [] and next(squares) == 0 and log == [0]
assert list(squares) == [1, 4] and list(squares) == []
numbers = iter(range(6))
assert list(zip(numbers, numbers)) == [(0, 1), (2, 3), (4, 5)]

# --- imports
import math as m, cairocffi as cairo
from math import pi, sqrt as root
from math import *
from cairocffi import Context, LINE_CAP_ROUND
assert root(4) == 2 and pi == m.pi and floor(tau) == 6 and isinstance(cr, Context) and LINE_CAP_ROUND == 1

# --- a branch that raises can be left alone
def half(n):
    if n % 2:
        raise ValueError(f'{n} is odd')
    return n // 2
assert half(4) == 2

# --- values may contain themselves
a = [1]
a.append(a)
assert a[1][1][0] == 1 and a == a and a in a

# --- memory is given back
for i in range(2000):
    scratch = cairo.ImageSurface(cairo.FORMAT_ARGB32, 400, 400)
    cairo.Context(scratch).push_group()
assert scratch.get_width() == 400

# --- settings are saved and restored
with cr:
    cr.set_line_width(width=7)
    cr.set_dash([1, 2], offset=1)
    cr.scale(2)
    assert cr.get_dash() == ([1, 2], 1) and cr.user_to_device(1, 2) == (2, 4) and cr.device_to_user_distance(4, 4) == (2, 2)
assert cr.get_line_width() == 2 and cr.get_dash_count() == 0 and cr.get_matrix() == cairo.Matrix()

# --- paths are measured
cr.rectangle(10, 10, 20, 5)
assert cr.fill_extents() == cr.path_extents() == (10, 10, 30, 15) and cr.stroke_extents() == (9, 9, 31, 16)
assert cr.in_fill(12, 12) and not cr.in_stroke(20, 12.5)
assert [kind for kind, _ in cr.copy_path()] == [0, 1, 1, 1, cairo.PATH_CLOSE_PATH, 0]
cr.clip()
assert cr.in_clip(12, 12) and not cr.in_clip(1, 1) and cr.copy_clip_rectangle_list() == [(10, 10, 20, 5)]

# --- matrices change in place
m = cairo.Matrix()
m.translate(3, 4); m.scale(2, 4); m.x0 += 1; m.invert()
assert m.as_tuple() == (0.5, 0, 0, 0.25, -2, -1) and m.transform_distance(2, 4) == (1, 1)

# --- patterns are read back
g = cairo.LinearGradient(0, 1, 2, 3)
g.add_color_stop_rgba(1, 1, 0, 0, 0.5); g.add_color_stop_rgb(0, 0, 0, 1)
cr.set_source(g)
assert cr.get_source().get_color_stops() == [(0, 0, 0, 1, 1), (1, 1, 0, 0, 0.5)]
assert g.get_linear_points() == (0, 1, 2, 3) and g.get_extend() == cairo.EXTEND_PAD and isinstance(g, cairo.Gradient)
assert cairo.SurfacePattern(surface).get_surface().get_height() == 50

# --- fonts are chosen and measured
cr.select_font_face('serif', weight=cairo.FONT_WEIGHT_BOLD)
cr.set_font_size(20)
options = cairo.FontOptions(antialias=cairo.ANTIALIAS_GRAY)
options.set_hint_style(cairo.HINT_STYLE_NONE)
cr.set_font_options(options)
assert cr.get_font_face().get_family() == 'serif' and cr.get_font_matrix().yy == 20
assert cr.get_font_options().get_hint_style() == cairo.HINT_STYLE_NONE
assert cr.text_extents('MM')[4] > cr.text_extents('M')[4] > 0 and len(cr.font_extents()) == 5

# --- font faces outlive their uses
face = cairo.ToyFontFace('serif', cairo.FONT_SLANT_ITALIC)
for _ in range(9):
    with cr:
        cr.set_font_face(face)
        assert cr.get_font_face().get_slant() == cairo.FONT_SLANT_ITALIC and [face, face][1].get_family() == 'serif'
assert cr.get_font_face().get_slant() == cairo.FONT_SLANT_NORMAL
