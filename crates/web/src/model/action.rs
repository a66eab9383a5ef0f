//! Everything that can change the page's state.

use cvrate_formats::FileRole;
use cvrate_study::query::Key;

use super::{File, GridPoint, Message, Mode, WorkerId};

/// Something that the user, a worker or the clock did.
pub enum Action {
    /// A control was changed.
    Edit(Edit),
    /// A preset, or another link to this page, was followed.
    Follow(String),
    /// The page was opened, or the user went Back or Forward.
    AddressChanged,
    /// The pointer is over this point of the plot, or has left it.
    Hover(Option<GridPoint>),
    /// A point of the plot was clicked.
    Mark(GridPoint),
    /// The marked point is to move so many steps to the right, and so many curves down.
    MoveMark { steps: isize, curves: isize },
    /// A curve was chosen from the menu.
    ChooseCurve(usize),
    /// The remedy at this place in `RemedyKind::ALL` is to be applied.
    ApplyRemedy(usize),
    /// The marked curve is to stay while the settings change.
    PinCurve,
    /// The pin or overlay at this place in the list is to go.
    RemoveLayer(usize),
    /// It is to have this name.
    RenameLayer(usize, String),
    /// The verdict on a certificate is to go.
    CloseVerdict,
    /// The page is to return to the link that it was opened with.
    Reset,
    /// The limits of the marked point are wanted.
    FindLimits,
    /// All work is to stop.
    Stop,
    /// Stopped work is to start again.
    Resume,
    /// A file is to be saved.
    Export(Export),
    /// Something was done with files.
    Files(FileAction),
    /// A worker sent a message.
    WorkerSaid(WorkerId, Message),
    /// A worker threw an error.
    WorkerDied(WorkerId),
    /// The timer fired.
    Tick,
}

impl Action {
    /// Whether the user has moved on from what the notices and the verdict speak of.
    pub fn changes_subject(&self) -> bool {
        match self {
            // A certificate may be the second half of one drop, and a dialog changes nothing until it is answered.
            Self::Files(action) => {
                !matches!(action, FileAction::OpenCertificate { came_with_data: true, .. } | FileAction::Browse(_))
            }
            Self::Edit(_)
            | Self::Follow(_)
            | Self::AddressChanged
            | Self::Reset
            | Self::CloseVerdict
            | Self::ApplyRemedy(_)
            | Self::PinCurve
            | Self::RemoveLayer(_)
            | Self::RenameLayer(..) => true,
            _ => false,
        }
    }
}

/// A change to the query. A `usize` is a position in the key's list of values.
pub enum Edit {
    /// Text was typed. It is `finished` on Enter or on leaving the field.
    Type { key: Key, text: String, finished: bool },
    /// A key gets this value, or its default if the value is empty.
    Set { key: Key, value: String },
    /// A name in the link that is no key is to go.
    RemoveUnknown(String),
    /// A slider was moved to this position.
    Slide(Key, usize, f64),
    /// A value was chosen from a menu.
    Choose(Key, usize, String),
    /// A word such as `opt`, `inf` or `binomial` was switched on or off.
    Toggle(Key, String),
    /// One more value is wanted, for one more curve.
    Add(Key),
    /// A value is to go.
    Remove(Key, usize),
    /// The key's quantity is to be given by this key from now on.
    Unit(Key),
    /// The key is to be swept along x.
    Sweep(Key),
    /// The key is to be swept up a map, or the map is to go.
    Map(Option<Key>),
}

/// What the file dialog was opened for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum BrowseFor {
    /// Data, a certificate or an overlay, whichever the files turn out to be.
    #[default]
    Anything,
    /// More files of the run that is open.
    MoreOfRun,
    /// The run's plan.
    Plan,
    /// A file to draw over the figure.
    Overlay,
}

/// Something that was done with files, or with the view that shows them.
pub enum FileAction {
    /// Another view is to be shown.
    Show(Mode),
    /// The file dialog is to open.
    Browse(BrowseFor),
    /// The files that follow were dropped, and are not from the dialog.
    Dropped,
    /// Files of data were opened.
    Open(Vec<File>),
    /// One file was opened that is small enough to be an overlay. These are its bytes.
    OpenSmall(File, Vec<u8>),
    /// A certificate with these bytes was opened. If it came with data, it is their plan.
    OpenCertificate { file: File, bytes: Vec<u8>, came_with_data: bool },
    /// The run's plan is to go.
    RemovePlan,
    /// The simulated count table is to be loaded.
    LoadExample,
    /// The simulated raw run is to be loaded.
    LoadRawExample,
    /// Loads the simulated raw run of shaped QAM, whose frame is stated.
    LoadQamExample,
    /// The file at this position holds something else than was guessed.
    SetRole(usize, FileRole),
    /// The file at this position is to go.
    Remove(usize),
    /// The channel that fits the run is to be shown as a figure.
    Simulate,
}

/// What the user can ask to save.
#[derive(Clone, Copy, PartialEq)]
pub enum Export {
    /// The figure's table.
    Csv,
    /// The chart as a picture.
    Png,
    /// The chart as a drawing.
    Svg,
    /// The certificate of the marked point or of the run.
    Certificate,
    /// The run's count table.
    Counts,
}
