//! What counts show that is worth a remark, but is no reason to refuse them.

use core::fmt;

/// With fewer rounds than this for each occupied cell, counting cannot estimate I(X;Y).
pub const ROUNDS_PER_CELL: f64 = 100.0;

/// Declares [`Finding`] from one row for each: its variant, its code, whether it is a warning, and its words.
macro_rules! findings {
    ($($variant:ident $({ $($field:ident),+ })? => $code:literal, $is_warning:literal, $text:literal;)+) => {
        /// A remark on a table of counts. Its words stand here since the public [`crate::Run`] holds them.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[allow(missing_docs, reason = "each row says what its variant and its numbers mean")]
        pub enum Finding {
            $($variant $({ $($field: f64),+ })?,)+
        }

        impl Finding {
            /// The name by which programs know it.
            #[must_use]
            pub fn code(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $code,)+
                }
            }

            /// Whether the key may be too long because of it.
            #[must_use]
            pub fn is_warning(&self) -> bool {
                match self {
                    $(Self::$variant { .. } => $is_warning,)+
                }
            }
        }

        impl fmt::Display for Finding {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                match self {
                    $(Self::$variant $({ $($field),+ })? => write!(formatter, $text),)+
                }
            }
        }
    };
}

findings! {
    SmallRotation { degrees } => "small_rotation", false,
        "Bob's frame looks rotated by {degrees:.1}° against Alice's, which costs key.";
    SparseTable { least } => "sparse_table", false,
        "The table is sparse (under {least} rounds an occupied cell), so I(X;Y) is taken from the fitted Gaussian channel.";
    FaintSignal => "faint_signal", false,
        "The signal is too faint for counting to show I(X;Y), so it is taken from the fitted Gaussian channel.";
    InformationAboveFit { counted, fitted } => "information_above_fit", true,
        "The counts give I(X;Y) = {counted:.4} bit, far above the {fitted:.4} of the fitted channel, which is used in its \
         place. Check that they are as counted, and the order of the symbols.";
    EmptyCells { missing } => "empty_cells", true,
        "Shot noise alone would put about {missing:.0} rounds in cells that are empty. If the counts were scaled up, \
         rounds were left out, or the converter saturates inside range, this key is too long.";
    UnevenBins { bits } => "uneven_bins", false,
        "Bob's bins are filled less evenly than the fitted channel would fill them, as when their widths differ. They then \
         hold less entropy, so {bits:.2e} bit a round is added to leak.";
}
