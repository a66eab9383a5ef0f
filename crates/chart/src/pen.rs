//! Drawing in CSS pixels on a plotters backend, whose coordinates are whole device pixels.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::{
    Color, DrawingArea, DrawingBackend, FontTransform, IntoFont, PathElement, Polygon, RGBAColor, RGBColor, ShapeStyle,
    Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// A place in CSS pixels, from the top left corner.
pub type Position = (f64, f64);

/// The colours of a chart.
pub struct Theme {
    /// The paper.
    pub background: RGBColor,
    /// Text and reference curves.
    pub ink: RGBColor,
    /// The frame, the ticks and the caption.
    pub faint_ink: RGBColor,
    /// The grid, and a map's cells that have no value.
    pub grid: RGBColor,
    /// The curves, after Okabe and Ito's colour-blind-safe set.
    pub colours: [RGBColor; 6],
}

impl Theme {
    /// Dark ink on white.
    pub const LIGHT: Self = Self {
        background: RGBColor(255, 255, 255),
        ink: RGBColor(28, 32, 38),
        faint_ink: RGBColor(92, 100, 112),
        grid: RGBColor(226, 230, 235),
        colours: [
            RGBColor(0, 114, 178),
            RGBColor(213, 94, 0),
            RGBColor(0, 143, 104),
            RGBColor(190, 96, 150),
            RGBColor(184, 127, 0),
            RGBColor(62, 156, 210),
        ],
    };
    /// Light ink on a dark ground.
    pub const DARK: Self = Self {
        background: RGBColor(20, 23, 28),
        ink: RGBColor(232, 235, 240),
        faint_ink: RGBColor(160, 168, 180),
        grid: RGBColor(46, 52, 61),
        colours: [
            RGBColor(86, 180, 233),
            RGBColor(245, 133, 51),
            RGBColor(38, 196, 152),
            RGBColor(222, 144, 188),
            RGBColor(240, 228, 66),
            RGBColor(150, 160, 255),
        ],
    };
}

/// How one curve is told from the others, with or without colour.
#[derive(Clone, Copy)]
pub struct Stroke {
    /// The colour of the line and its markers.
    pub colour: RGBAColor,
    /// Lengths of dash and space.
    pub dash: Option<(f64, f64)>,
    /// Corners, and the angle of the first in turns.
    pub marker: Option<(u32, f64)>,
}

/// The patterns of lines, as in [`Stroke::dash`].
pub const DASHES: [Option<(f64, f64)>; 4] = [None, Some((9.0, 5.0)), Some((2.5, 4.0)), Some((17.0, 5.0))];
/// The shapes of markers, as in [`Stroke::marker`].
pub const MARKERS: [(u32, f64); 7] = [(20, 0.0), (4, 0.125), (3, 0.75), (4, 0.0), (3, 0.25), (3, 0.0), (3, 0.5)];

impl Stroke {
    /// A line without markers. `dash` counts round [`DASHES`].
    pub fn plain(colour: RGBAColor, dash: usize) -> Self {
        Self { colour, dash: DASHES[dash % DASHES.len()], marker: None }
    }

    /// A line with markers. Each number counts round its own list.
    pub fn marked(theme: &Theme, colour: usize, dash: usize, marker: usize) -> Self {
        let colour = theme.colours[colour % theme.colours.len()].into();
        Self { marker: Some(MARKERS[marker % MARKERS.len()]), ..Self::plain(colour, dash) }
    }
}

/// A place in the backend's whole pixels.
type Pixel = (i32, i32);

/// All that a backend is asked to draw.
pub enum Shape<'a> {
    /// A line through points, with the lengths of dash and space if it is dashed.
    Line(Vec<Pixel>, ShapeStyle, Option<(u32, u32)>),
    /// A filled polygon.
    Area(Vec<Pixel>, ShapeStyle),
    /// Text at a place, with its size, colour and anchor, and whether it reads upwards.
    Text(&'a str, Pixel, f64, RGBColor, HPos, bool),
}

/// Something to draw on. It hides the backend's type, so that the drawing code is compiled once for all of them.
pub trait Surface {
    /// Draws one shape, or says why it could not.
    fn put(&mut self, shape: Shape) -> Result<(), String>;
}

/// A plotters backend as a [`Surface`].
pub struct BackendSurface<'a, B: DrawingBackend> {
    /// What is drawn on.
    pub area: &'a DrawingArea<B, Shift>,
    /// What the backend's font sizes must be multiplied by to be pixels.
    pub font_scale: f64,
}

impl<B: DrawingBackend> Surface for BackendSurface<'_, B> {
    fn put(&mut self, shape: Shape) -> Result<(), String> {
        let drawn = match shape {
            Shape::Line(points, style, None) => self.area.draw(&PathElement::new(points, style)),
            Shape::Line(points, style, Some((dash, space))) => {
                self.area.draw(&DashedPathElement::new(points, dash, space, style))
            }
            Shape::Area(corners, style) => self.area.draw(&Polygon::new(corners, style)),
            Shape::Text(text, at, size, colour, anchor, is_vertical) => {
                let turn = if is_vertical { FontTransform::Rotate270 } else { FontTransform::None };
                let font = ("sans-serif", size * self.font_scale).into_font().transform(turn);
                self.area.draw(&Text::new(text, at, font.color(&colour).pos(Pos::new(anchor, VPos::Center))))
            }
        };
        drawn.map_err(|error| error.to_string())
    }
}

/// Draws in CSS pixels. It keeps the first error, so that drawing code reads straight.
pub struct Pen<'a> {
    /// What is drawn on.
    pub surface: &'a mut dyn Surface,
    /// Backend pixels in one of ours.
    pub scale: f64,
    /// The first error, if there was one.
    pub failure: Option<String>,
}

impl Pen<'_> {
    /// The backend's pixel for a place.
    fn pixel(&self, (x, y): Position) -> Pixel {
        ((x * self.scale).round() as i32, (y * self.scale).round() as i32)
    }

    /// The same for each of `points`.
    fn pixels(&self, points: &[Position]) -> Vec<Pixel> {
        points.iter().map(|point| self.pixel(*point)).collect()
    }

    /// A length in the backend's pixels, and at least one.
    fn length(&self, length: f64) -> u32 {
        (length * self.scale).round().max(1.0) as u32
    }

    /// Draws a shape, and keeps its error if it is the first.
    fn put(&mut self, shape: Shape) {
        self.failure = self.failure.take().or(self.surface.put(shape).err());
    }

    /// Draws a solid line through `points`.
    pub fn line(&mut self, points: &[Position], colour: impl Into<RGBAColor>, width: f64) {
        self.curve(points, Stroke::plain(colour.into(), 0), width);
    }

    /// Draws a line through `points` with the stroke's colour and dashes.
    pub fn curve(&mut self, points: &[Position], stroke: Stroke, width: f64) {
        let dash = stroke.dash.map(|(dash, space)| (self.length(dash), self.length(space)));
        self.put(Shape::Line(self.pixels(points), stroke.colour.stroke_width(self.length(width)), dash));
    }

    /// Fills the rectangle between two corners.
    pub fn rectangle(&mut self, (left, top): Position, (right, bottom): Position, colour: RGBColor) {
        self.put(Shape::Area(
            self.pixels(&[(left, top), (right, top), (right, bottom), (left, bottom)]),
            colour.filled(),
        ));
    }

    /// Draws the stroke's marker, or a disc if it has none.
    pub fn marker(&mut self, centre: Position, stroke: Stroke, radius: f64) {
        let (corners, turn) = stroke.marker.unwrap_or(MARKERS[0]);
        // Shapes with few corners look smaller at the same radius.
        let radius = radius * (1.0 + 3.5 / f64::from(corners * corners));
        self.put(Shape::Area(self.pixels(&polygon(centre, radius, corners, turn)), stroke.colour.filled()));
    }

    /// Draws a ×.
    pub fn cross(&mut self, (x, y): Position, colour: RGBAColor, radius: f64) {
        self.line(&[(x - radius, y - radius), (x + radius, y + radius)], colour, 2.0);
        self.line(&[(x - radius, y + radius), (x + radius, y - radius)], colour, 2.0);
    }

    /// Writes one line of text, centred on `at` in height.
    pub fn text(&mut self, text: &str, at: Position, size: f64, colour: RGBColor, anchor: HPos) {
        if !text.is_empty() {
            self.put(Shape::Text(text, self.pixel(at), size * self.scale, colour, anchor, false));
        }
    }

    /// Writes one line of text that reads upwards.
    pub fn vertical_text(&mut self, text: &str, centre: Position, size: f64, colour: RGBColor) {
        self.put(Shape::Text(text, self.pixel(centre), size * self.scale, colour, HPos::Center, true));
    }
}

/// The corners of a regular polygon. The first is at the angle `turn`, in turns.
pub fn polygon((x, y): Position, radius: f64, corners: u32, turn: f64) -> Vec<Position> {
    let angles = (0..corners).map(|corner| std::f64::consts::TAU * (turn + f64::from(corner) / f64::from(corners)));
    angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect()
}

/// Estimates a text's width, generously for common sans-serif fonts. An estimate lays out the same on every backend.
pub fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        ' ' | ',' | '.' | '(' | ')' | 'i' | 'l' | 't' | 'r' | 'f' | '-' => 0.36,
        '⁰' | '¹' | '²' | '³' | '⁴'..='⁻' => 0.42,
        'A'..='Z' | 'm' | 'w' | '=' | '×' | '−' | '∞' => 0.8,
        _ => 0.63,
    };
    size * text.chars().map(ems).sum::<f64>()
}
