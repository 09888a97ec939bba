//! Helpers for talking to the host script, which the page and its workers share.

use crate::base::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = limitsetHost)]
extern "C" {
    #[wasm_bindgen(js_name = reportPanic)]
    fn report_panic(message: &str);
}

/// Hands panics to the script to report, since a panic ends the module.
pub fn pass_on_panics() {
    std::panic::set_hook(Box::new(|panic| report_panic(&panic.to_string())));
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Error::new)
}

pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(Error::new)
}

/// Converts a value that a script has thrown into an error.
pub fn error_of(thrown: JsValue) -> Error {
    let message = thrown.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
    Error::new(message.or(thrown.as_string()).unwrap_or("the browser gave no reason".into()))
}
