//! Ties the model's handle on bytes to a JavaScript `Blob`, for the view and the workers alike.

use std::rc::Rc;

use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_wasm_bindgen::preserve;
use wasm_bindgen::UnwrapThrowExt;

use crate::model::Blob;

impl Blob {
    /// A handle on a JavaScript blob or file.
    pub fn from_js(blob: web_sys::Blob) -> Self {
        Self(Rc::new(blob))
    }

    /// A handle on a copy of `bytes`.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let parts = Array::of1(&Uint8Array::from(bytes));
        Self::from_js(web_sys::Blob::new_with_u8_array_sequence(&parts).unwrap_throw())
    }

    /// The JavaScript blob. In a browser every handle holds one.
    pub fn js(&self) -> &web_sys::Blob {
        self.0.downcast_ref().unwrap_throw()
    }
}

/// A blob crosses to a worker by reference, so a file of any size costs nothing to send.
impl Serialize for Blob {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        preserve::serialize(self.js(), serializer)
    }
}

impl<'de> Deserialize<'de> for Blob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        preserve::deserialize(deserializer).map(Self::from_js)
    }
}
