//! Runs the binary on a named driver, and reads what it gives.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driver {
    Lavapipe,
    SwiftShader,
    /// A loader with nothing to load: a command that touches the device exits 3.
    None,
}

/// The drivers that a test of any driver runs on.
#[cfg(feature = "all-tests")]
pub const DRIVERS: [Driver; 2] = [Driver::Lavapipe, Driver::SwiftShader];
#[cfg(not(feature = "all-tests"))]
pub const DRIVERS: [Driver; 1] = [Driver::Lavapipe];

/// The flag for validation, in the tier of tests that has the layer.
pub const VALIDATE: &str = if cfg!(feature = "all-tests") { "--validate" } else { "" };

impl Driver {
    /// The manifest, from VK_DRIVER_FILES or from where packages put it.
    pub fn manifest(self) -> PathBuf {
        let stem = match self {
            Self::Lavapipe => "lvp_icd",
            Self::SwiftShader => "vk_swiftshader_icd",
            Self::None => return PathBuf::from("no-such-driver.json"),
        };
        let listed: Vec<_> =
            std::env::split_paths(&std::env::var_os("VK_DRIVER_FILES").unwrap_or_default())
                .collect();
        let folders = ["/usr/share/vulkan/icd.d", "/usr/lib/chromium", "/opt/google/chrome"];
        let installed =
            folders.iter().flat_map(std::fs::read_dir).flatten().map(|entry| entry.unwrap().path());
        let names = [format!("{stem}.json"), format!("{stem}.{}.json", std::env::consts::ARCH)];
        (listed.into_iter().chain(installed))
            .find(|path| names.iter().any(|name| path.ends_with(name)))
            .unwrap_or_else(|| {
                panic!(
                    "{self:?} is missing: run scripts/test, or list its {stem}.json in \
                     VK_DRIVER_FILES"
                )
            })
    }

    /// `program`, with this driver alone in sight.
    pub fn program(self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("VK_DRIVER_FILES", self.manifest()).env("VK_ICD_FILENAMES", self.manifest());
        // Keeps Mesa's device-select layer, and its chatter, out.
        command.env("NODEVICE_SELECT", "1");
        command
    }

    /// The binary with `arguments`, split as a shell would.
    pub fn command(self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_depthbench"));
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(self, arguments: &str) -> Ran {
        Place::new().run(self, arguments)
    }

    /// The rows of one experiment, under validation, which must have nothing to say.
    pub fn rows(self, only: &str, arguments: &str) -> Vec<Row> {
        let ran = self.run(&format!("run {arguments} --only {only} --out - {VALIDATE}")).expect(0);
        assert!(ran.err.lines().all(|line| line.starts_with("note:")), "{}", ran.err);
        let rows = rows(&ran.out);
        assert!(!rows.is_empty(), "{arguments} gave no row");
        rows
    }

    pub fn precision(self, arguments: &str) -> Vec<Row> {
        self.rows("precision", arguments)
    }

    pub fn fighting(self, arguments: &str) -> Vec<Row> {
        self.rows("fighting", arguments)
    }

    /// The safe gap of the one case at the one distance.
    pub fn safe_gap(self, arguments: &str) -> f64 {
        let [row] = &self.precision(arguments)[..] else { panic!("{arguments} is not one row") };
        row.number("safe_gap")
    }
}

/// An empty folder to run in.
pub struct Place(TempDir);

impl Place {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, driver: Driver, arguments: &str) -> Ran {
        Ran::of(driver.command(arguments).current_dir(self.path("")))
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Copies a folder of the repository to `name`.
    pub fn copy(&self, folder: &str, name: &str) {
        for file in std::fs::read_dir(repository(folder)).unwrap().map(Result::unwrap) {
            self.write(
                &format!("{name}/{}", file.file_name().display()),
                std::fs::read(file.path()).unwrap(),
            );
        }
    }
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A command that has ended.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
    command: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs it"));
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            out: text(output.stdout),
            err: text(output.stderr),
            command: format!("{command:?}"),
        }
    }

    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}{}", self.command, self.out, self.err);
        self
    }

    /// Asserts the exit status, and that the message has each of `parts`.
    #[track_caller]
    pub fn fails(self, code: i32, parts: &[&str]) {
        let ran = self.expect(code);
        assert!(
            parts.iter().all(|part| ran.err.contains(part)),
            "{}: {parts:?} not in {}",
            ran.command,
            ran.err
        );
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A row of CSV, read without any of the code under test.
#[derive(Clone, Debug, PartialEq, serde::Deserialize)]
pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }
}

pub fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(|row| Row(row.unwrap())).collect()
}

pub fn column(rows: &[Row], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row.number(name)).collect()
}

#[track_caller]
pub fn assert_within(value: f64, expected: f64, factor: f64) {
    assert!(
        value < expected * factor && value > expected / factor,
        "{value} is not within {factor} times {expected}"
    );
}

/// Every file in `folder` and below.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}
