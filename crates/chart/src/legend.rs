//! The legend flows in rows above the plot, where it can hide no data.

use plotters::style::text_anchor::HPos;

use crate::pen::{Pen, Position, Stroke, Theme, text_width};
use cvrate_study::figure::OWN_DERIVATION;

/// The room for an entry's sample, as a multiple of the font.
const SAMPLE_WIDTH: f64 = 2.6;
/// The distance between lines of text, as a multiple of their font.
pub const LINE_HEIGHT: f64 = 1.45;

/// What is drawn in front of an entry's words.
pub enum Sample {
    /// A piece of a line, with its marker.
    Curve(Stroke),
    /// A marker alone.
    Points(Stroke),
    /// The tick of a point with no key.
    NoKey,
    /// The cross of a point that failed.
    Failed,
    /// The star that several labels refer to.
    Footnote,
}

/// One entry, wrapped and placed.
struct Entry {
    sample: Sample,
    lines: Vec<String>,
    at: Position,
}

/// The entries in their places.
pub struct Legend {
    entries: Vec<Entry>,
    font: f64,
    /// Where the legend ends, and the plot can begin.
    pub bottom: f64,
}

impl Legend {
    /// Sets `items` in rows, from a top left corner as far as `right`.
    pub fn new(items: Vec<(Sample, String)>, (left, top): Position, right: f64, font: f64) -> Self {
        let (mut x, mut row, mut next_row) = (left, 0, 0);
        let mut entries = Vec::new();
        for (sample, label) in items {
            let lines = wrap(&label, right - left - SAMPLE_WIDTH * font, font);
            let width = SAMPLE_WIDTH * font + lines.iter().map(|line| text_width(line, font)).fold(0.0, f64::max);
            if x > left && x + width > right {
                (x, row) = (left, next_row);
            }
            next_row = next_row.max(row + lines.len());
            entries.push(Entry { sample, lines, at: (x, top + (row as f64 + 0.8) * LINE_HEIGHT * font) });
            x += width + font;
        }
        Self { entries, font, bottom: top + (next_row as f64 + 0.8) * LINE_HEIGHT * font }
    }

    /// Draws every entry.
    pub fn draw(&self, pen: &mut Pen, theme: &Theme) {
        for Entry { sample, lines, at: (x, y) } in &self.entries {
            let length = (SAMPLE_WIDTH - 0.4) * self.font;
            let middle = (x + length / 2.0, *y);
            match sample {
                Sample::Curve(stroke) => {
                    pen.curve(&[(*x, *y), (x + length, *y)], *stroke, 2.0);
                    if stroke.marker.is_some() {
                        pen.marker(middle, *stroke, 0.26 * self.font);
                    }
                }
                Sample::Points(stroke) => pen.marker(middle, *stroke, 0.38 * self.font),
                Sample::Footnote => pen.text("*", (x + length, *y), self.font, theme.ink, HPos::Right),
                Sample::NoKey => pen.line(&[(middle.0, y - 4.0), (middle.0, y + 4.0)], theme.faint_ink, 2.0),
                Sample::Failed => pen.cross(middle, theme.faint_ink.into(), 4.0),
            }
            for (index, line) in lines.iter().enumerate() {
                pen.text(
                    line,
                    (x + SAMPLE_WIDTH * self.font, y + index as f64 * LINE_HEIGHT * self.font),
                    self.font,
                    theme.ink,
                    HPos::Left,
                );
            }
        }
    }
}

/// Says once what several labels would repeat.
pub fn gather_footnote(items: &mut Vec<(Sample, String)>) {
    let remark = format!(" ({OWN_DERIVATION})");
    if items.iter().filter(|(_, label)| label.ends_with(&remark)).count() > 1 {
        for (_, label) in items.iter_mut() {
            *label = label.replace(&remark, " *");
        }
        items.push((Sample::Footnote, OWN_DERIVATION.into()));
    }
}

/// Breaks `text` at spaces into lines that fit `width`.
pub fn wrap(text: &str, width: f64, font: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_terminator(' ') {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), font) <= width => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}
