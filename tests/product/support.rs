//! Runs the program in a scratch folder, and reads what it writes.

use nalgebra::Vector3;
use rayon::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub type Point = Vector3<f64>;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_limitset");

pub const SCHEMES: [&str; 5] = ["catmull-clark", "loop", "sqrt3", "butterfly", "doo-sabin"];

/// Makes a test of each case in a fixed list. `cases! { check: small(1), large(99) }` gives the tests `check::small`
/// and `check::large`, which call `check(1)` and `check(99)`. Attributes before `check` go on every test.
macro_rules! cases {
    (@test [$(#[$attribute:meta])*] $check:ident $name:ident $arguments:tt) => {
        #[test]
        $(#[$attribute])*
        fn $name() {
            $check $arguments;
        }
    };
    (@module $attributes:tt $check:ident $($name:ident $arguments:tt)+) => {
        mod $check {
            use super::*;
            $(cases!(@test $attributes $check $name $arguments);)+
        }
    };
    ($(#[$attribute:meta])* $check:ident: $($name:ident $arguments:tt),+ $(,)?) => {
        cases!(@module [$(#[$attribute])*] $check $($name $arguments)+);
    };
}
pub(crate) use cases;

/// Checks named cases that are found at run time, and returns their results in order. They run in parallel, so each
/// needs a [`Folder`] of its own.
///
/// Panics if there are no cases. If any fail, it runs the rest and then panics with the name and message of each.
#[track_caller]
pub fn check_each<T: Sync, R: Send>(cases: &[(String, T)], check: impl Fn(&str, &T) -> R + Sync) -> Vec<R> {
    assert!(!cases.is_empty(), "there are no cases");
    let run = |(name, case): &(String, T)| catch_unwind(AssertUnwindSafe(|| check(name, case)));
    // The threads of a new pool print into this test's output, and do not keep other tests from the global pool.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let outcomes: Vec<_> = pool.install(|| cases.par_iter().with_max_len(1).map(run).collect());
    let (mut results, mut failures) = (Vec::new(), Vec::new());
    for ((name, _), outcome) in cases.iter().zip(outcomes) {
        match outcome {
            Ok(result) => results.push(result),
            Err(panic) => failures.push(format!("{name}: {}", panic_message(&*panic))),
        }
    }
    assert!(failures.is_empty(), "{} of {} cases failed:\n{}", failures.len(), cases.len(), failures.join("\n"));
    results
}

fn panic_message(panic: &dyn std::any::Any) -> &str {
    match panic.downcast_ref::<String>() {
        Some(message) => message,
        None => panic.downcast_ref::<&str>().unwrap_or(&"it panicked with no message"),
    }
}

#[test]
fn every_case_is_checked_and_all_that_fail_are_named() {
    let cases = [1, 2, 3, 4].map(|number| (format!("case {number}"), number));
    assert_eq!(check_each(&cases, |_, number| 10 * number), [10, 20, 30, 40]);
    let panic = catch_unwind(|| {
        check_each(&cases, |_, &number| {
            assert!(number > 1, "too small");
            assert!(number < 4, "{number} is too large");
        })
    });
    assert_eq!(panic_message(&*panic.unwrap_err()), "2 of 4 cases failed:\ncase 1: too small\ncase 4: 4 is too large");
}

#[test]
#[should_panic = "there are no cases"]
fn an_empty_list_of_cases_fails() {
    check_each(&[], |_, _: &()| ());
}

/// Returns the path of a file of the repository.
pub fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Returns the path of a file or folder of the shared data.
pub fn shared(path: &str) -> PathBuf {
    let root =
        PathBuf::from(std::env::var_os("LIMITSET_TEST_DATA").expect("LIMITSET_TEST_DATA names the shared data folder"));
    assert!(root.join(path).exists(), "{} is missing", root.join(path).display());
    root.join(path)
}

/// Lists the names and paths in a folder of the shared data.
pub fn shared_files(folder: &str) -> Vec<(String, PathBuf)> {
    let entries = std::fs::read_dir(shared(folder)).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = entries.map(|entry| (entry.file_name().into_string().unwrap(), entry.path())).collect();
    files.sort();
    files
}

/// Lists every entry of the shared `.ifs` files: a name for the case, then the file and the entry's own name.
pub fn shared_affine_systems() -> Vec<(String, (PathBuf, String))> {
    let systems = check_each(&shared_files("ifs"), |file, path| {
        let info = Folder::new().json(&format!("info {}", word(path)));
        let entries = info["entries"].as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap());
        Vec::from_iter(entries.map(|entry| (format!("{file}, {entry}"), (path.clone(), entry.to_owned()))))
    });
    systems.concat()
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Lists every name in a folder, hidden ones too.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Prepares any program to start in this folder, with no display.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_STATE_HOME", self.path("state"));
        command
    }

    /// Prepares the Python that has trimesh and the other judges. `scripts/test` makes it.
    pub fn python(&self) -> Command {
        self.command(&std::env::var("LIMITSET_TEST_PYTHON").unwrap_or_else(|_| "python3".into()))
    }

    /// Prepares the program, with arguments split at spaces. A `~` stands for a space within one.
    pub fn limitset(&self, arguments: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(arguments.split(' ').map(|word| word.replace('~', " ")));
        command
    }

    /// Returns the standard output of a call that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        succeed(&mut self.limitset(arguments))
    }

    /// Returns the standard error of a call that must succeed.
    #[track_caller]
    pub fn messages(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.limitset(arguments).output().unwrap();
        let said = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "{arguments}: {said}");
        said
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn export(&self, arguments: &str) -> Model {
        self.run(&format!("export {arguments} -o exported.ply"));
        Model::from_ply(&self.read("exported.ply"))
    }

    #[track_caller]
    pub fn render(&self, arguments: &str) -> Image {
        self.run(&format!("render {arguments} -o rendered.png"));
        Image::from_png(&self.read("rendered.png"))
    }
}

/// Prepares the program to run on two threads, after a line of shell that sets limits.
#[cfg(target_os = "linux")]
pub fn limited(folder: &Folder, limits: &str, arguments: &str) -> Command {
    let mut command = folder.command("sh");
    command.args(["-c", &format!("{limits}; exec \"$0\" {arguments} --threads 2"), PROGRAM]);
    command
}

/// Writes a path as one argument of [`Folder::limitset`].
pub fn word(path: &Path) -> String {
    path.to_str().unwrap().replace(' ', "~")
}

#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } =
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs what tests need"));
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// Asserts exit code 1, nothing on standard output, and one line of error that has all the words.
#[track_caller]
pub fn assert_refused(command: &mut Command, words: &[&str]) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let said = String::from_utf8_lossy(&stderr);
    assert_eq!((status.code(), stdout.len(), said.lines().count()), (Some(1), 0, 1), "{command:?}: {said}");
    assert!(words.iter().all(|word| said.contains(word)), "{command:?}: {said}");
}

/// Waits until an attempt gives a value. The time allowed is only a guard against waiting for ever.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = std::time::Instant::now();
    loop {
        match attempt() {
            Some(found) => return found,
            None => assert!(start.elapsed().as_secs() < 90, "gave up waiting until {what}"),
        }
        std::thread::sleep(std::time::Duration::from_millis(60));
    }
}

/// Waits until a condition holds.
#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || if holds() { Some(()) } else { None });
}

#[derive(Default)]
pub struct Model {
    pub points: Vec<Point>,
    pub normals: Vec<Point>,
    pub colours: Vec<[u8; 3]>,
    pub faces: Vec<Vec<u32>>,
}

impl Model {
    /// Reads the layout that limitset writes.
    pub fn from_ply(bytes: &[u8]) -> Self {
        let end = bytes.windows(11).position(|window| window == b"end_header\n").unwrap() + 11;
        let (header, mut rest) = (std::str::from_utf8(&bytes[..end]).unwrap(), &bytes[end..]);
        let count = |name: &str| {
            header.lines().find_map(|line| line.strip_prefix(name)).map_or(0, |count| count.parse().unwrap())
        };
        let mut take = |size: usize| rest.split_off(..size).unwrap();
        let mut model = Self::default();
        for _ in 0..count("element vertex ") {
            model.points.push(Point::from_fn(|_, _| f64::from_le_bytes(take(8).try_into().unwrap())));
            if header.contains("nx") {
                model.normals.push(Point::from_fn(|_, _| f32::from_le_bytes(take(4).try_into().unwrap()).into()));
            }
            model.colours.push(take(3).try_into().unwrap());
        }
        for _ in 0..count("element face ") {
            model.faces.push((0..take(1)[0]).map(|_| u32::from_le_bytes(take(4).try_into().unwrap())).collect());
        }
        assert_eq!(rest.len(), 8 * count("element edge "));
        assert_finite(&model.points);
        assert_finite(&model.normals);
        model
    }

    /// Returns the volume of each body, or `None` unless every edge runs once each way.
    pub fn closed_volumes(&self) -> Option<Vec<f64>> {
        let mut owners = std::collections::HashMap::new();
        let sides =
            |face: &Vec<u32>| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]).collect::<Vec<_>>();
        for (number, face) in self.faces.iter().enumerate() {
            if sides(face).into_iter().any(|side| owners.insert(side, number).is_some()) {
                return None;
            }
        }
        let mut is_seen = vec![false; self.faces.len()];
        let mut volumes = Vec::new();
        while let Some(first) = is_seen.iter().position(|&seen| !seen) {
            let mut waiting = vec![first];
            let mut volume = 0.0;
            while let Some(number) = waiting.pop() {
                if std::mem::replace(&mut is_seen[number], true) {
                    continue;
                }
                let face = &self.faces[number];
                let corner = |i: usize| self.points[face[i] as usize];
                volume += (2..face.len()).map(|i| corner(0).dot(&corner(i - 1).cross(&corner(i))) / 6.0).sum::<f64>();
                for [from, to] in sides(face) {
                    waiting.push(*owners.get(&[to, from])?);
                }
            }
            volumes.push(volume);
        }
        Some(volumes)
    }
}

/// A greatest distance or a box passes over NaN, so whatever is measured by one is checked here first.
#[track_caller]
fn assert_finite(points: &[Point]) {
    assert!(points.iter().all(|point| point.norm().is_finite()), "a point is not finite");
}

#[test]
#[should_panic = "not finite"]
fn a_point_that_is_not_a_number_is_not_near_anything() {
    farthest(&[Point::zeros(), Point::repeat(f64::NAN)], &[Point::zeros()]);
}

pub fn diagonal(points: &[Point]) -> f64 {
    assert_finite(points);
    (points.iter().fold(points[0], |most, p| most.sup(p)) - points.iter().fold(points[0], |least, p| least.inf(p)))
        .norm()
}

/// Finds the index of the nearest point of `to` for each point of `from`.
pub fn nearest(from: &[Point], to: &[Point]) -> Vec<usize> {
    assert_finite(from);
    assert_finite(to);
    let index = |point: &Point| {
        (0..to.len()).min_by(|&a, &b| (to[a] - point).norm_squared().total_cmp(&(to[b] - point).norm_squared()))
    };
    from.iter().map(|point| index(point).unwrap()).collect()
}

/// Returns the greatest distance from a point of `from` to the nearest point of `to`.
pub fn farthest(from: &[Point], to: &[Point]) -> f64 {
    assert!(!from.is_empty());
    from.iter().zip(nearest(from, to)).map(|(point, index)| (point - to[index]).norm()).fold(0.0, f64::max)
}

/// Reads lines of numbers, three to a point, into the lines' first points and their second ones, if any.
pub fn columns(text: &str) -> [Vec<Point>; 2] {
    let rows = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect());
    let rows: Vec<Vec<f64>> = rows.collect();
    [0, 3].map(|first| rows.iter().filter_map(|row| row.get(first..first + 3)).map(Point::from_row_slice).collect())
}

#[derive(Clone, PartialEq)]
pub struct Image {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn from_png(bytes: &[u8]) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut buffer = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut buffer).unwrap();
        let pixels = buffer
            .chunks(info.color_type.samples())
            .map(|pixel| [pixel[0], pixel[1], pixel[2], *pixel.get(3).unwrap_or(&255)]);
        Self { width: info.width as usize, pixels: pixels.collect() }
    }

    /// Returns the mean difference of the colour channels, from 0 to 255.
    pub fn difference(&self, other: &Self) -> f64 {
        assert_eq!((self.width, self.pixels.len()), (other.width, other.pixels.len()));
        let sum: u64 = self
            .pixels
            .iter()
            .zip(&other.pixels)
            .flat_map(|(a, b)| (0..3).map(|i| u64::from(a[i].abs_diff(b[i]))))
            .sum();
        sum as f64 / (3 * self.pixels.len()) as f64
    }
}

pub const TENT: &str =
    "v 0 0 0\nv 2 0 0\nv 2 0 -2\nv 0 0 -2\nv 1 1.5 -1\nv 9 9 9\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
