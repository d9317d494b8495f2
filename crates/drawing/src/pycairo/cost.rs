//! Prices Cairo's work in steps before it starts, since a call into Cairo cannot be interrupted.
//!
//! The prices are estimates from the geometry. They need only be right within a small factor.

use cairo::{
    Context, Filter, Gradient, LineCap, LineJoin, Matrix, Mesh, Operator, Path, PathSegment,
    Pattern, PatternType,
};

use crate::error::{Result, fail};
use crate::limits::spend;
use crate::pycairo::{Canvas, matrix_components, recording};

/// Cairo's coordinates have 23 bits before the point, and it subtracts one from another.
const MAX_COORDINATE: f64 = 4_000_000.0;
const MAX_ANGLE: f64 = 100_000.0;
const MAX_FONT_PIXELS: f64 = 4_096.0;
/// So few edges are cheap however they lie.
const FEW_EDGES: f64 = 64.0;

/// What a call covers.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Fill,
    Stroke,
    Everything,
}

pub fn pay(steps: f64) -> Result<()> {
    spend(if steps.is_nan() {
        usize::MAX
    } else {
        steps as usize
    })
}

/// Pays for drawing with `pattern`, now and whenever a recording repeats it.
fn pay_to_draw(cr: &Context, pattern: &Pattern, steps: f64) -> Result<()> {
    pay(steps)?;
    recording::note(cr, pattern, steps)
}

/// At least the most that `matrix` stretches any length, and at most √2 times that.
fn stretch(matrix: &Matrix) -> f64 {
    matrix
        .xx()
        .hypot(matrix.yx())
        .hypot(matrix.xy().hypot(matrix.yy()))
}

/// Far faster than `hypot`, and as good for coordinates within the limit.
fn distance(dx: f64, dy: f64) -> f64 {
    (dx * dx + dy * dy).sqrt()
}

pub fn check_reach(what: &str, pixels: f64) -> Result<()> {
    if pixels.is_nan() || pixels.abs() > MAX_COORDINATE {
        fail!(
            "{what} passes the limit of {MAX_COORDINATE} pixels, beyond which Cairo's coordinates overflow"
        );
    }
    Ok(())
}

/// Adding points, given as `x, y, x, y, …`, to the path.
pub fn points(cr: &Context, coordinates: &[f64], relative: bool) -> Result<()> {
    spend(2 * coordinates.len())?;
    let (origin_x, origin_y) = if relative {
        cr.current_point()?
    } else {
        (0.0, 0.0)
    };
    for [x, y] in coordinates.as_chunks().0 {
        let (x, y) = cr.user_to_device(origin_x + x, origin_y + y);
        check_reach("a point", x)?;
        check_reach("a point", y)?;
    }
    Ok(())
}

pub fn arc(cr: &Context, (x, y): (f64, f64), radius: f64, start: f64, end: f64) -> Result<()> {
    if start.abs().max(end.abs()) > MAX_ANGLE {
        fail!("an angle passes the limit of {MAX_ANGLE} radians");
    }
    let radius = radius.max(0.0);
    points(
        cr,
        &[
            x - radius,
            y - radius,
            x + radius,
            y - radius,
            x - radius,
            y + radius,
            x + radius,
            y + radius,
        ],
        false,
    )?;
    let curves_per_radian =
        1.0 + (radius * stretch(&cr.matrix()) / cr.tolerance()).powf(1.0 / 6.0) / 4.0;
    pay(((end - start).abs() + 6.0) * curves_per_radian * 4.0)
}

pub fn text(cr: &Context, text: &str) -> Result<()> {
    let font = Matrix::multiply(&cr.font_matrix(), &cr.matrix());
    let size = font.xx().hypot(font.yx()).max(font.xy().hypot(font.yy()));
    if size.is_nan() || size > MAX_FONT_PIXELS {
        fail!("the font size passes the limit of {MAX_FONT_PIXELS} pixels");
    }
    let characters = text.chars().count() as f64;
    // Each glyph's bitmap may stay in Cairo's cache.
    let steps = 2_000.0 + characters * (100.0 + size * size / 16.0);
    pay_to_draw(cr, &cr.source(), steps)?;
    let (x, y) = cr.current_point()?;
    let (x, y) = cr.user_to_device(x + cr.font_matrix().x0(), y + cr.font_matrix().y0());
    check_reach("the text", x.abs().max(y.abs()) + characters * size)
}

/// A path as Cairo will flatten it, in pixels.
struct Outline {
    edges: f64,
    length: f64,
    /// The length with no edge counted as longer than the surface.
    visible_length: f64,
    user_length: f64,
    /// How many pairs of segments have about the same size and place.
    crowding: f64,
    width: f64,
    height: f64,
}

impl Outline {
    fn of(path: &Path, transform: &Matrix, tolerance: f64, diagonal: f64) -> Self {
        let mut outline = Self {
            edges: 0.0,
            length: 0.0,
            visible_length: 0.0,
            user_length: 0.0,
            crowding: 0.0,
            width: 0.0,
            height: 0.0,
        };
        let mut low = (f64::MAX, f64::MAX);
        let mut high = (f64::MIN, f64::MIN);
        let mut start = (0.0, 0.0);
        let mut current = (0.0, 0.0);
        let mut neighbourhoods = Vec::new();
        for segment in path.iter() {
            let points: &[(f64, f64)] = match segment {
                PathSegment::MoveTo(point) => {
                    start = point;
                    current = point;
                    &[point]
                }
                PathSegment::LineTo(point) => &[point],
                PathSegment::CurveTo(a, b, c) => &[a, b, c],
                PathSegment::ClosePath => &[start],
            };
            let mut length = 0.0;
            for &(x, y) in points {
                let (dx, dy) = (x - current.0, y - current.1);
                outline.user_length += distance(dx, dy);
                let (dx, dy) = transform.transform_distance(dx, dy);
                length += distance(dx, dy);
                current = (x, y);
                let (x, y) = transform.transform_point(x, y);
                low = (low.0.min(x), low.1.min(y));
                high = (high.0.max(x), high.1.max(y));
            }
            outline.edges += if points.len() == 3 {
                3.0 + (length / tolerance).sqrt() / 2.0
            } else {
                1.0
            };
            if length > 0.0 && outline.edges > FEW_EDGES {
                let (x, y) = transform.transform_point(current.0, current.1);
                let cell = length.max(1.0).log2().ceil().exp2();
                neighbourhoods.push([cell as i32, (x / cell) as i32, (y / cell) as i32]);
            }
            outline.length += length;
            outline.visible_length += length.min(diagonal);
        }
        neighbourhoods.sort_unstable();
        outline.crowding = neighbourhoods
            .chunk_by(|a, b| a == b)
            .map(|crowd| (crowd.len() as f64).powi(2))
            .sum();
        outline.width = (high.0 - low.0).max(0.0);
        outline.height = (high.1 - low.1).max(0.0);
        outline
    }

    /// The outline of what filling or stroking the current path covers.
    fn of_shape(canvas: &Canvas, shape: Shape) -> Result<Self> {
        let (cr, diagonal) = (&canvas.cr, distance(canvas.size.0, canvas.size.1));
        let mut outline = Self::of(&cr.copy_path()?, &cr.matrix(), cr.tolerance(), diagonal);
        if shape != Shape::Stroke {
            return Ok(outline);
        }
        let pen = cr.line_width() * stretch(&cr.matrix());
        check_reach("the line width", pen)?;
        let pen_edges = 4.0 + 2.0 * (pen / cr.tolerance()).sqrt();
        let dashes = cr.dash_dashes();
        let period: f64 = dashes.iter().sum();
        // Each subpath starts by stepping through the dashes to its offset.
        pay(dashes.len() as f64 * (1.0 + outline.edges / 16.0))?;
        let pieces = if dashes.is_empty() {
            0.0
        } else {
            outline.user_length / period * dashes.len() as f64
        };
        let round = cr.line_cap() == LineCap::Round || cr.line_join() == LineJoin::Round;
        let joints = outline.edges + pieces;
        outline.edges = pen_edges + joints * (4.0 + if round { pen_edges / 2.0 } else { 0.0 });
        outline.length = 2.0 * outline.length + joints * pen;
        outline.visible_length = 2.0 * outline.visible_length + joints * pen.min(diagonal);
        outline.width += pen;
        outline.height += pen;
        Ok(outline)
    }

    /// The pixels of the surface that its bounding box can cover.
    fn area(&self, canvas: &Canvas) -> f64 {
        (self.width + 1.0).min(canvas.size.0) * (self.height + 1.0).min(canvas.size.1)
    }

    /// About how often the edges cross, if `length` of them is strewn over `area`.
    fn crossings(&self, length: f64, area: f64) -> f64 {
        let strewn = (self.edges * self.edges).min(length * length / area.max(1.0));
        strewn.max(self.crowding) / 3.0
    }

    fn scan_steps(&self, canvas: &Canvas) -> f64 {
        4.0 * self.edges
            + self.visible_length / 4.0
            + self.crossings(self.visible_length, self.area(canvas)) / 4.0
    }
}

/// Filling, stroking or painting with the current source.
pub fn draw(canvas: &Canvas, shape: Shape) -> Result<()> {
    let (cr, state) = (&canvas.cr, canvas.state.borrow());
    let mut steps = 10.0 + state.clip_steps;
    let mut area = canvas.size.0 * canvas.size.1;
    let operator = cr.operator();
    if shape != Shape::Everything {
        let outline = Outline::of_shape(canvas, shape)?;
        steps += outline.scan_steps(canvas);
        // These also clear what lies outside the shape.
        if !matches!(
            operator,
            Operator::In | Operator::Out | Operator::DestIn | Operator::DestAtop
        ) {
            area = outline.area(canvas);
        }
    }
    let blends = i32::from(operator) >= i32::from(Operator::Saturate);
    steps += area / if blends { 4.0 } else { 128.0 };
    let source = cr.source();
    steps += pattern_steps(&source, &state.source_transform, area)?;
    pay_to_draw(cr, &source, steps)
}

/// What masking adds to painting.
pub fn mask(canvas: &Canvas, mask: &Pattern) -> Result<()> {
    let steps = pattern_steps(mask, &canvas.cr.matrix(), canvas.size.0 * canvas.size.1)?;
    pay_to_draw(&canvas.cr, mask, steps)
}

/// Computing `area` pixels of a pattern that was set under `transform`.
fn pattern_steps(pattern: &Pattern, transform: &Matrix, area: f64) -> Result<f64> {
    if pattern.type_() == PatternType::Solid {
        return Ok(0.0);
    }
    if let Ok(gradient) = Gradient::try_from(pattern.clone()) {
        let stops = gradient.color_stop_count()? as f64;
        return Ok(20.0 + stops + area * (1.0 + stops / 32.0) / 8.0);
    }
    let to_pixels = Matrix::multiply(&pattern.matrix().try_invert()?, transform);
    if let Ok(mesh) = Mesh::try_from(pattern.clone()) {
        let mut steps = area / 16.0;
        for patch in 0..mesh.patch_count()? {
            spend(200)?;
            let path = mesh.path(patch)?;
            let mut size = Outline::of(&path, &to_pixels, 1.0, 0.0).length / 4.0;
            let Some(PathSegment::MoveTo((x0, y0))) = path.iter().next() else {
                continue;
            };
            // Control points can pull a patch far outside its border.
            for corner in 0..4_u32 {
                let (x, y) = mesh.control_point(patch, corner.into())?;
                let (dx, dy) = to_pixels.transform_distance(x - x0, y - y0);
                size = size.max(dx.hypot(dy));
            }
            steps += size * size / 2.0;
        }
        return Ok(steps);
    }
    // The better filters read every source pixel that shrinks into one.
    let shrink = stretch(&to_pixels.try_invert()?);
    let taps = match pattern.filter() {
        Filter::Good => shrink.clamp(1.0, 16.0).powi(2),
        Filter::Best => (4.0 * shrink).clamp(4.0, 128.0).powi(2),
        _ => 1.0,
    };
    let copies = matrix_components(to_pixels)[..4] == [1.0, 0.0, 0.0, 1.0]
        && to_pixels.x0().fract() == 0.0
        && to_pixels.y0().fract() == 0.0;
    let zoom = stretch(&to_pixels).powi(2) / 2.0;
    Ok(20.0
        + recording::replay_steps(pattern, zoom, area)
        + if copies {
            area / 64.0
        } else {
            16.0 * taps + area * (8.0 + taps) / 40.0
        })
}

/// Clipping to the current path, which every later drawing pays for again.
pub fn clip(canvas: &Canvas) -> Result<()> {
    let outline = Outline::of_shape(canvas, Shape::Fill)?;
    let mut state = canvas.state.borrow_mut();
    state.clip_steps += outline.scan_steps(canvas);
    pay(40.0 + state.clip_steps)
}

/// Finding extents, or testing a point. Neither is cut down to the surface.
pub fn measure(canvas: &Canvas, shape: Shape) -> Result<()> {
    if shape == Shape::Everything {
        return pay(canvas.state.borrow().clip_steps);
    }
    let outline = Outline::of_shape(canvas, shape)?;
    // Cairo finds each crossing exactly here, and searches its list of edges for it.
    let crossings = outline.crossings(outline.length, outline.width * outline.height);
    pay(10.0 + 8.0 * outline.edges + crossings * outline.edges.sqrt())
}

/// Moving the current path into or out of a group.
pub fn copy_path(canvas: &Canvas) -> Result<()> {
    spend(canvas.cr.copy_path()?.iter().count())
}
