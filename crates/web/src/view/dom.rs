//! The few DOM operations that the page uses. Text only ever becomes text nodes, never markup.

use wasm_bindgen::prelude::{JsCast, UnwrapThrowExt};
use web_sys::{Document, Element, HtmlElement, Window};

/// The window.
pub fn window() -> Window {
    web_sys::window().unwrap_throw()
}

/// The document.
pub fn document() -> Document {
    window().document().unwrap_throw()
}

/// The milliseconds since the page was opened.
pub fn now() -> f64 {
    window().performance().unwrap_throw().now()
}

/// An element that `index.html` has.
pub fn by_id(id: &str) -> HtmlElement {
    document().get_element_by_id(id).expect_throw(id).unchecked_into()
}

/// A new element with these attributes and this text.
pub fn element(tag: &str, attributes: &[(&str, &str)], text: &str) -> Element {
    let element = document().create_element(tag).unwrap_throw();
    for (name, value) in attributes {
        element.set_attribute(name, value).unwrap_throw();
    }
    if !text.is_empty() {
        element.set_text_content(Some(text));
    }
    element
}

/// Fills a description list with terms and their texts.
pub fn describe(list: &Element, entries: Vec<(&str, String)>) {
    list.fill(entries.into_iter().flat_map(|(term, text)| [element("dt", &[], term), element("dd", &[], &text)]));
}

/// Short ways to change an element.
pub trait ElementExt {
    /// Sets an attribute, unless it has this value already.
    fn set(&self, attribute: &str, value: &str);
    /// Sets an attribute such as `aria-pressed`, which is `true` or `false`.
    fn set_state(&self, attribute: &str, on: bool);
    /// Adds or removes an attribute such as `hidden`, which is there or not.
    fn flag(&self, attribute: &str, on: bool);
    /// Sets the text. It leaves equal text alone, so that a screen reader does not say it again.
    fn set_text(&self, text: &str);
    /// Replaces the children.
    fn fill(&self, children: impl IntoIterator<Item = Element>);
    /// Replaces the children unless they are equal, so that they keep the focus, and a menu stays open.
    fn refill(&self, children: Vec<Element>);
    /// Adds children, and returns the element.
    fn with(&self, children: impl IntoIterator<Item = Element>) -> Element;
    /// A descendant that is known to be there.
    fn part(&self, selector: &str) -> HtmlElement;
    /// Every descendant that matches.
    fn all(&self, selector: &str) -> Vec<Element>;
    /// Makes it hold one alert with this message, or nothing.
    fn alert(&self, message: Option<&str>);
}

impl ElementExt for Element {
    fn set(&self, attribute: &str, value: &str) {
        if self.get_attribute(attribute).as_deref() != Some(value) {
            self.set_attribute(attribute, value).unwrap_throw();
        }
    }

    fn set_state(&self, attribute: &str, on: bool) {
        self.set(attribute, if on { "true" } else { "false" });
    }

    fn flag(&self, attribute: &str, on: bool) {
        self.toggle_attribute_with_force(attribute, on).unwrap_throw();
    }

    fn set_text(&self, text: &str) {
        if self.text_content().as_deref() != Some(text) {
            self.set_text_content(Some(text));
        }
    }

    fn fill(&self, children: impl IntoIterator<Item = Element>) {
        self.set_text_content(None);
        self.with(children);
    }

    fn refill(&self, children: Vec<Element>) {
        let old = self.all(":scope > *");
        if old.len() != children.len() || old.iter().zip(&children).any(|(old, new)| !old.is_equal_node(Some(new))) {
            self.fill(children);
        }
    }

    fn with(&self, children: impl IntoIterator<Item = Element>) -> Element {
        for child in children {
            self.append_child(&child).unwrap_throw();
        }
        self.clone()
    }

    fn part(&self, selector: &str) -> HtmlElement {
        self.query_selector(selector).ok().flatten().expect_throw(selector).unchecked_into()
    }

    fn all(&self, selector: &str) -> Vec<Element> {
        let nodes = self.query_selector_all(selector).unwrap_throw();
        (0..nodes.length()).filter_map(|index| Some(nodes.get(index)?.unchecked_into())).collect()
    }

    fn alert(&self, message: Option<&str>) {
        if self.text_content().unwrap_or_default() != message.unwrap_or_default() {
            self.fill(message.map(|text| element("p", &[("role", "alert"), ("class", "error")], text)));
        }
    }
}
