//! Results go to standard output, and messages to standard error. A closed one is no panic.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::common::{Error, Result};
use crate::text::show::{printable_lines, with_json_escapes};

static READER_HAS_GONE: AtomicBool = AtomicBool::new(false);

/// Whether the reader has closed standard output, as `head` does. That is no error: the rest of the
/// output is dropped, and the exit status is still that of the verdict.
pub fn reader_has_gone() -> bool {
    READER_HAS_GONE.load(Ordering::Relaxed)
}

/// Writes a result.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    write_result(std::io::stdout().lock(), text.as_ref())
}

/// Writes a result that has colours. They are left out unless it goes to a terminal that has them.
pub fn print_coloured(text: &str) -> Result<()> {
    write_result(anstream::stdout().lock(), text.as_bytes())
}

fn write_result(mut out: impl Write, bytes: &[u8]) -> Result<()> {
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            READER_HAS_GONE.store(true, Ordering::Relaxed);
            Ok(())
        }
        Err(source) => Err(Error::Io { action: "write to standard output".to_owned(), source }),
        Ok(()) => Ok(()),
    }
}

/// A part of a result that is kept until the whole is written.
#[cfg(feature = "scan")]
pub fn raw_json(value: &impl serde::Serialize) -> Result<Box<serde_json::value::RawValue>> {
    let text = serde_json::to_string_pretty(value).map_err(encoding_failed)?;
    serde_json::value::RawValue::from_string(text).map_err(encoding_failed)
}

/// Writes a result as JSON.
pub fn json(value: &impl serde::Serialize) -> Result<()> {
    print(with_json_escapes(&serde_json::to_string_pretty(value).map_err(encoding_failed)?) + "\n")
}

/// Writes JSON on one line, which suits many rows.
pub fn compact_json(value: &impl serde::Serialize) -> Result<()> {
    print(with_json_escapes(&serde_json::to_string(value).map_err(encoding_failed)?) + "\n")
}

fn encoding_failed(error: serde_json::Error) -> Error {
    Error::Io { action: "encode JSON".to_owned(), source: error.into() }
}

/// Writes a message. If that fails, there is nowhere left to say so.
pub fn message(kind: &str, text: &str) {
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable_lines(text));
}

/// Writes each as a note.
pub fn notes(notes: &[String]) {
    notes.iter().for_each(|note| message("note", note));
}
