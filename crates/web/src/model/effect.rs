//! What the model asks of the document: things to do once, and parts to draw again.

use cvrate_study::query::Key;

use super::{Blob, Notice};

/// Something that the view must do once.
pub enum Effect {
    /// Show a notice.
    Notify(Notice),
    /// Take down the notices, since what they speak of is past.
    DismissNotices,
    /// Save a file.
    Download(Download),
    /// Open the dialog that chooses files.
    BrowseFiles,
    /// Tell a screen reader that a curve was pinned.
    AnnouncePinned,
    /// Start afresh, since another link was loaded. It may ask for other controls.
    LinkLoaded,
}

/// A file to save. Those without content are made from the figure that is showing.
pub enum Download {
    Csv,
    Png,
    Svg,
    /// A certificate, as JSON.
    Certificate(String),
    /// A run's count table.
    Counts(Blob),
}

/// The parts of the document that are behind the state. The view clears each as it draws it.
#[derive(Default)]
pub struct Stale {
    /// The controls, and which field must keep its text when they are drawn.
    pub controls: Option<KeptField>,
    /// The results, by the user's doing. They are drawn at once.
    pub picture: bool,
    /// The results, by a worker's doing. They can wait for more to arrive.
    pub results: bool,
    /// The table of numbers.
    pub table: bool,
}

/// The text field that is left alone when the controls are drawn, because the user may be typing in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeptField {
    None,
    /// The field of this key.
    Of(Key),
    /// Whichever has the focus.
    Focused,
}
