//! A real window on a virtual screen, driven with xdotool.

use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub const BACKGROUND: [u8; 4] = [0xfa, 0xf9, 0xf6, 0xff];
/// This is the 3D view while the timeline has no tracks.
pub const VIEW: Area = Area([304, 22, 976, 621]);
const SCREEN: [usize; 2] = [1280, 720];

/// A software adapter takes every core, so windows open one at a time.
static TURN: Mutex<()> = Mutex::new(());

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The numbers are left, top, width and height.
#[derive(Debug, Clone, Copy)]
pub struct Area(pub [usize; 4]);

impl Area {
    /// Returns a place given from the middle, upwards and to the right, in heights.
    pub fn at(self, x: f64, y: f64) -> [usize; 2] {
        let [left, top, width, height] = self.0.map(|side| side as f64);
        [left + width / 2.0 + x * height, top + height / 2.0 - y * height].map(|side| side as usize)
    }
}

pub struct Desktop {
    program: Option<Process>,
    _server: Process,
    display: String,
    pub folder: Folder,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    pub fn new() -> Self {
        let (turn, folder) = (TURN.lock().unwrap_or_else(PoisonError::into_inner), Folder::new());
        let arguments = [
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-nocursor",
            "-fbdir",
            ".",
            "-screen",
            "0",
            "1280x720x24",
        ];
        let server = folder.command("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) = (Process(server.expect("Xvfb starts; scripts/test installs it")), String::new());
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { program: None, _server: server, display: format!(":{}", number.trim()), folder, _turn: turn }
    }

    pub fn limitset(&self, arguments: &str) -> Command {
        let mut command = self.folder.limitset(arguments);
        command
            .env("DISPLAY", &self.display)
            .env("XDG_RUNTIME_DIR", self.folder.path("."))
            .env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// Kills any earlier window, as a crash would, and opens another.
    pub fn open(&mut self, arguments: &str) {
        self.program = None;
        wait_until("the old window is gone", || self.screen().pixels[0] == [0, 0, 0, 255]);
        self.program = Some(Process(self.limitset(arguments).spawn().unwrap()));
        wait_until("the window is drawn", || self.screen().pixels[0] != [0, 0, 0, 255]);
        self.xdotool("search --name limitset windowfocus");
        self.settle();
    }

    /// Returns the window's exit code, once it has closed.
    pub fn exit_code(&mut self) -> Option<i32> {
        self.program.as_mut().unwrap().0.try_wait().unwrap().map(|status| status.code().unwrap())
    }

    /// Returns the processor time that the window has used, in clock ticks.
    fn ticks(&self) -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.program.as_ref().unwrap().0.id()))
            .unwrap_or_default();
        stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap()).sum()
    }

    /// Waits until the window uses no processor. So every test also checks that it does fall asleep.
    pub fn settle(&self) {
        wait_until("the window sleeps", || {
            let before = self.ticks();
            std::thread::sleep(Duration::from_millis(450));
            self.ticks() == before
        });
    }

    pub fn xdotool(&self, arguments: &str) {
        succeed(self.folder.command("xdotool").env("DISPLAY", &self.display).args(arguments.split(' ')));
    }

    /// Does something, and waits for all that follows from it.
    pub fn act(&self, arguments: &str) {
        self.xdotool(arguments);
        self.settle();
    }

    pub fn point_at(&self, [x, y]: [usize; 2]) {
        self.act(&format!("mousemove {x} {y}"));
    }

    pub fn drag(&self, button: u8, from: [usize; 2], to: [usize; 2]) {
        self.point_at(from);
        self.act(&format!("mousedown {button}"));
        self.point_at([0, 1].map(|i| (from[i] + to[i]) / 2));
        self.point_at(to);
        self.act(&format!("mouseup {button}"));
    }

    /// Returns what is seen while the pointer trembles by a pixel at a place, with whatever button is held.
    pub fn seen_in_motion(&self, [x, y]: [usize; 2]) -> Image {
        let tremble = |times: usize| {
            vec![format!("mousemove {} {y} sleep 0.03 mousemove {x} {y} sleep 0.03", x + 1); times].join(" ")
        };
        let seen = std::thread::scope(|scope| {
            let mut command = self.folder.command("xdotool");
            command.env("DISPLAY", &self.display).args(tremble(25).split(' '));
            scope.spawn(move || succeed(&mut command));
            std::thread::sleep(Duration::from_millis(1000));
            self.seen()
        });
        self.settle();
        seen
    }

    /// Xvfb keeps its screen in an X window dump: a header, a colour map, then BGRX pixels.
    pub fn screen(&self) -> Image {
        let dump = self.folder.read("Xvfb_screen0");
        let pixels = dump[dump.len() - 4 * SCREEN[0] * SCREEN[1]..].chunks(4).map(|p| [p[2], p[1], p[0], 255]);
        Image { width: SCREEN[0], pixels: pixels.collect() }
    }

    pub fn picture(&self, Area([left, top, width, height]): Area) -> Image {
        Image {
            width,
            pixels: self
                .screen()
                .pixels
                .chunks(SCREEN[0])
                .skip(top)
                .take(height)
                .flat_map(|row| &row[left..left + width])
                .copied()
                .collect(),
        }
    }

    /// Returns the upper part of the view, which no message covers.
    pub fn seen(&self) -> Image {
        let [left, top, width, height] = VIEW.0;
        self.picture(Area([left, top, width, height * 4 / 5]))
    }

    /// Returns what the command line renders of an input at the view's size, cut as [`seen`](Self::seen) is.
    pub fn rendered(&self, arguments: &str) -> Image {
        let [_, _, width, height] = VIEW.0;
        let mut image = self.folder.render(&format!("{arguments} --size {width}x{height}"));
        image.pixels.truncate(width * (height * 4 / 5));
        image
    }

    /// Finds the middle of the pixels of one colour in an area, if there are any.
    pub fn find(&self, area: Area, [r, g, b]: [u8; 3]) -> Option<[usize; 2]> {
        let image = self.picture(area);
        let found: Vec<usize> = (0..image.pixels.len()).filter(|&i| image.pixels[i] == [r, g, b, 255]).collect();
        let mean = |of: &dyn Fn(&usize) -> usize| found.iter().map(of).sum::<usize>().checked_div(found.len());
        Some([area.0[0] + mean(&|i| i % image.width)?, area.0[1] + mean(&|i| i / image.width)?])
    }
}
