//! The browser's file chooser.

use crate::base::lock;
use crate::viewer::Waker;
use bevy_egui::egui;
use js_sys::Array;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = limitsetHost)]
extern "C" {
    /// Resolves to a list of file names.
    #[wasm_bindgen(js_name = chooseFiles)]
    async fn choose_files() -> JsValue;
}

pub struct Chooser(Arc<Mutex<Option<Vec<PathBuf>>>>);

impl Chooser {
    /// Offers files of any type, since a model may need some of the files beside it.
    pub fn to_open(_: &Path, _: &str, _: Vec<&'static str>, waker: &Waker) -> Self {
        let (chooser, waker) = (Self(Arc::default()), waker.clone());
        let chosen = chooser.0.clone();
        wasm_bindgen_futures::spawn_local(async move {
            let names = Array::from(&choose_files().await);
            *lock(&chosen) = Some(names.iter().filter_map(|name| name.as_string()).map(PathBuf::from).collect());
            waker.wake();
        });
        chooser
    }

    /// Accepts the suggestion at once, since the browser decides where a download goes.
    pub fn to_save(suggestion: &Path) -> Self {
        Self(Arc::new(Mutex::new(Some(vec![suggestion.to_owned()]))))
    }

    /// Returns the chosen files once the chooser has closed. The list is empty if it was cancelled.
    pub fn show(&mut self, _: &egui::Context) -> Option<Vec<PathBuf>> {
        lock(&self.0).take()
    }
}
