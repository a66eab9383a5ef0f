//! The top of a file whose columns are unclear, for the user to pick them from.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    /// Quoted.
    pub file: String,
    /// Empty if the file names no columns.
    pub names: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// A word of `columns` for each.
    pub guess: Vec<String>,
}
