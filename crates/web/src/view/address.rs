//! The page's own address, for links to it.

use super::dom;

/// The address without its query.
pub fn page() -> String {
    dom::window().location().href().unwrap_or_default().split(['?', '#']).next().unwrap_or_default().into()
}

/// A whole link to the page with this query.
pub fn link(query: &dyn std::fmt::Display) -> String {
    format!("{}?{query}", page())
}
