//! Everything that can happen to the page.

use cvrate_formats::FileRole;
use cvrate_study::query::Parameter;
use web_sys::File;

use crate::model::message::Message;

pub type Key = &'static Parameter;

pub enum Action {
    Edit(Edit),
    /// A preset, or another link to this page.
    Follow(String),
    /// Back or Forward.
    AddressChanged,
    /// The pointer over the plot, in CSS pixels.
    Hover(Option<(f64, f64)>),
    Pin((f64, f64)),
    /// Moves the marked point by steps and by curves.
    Move(isize, isize),
    ChooseCurve(usize),
    /// A slider was let go.
    Release,
    /// Takes up the remedy at this place in `RemedyKind::ALL`.
    Remedy(usize),
    PinCurve,
    RemoveOverlay(usize),
    /// Returns to the link that the page was opened with.
    Reset,
    /// The size or the theme has changed.
    Repaint,
    TurnTable(isize),
    FindLimits,
    Stop,
    Resume,
    Export(Export),
    CopyLink,
    /// Opens the dialog, or brings its snippet up to date.
    Embed,
    Data(Data),
    /// By its id; no message means that it died.
    Worker(u32, Option<Message>),
    Tick,
}

/// A `usize` is a position in the key's list of values.
pub enum Edit {
    /// `finished` on Enter or on leaving the field.
    Type {
        key: String,
        text: String,
        finished: bool,
    },
    Set {
        key: String,
        value: String,
    },
    Slide(Key, usize, f64),
    Choose(Key, usize, String),
    /// `opt`, `inf` or `binomial`.
    Toggle(Key, String),
    Add(Key),
    Remove(Key, usize),
    Unit(Key),
    Sweep(Key),
    Map(Option<Key>),
}

/// What the file dialog is opened for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Wanted {
    #[default]
    Anything,
    MoreOfRun,
    Plan,
    Overlay,
}

pub enum Data {
    Show(bool),
    Browse(Wanted),
    /// The files that follow are not from the dialog.
    Dropped,
    Open(Vec<File>),
    /// One file that may be an overlay, with its content.
    Small(File, Vec<u8>),
    /// With `true`, it came with a run's files, and so is their plan.
    Certificate(File, bool),
    RemovePlan,
    Example,
    RawExample,
    /// Says what the file at this position is.
    Give(usize, FileRole),
    Remove(usize),
    Simulate,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Export {
    Csv,
    Png,
    Svg,
    Certificate,
    Counts,
}
