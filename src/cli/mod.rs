//! The command line. Results go to standard output, and everything else to standard error.

mod arguments;
mod bench;
mod info;
mod output;

use crate::cancel::Cancel;
use crate::error::{Error, Result};
use crate::fit::Watcher;
use crate::limits;
use crate::scene::advice::{Advice, Remedy, advice};
use crate::scene::input::Input;
use crate::scene::overrides::Overrides;
use crate::scene::{Evaluator, Frame, View, gallery};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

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

fn say(message: impl std::fmt::Display) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{message}");
}

fn print(result: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{result}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::from(error).within("standard output"))
        }
        _ => Ok(()),
    }
}

fn print_json(result: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string(result).map_err(Error::new)?)
}

/// An input with the command line's choices applied.
struct Opened {
    input: Input,
    evaluator: Evaluator,
}

impl Opened {
    fn new(name: &Path, overrides: &Overrides) -> Result<Self> {
        let (mut input, mut evaluator) = (Input::open(name)?, Evaluator::default());
        let style = ProgressStyle::with_template("{bar:40} fitting a cage, {percent}%").map_err(Error::new)?;
        let bar = ProgressBar::new(100).with_style(style);
        let watcher = Watcher { cancel: &Cancel::default(), report: &|share| bar.set_position((100.0 * share) as u64) };
        let applied = overrides.apply(&mut input.scene, &mut evaluator, watcher);
        bar.finish_and_clear();
        let warnings = applied.map_err(|error| input.blame(error))?;
        warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
        Ok(Self { input, evaluator })
    }

    /// Evaluates the scene and says its warnings.
    fn frame(&mut self, time: f64) -> Result<Frame> {
        let frame = self.evaluator.frame(&self.input.scene, time).map_err(|error| self.input.blame(error))?;
        let empty = frame.attractors().any(|attractor| attractor.subset.maps.is_empty()).then_some("all maps are off");
        for warning in frame.warnings.iter().map(String::as_str).chain(empty) {
            say(format_args!("warning: {}", Error::new(warning).in_file(&self.input.name)));
        }
        Ok(frame)
    }

    /// Says which flag would help, if the frame is in trouble.
    fn advise(&self, frame: &Frame, view: Option<&View>) {
        let Some(Advice { trouble, .. }) = advice(frame, view) else { return };
        let flag = |remedy: &Remedy| match remedy {
            Remedy::CreaseAngle(degrees) => format!("--crease-angle {degrees} keeps them sharp"),
            Remedy::Fit(faces) => format!("--fit {faces} finds an even cage"),
        };
        let flags: Vec<String> = trouble.remedies().iter().map(flag).collect();
        let hint = Error::new(format_args!("{trouble}: {}", flags.join(", and ")));
        say(format_args!("hint: {}", hint.in_file(&self.input.name)));
    }

    /// The same for a picture of this size. The camera is framed only if the advice could depend on it.
    fn advise_on_picture(&mut self, frame: &Frame, size: [u32; 2]) -> Result<()> {
        let mut view = None;
        if frame.figures.iter().any(|figure| figure.mesh.is_some()) {
            let framed = self.evaluator.framed(&self.input.scene).map_err(|error| self.input.blame(error))?;
            view = Some(frame.camera.or(&framed).view(size));
        }
        self.advise(frame, view.as_ref());
        Ok(())
    }
}

fn run(arguments: Arguments, cancel: &Cancel) -> Result<()> {
    let Arguments { command, input, choices } = arguments;
    if let Some(threads) = choices.threads {
        limits::THREADS.check(threads.get())?;
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global().map_err(Error::new)?;
    }
    if command.is_some() && input.is_some() {
        Arguments::command()
            .error(clap::error::ErrorKind::ArgumentConflict, "the command comes before its INPUT")
            .exit();
    }
    let overrides = choices.overrides();
    let open = |name: &Path| Opened::new(name, &overrides);
    match command.unwrap_or(Command::View { input }) {
        Command::View { input } => view(open(input.as_deref().unwrap_or(Path::new(gallery::FIRST)))?, input.is_none()),
        Command::Render(render) => output::render(open(&render.input)?, &render, cancel),
        Command::Record(record) => output::record(open(&record.input)?, &record, cancel),
        Command::Export(export) => output::export(open(&export.input)?, &export, cancel),
        Command::Info { input, json } => info::info(open(&input)?, json),
        Command::Bench { input, json, window: false } => bench::evaluation(open(&input)?, json),
        Command::Bench { input, json, window: true } => bench::window(open(&input)?, json),
        Command::List => info::list(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "limitset", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    }
}

#[cfg(feature = "viewer")]
fn view(mut opened: Opened, first_visit: bool) -> Result<()> {
    opened.frame(0.0)?;
    crate::viewer::run(opened.input, opened.evaluator, first_visit)
}

#[cfg(not(feature = "viewer"))]
fn view(mut opened: Opened, _: bool) -> Result<()> {
    opened.frame(0.0)?;
    Err(no_viewer())
}

#[cfg(not(feature = "viewer"))]
fn no_viewer() -> Error {
    Error::new(
        "this build has no viewer, so it cannot open a display; \"limitset render INPUT -o out.png\" draws a picture without one",
    )
}
