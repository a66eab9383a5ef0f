//! The messages that stay on the page until the user moves on, and their wording.

use std::fmt;

use cvrate_study::Error;

/// What a notice is about. A new notice replaces the last one on its topic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Certificate,
    Choice,
    Clipboard,
    Export,
    Files,
    NewWindow,
    Overlay,
    Simulation,
    Worker,
}

/// Something that the user should know about what they just did.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Something was supplied or redrawn, as these words say, to go with a choice.
    ChoiceAdjusted(&'static str),
    /// A choice was taken back because of this error.
    ChoiceRefused(String),
    /// A certificate could not be written.
    CertificateFailed(Error),
    /// An export was refused because the settings have this error.
    ExportBlocked(String),
    /// An export had nothing to save.
    ExportFailed,
    /// A file was opened that the run has already.
    FileRepeated,
    /// What was chosen as an overlay is too large, is a certificate, or is several files.
    OverlayNotOneFile,
    /// An overlay's file could not be read.
    OverlayUnreadable(Error),
    /// An overlay came while the settings give no figure.
    OverlayWithoutFigure,
    /// The figure has no room for more than this many overlays, or this many pins.
    TooManyOverlays(usize),
    /// The overlay of this name is drawn, but has too many points for a link.
    OverlayNotInLink(String),
    /// A pin or a name was refused because the link would then have this error.
    LayerRefused(String),
    /// A curve was to be pinned, and the link has no room for it.
    LinkFull,
    /// A run's simulation departs from its fit, as these words say.
    SimulationDiffers(String),
    /// A worker died or went silent.
    WorkerReplaced,
}

impl Notice {
    /// What it is about.
    pub fn topic(&self) -> Topic {
        match self {
            Self::ChoiceAdjusted(_) | Self::ChoiceRefused(_) => Topic::Choice,
            Self::CertificateFailed(_) => Topic::Certificate,
            Self::ExportBlocked(_) | Self::ExportFailed => Topic::Export,
            Self::FileRepeated => Topic::Files,
            Self::OverlayNotOneFile
            | Self::OverlayUnreadable(_)
            | Self::OverlayWithoutFigure
            | Self::TooManyOverlays(_)
            | Self::OverlayNotInLink(_)
            | Self::LayerRefused(_)
            | Self::LinkFull => Topic::Overlay,
            Self::SimulationDiffers(_) => Topic::Simulation,
            Self::WorkerReplaced => Topic::Worker,
        }
    }

    /// Whether it is shown as an error.
    pub fn is_error(&self) -> bool {
        matches!(self.topic(), Topic::Certificate | Topic::Export | Topic::Overlay)
            && !matches!(self, Self::OverlayNotInLink(_))
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::ChoiceAdjusted(change) => return write!(out, "To go with that choice, {change}."),
            Self::ChoiceRefused(error) => return write!(out, "That does not go with the other settings. {error}."),
            Self::CertificateFailed(error) | Self::OverlayUnreadable(error) => return error.fmt(out),
            Self::ExportBlocked(error) => return write!(out, "Nothing was exported. First mend this: {error}"),
            Self::TooManyOverlays(most) => return write!(out, "A figure takes {most} overlays and {most} pins; remove some first."),
            Self::OverlayNotInLink(name) => {
                return write!(out, "{name} has too many points for a link. It is in this page and its pictures, but a copied link leaves it out.");
            }
            Self::LayerRefused(error) => error,
            Self::ExportFailed => {
                "Nothing was exported: there is no result yet, or the browser could not make the file."
            }
            Self::FileRepeated => "A file that is already in this run was not added again.",
            Self::OverlayNotOneFile => "An overlay is one file of up to 10 MB: two columns, or an exported CSV.",
            Self::OverlayWithoutFigure => "There is no figure to draw it on; mend the settings first.",
            Self::LinkFull => "The link has no room for another pin; remove a pin or an overlay first.",
            Self::SimulationDiffers(warning) => warning,
            Self::WorkerReplaced => "A worker stopped unexpectedly. It was replaced, and its work was started again.",
        })
    }
}
