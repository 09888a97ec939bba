//! The command line.

mod arguments;
mod bench;
mod console;
mod info;
mod opened;
mod output;

use crate::base::{Cancel, Error, Result, limits};
use crate::picture::RendererChoice;
use crate::scene::document::{gallery, link};
use arguments::{Arguments, Bench, Verb};
use clap::{CommandFactory, Parser};
use console::{INTERRUPTED, print, say};
use opened::OpenedInput;
use std::path::Path;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let cancel = Cancel::default();
    match run(Arguments::parse(), &cancel) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say(format_args!("error: {error}"));
            ExitCode::from(if cancel.is_requested() { INTERRUPTED } else { 1 })
        }
    }
}

fn run(arguments: Arguments, cancel: &Cancel) -> Result<()> {
    let Arguments { command, input, flags } = arguments;
    if let Some(threads) = flags.threads {
        limits::THREADS.check(threads.get())?;
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global().map_err(Error::new)?;
    }
    if command.is_some() && input.is_some() {
        Arguments::command()
            .error(clap::error::ErrorKind::ArgumentConflict, "the command comes before its INPUT")
            .exit();
    }
    let viewer_renderer = flags.renderer.unwrap_or(RendererChoice::Auto);
    let file_renderer = flags.renderer.unwrap_or(RendererChoice::Cpu);
    let overrides = flags.overrides();
    let open = |name: &Path| OpenedInput::new(name, &overrides);
    match command.unwrap_or(Verb::View { input }) {
        Verb::View { input } => view(open(input.as_deref().unwrap_or(Path::new(gallery::FIRST)))?, viewer_renderer),
        Verb::Render(render) => output::render(open(&render.input)?, &render, file_renderer, cancel),
        Verb::Record(record) => output::record(open(&record.input)?, &record, file_renderer, cancel),
        Verb::Export(export) => output::export(open(&export.input)?, &export, overrides.depth.is_some(), cancel),
        Verb::Info { input, json } => info::info(open(&input)?, json),
        Verb::Bench(Bench { input, json, is_video: true, video, .. }) => {
            bench::video(open(&input)?, &video, file_renderer, json)
        }
        Verb::Bench(Bench { input, json, window: false, .. }) => bench::evaluation(open(&input)?, json),
        #[cfg(feature = "viewer")]
        Verb::Bench(Bench { input, json, window: true, .. }) => bench::window(open(&input)?, viewer_renderer, json),
        #[cfg(not(feature = "viewer"))]
        Verb::Bench(Bench { input, window: true, .. }) => view(open(&input)?, viewer_renderer),
        Verb::Link { input, site } => print_link(open(&input)?, &site.unwrap_or_else(link::usual_site)),
        Verb::Manual { folder } => {
            clap_mangen::generate_to(Arguments::command(), &folder).map_err(|error| Error::from(error).in_file(folder))
        }
        Verb::List => info::list(),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "limitset", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    }
}

fn print_link(mut opened: OpenedInput, site: &str) -> Result<()> {
    opened.snapshot(0.0)?;
    let OpenedInput { input, evaluator } = &mut opened;
    let link = evaluator.link(&input.scene, site).map_err(|error| input.blame(error))?;
    console::warn(&input.name, link.warning.as_slice());
    print(link.address)
}

#[cfg(feature = "viewer")]
fn view(mut opened: OpenedInput, renderer: RendererChoice) -> Result<()> {
    opened.snapshot(0.0)?;
    crate::viewer::run(opened.input, opened.evaluator, renderer)
}

#[cfg(not(feature = "viewer"))]
fn view(mut opened: OpenedInput, _: RendererChoice) -> Result<()> {
    opened.snapshot(0.0)?;
    Err(Error::new(
        "this build has no viewer, so it cannot open a display; \"limitset render INPUT -o out.png\" draws a picture without one",
    ))
}
