//! The top of a file whose columns are unclear, for the user to pick them from.

use serde::{Deserialize, Serialize};

/// The first rows of a file, with a guess at the role of each column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    /// The file's name, quoted.
    pub file: String,
    /// The names of the columns. It is empty if the file has no header.
    pub names: Vec<String>,
    /// The first rows, with long cells cut short.
    pub rows: Vec<Vec<String>>,
    /// The likeliest role of each column, as a word of the setting `columns`.
    pub guess: Vec<String>,
}
