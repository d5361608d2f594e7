//! The bytes that the URI of a buffer or an image names: embedded, or in a file that may be read.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use crate::model::errors::{MemoryBudget, damage, damaged};
use crate::model::files::{Folders, Found, read_file};
use crate::model::image::Location;
use crate::text::parse::Parsed;
use crate::text::show::quoted;

impl Folders {
    /// The bytes of a buffer.
    pub fn read(&self, uri: &str, budget: &MemoryBudget) -> Parsed<Vec<u8>> {
        let file = match self.locate(uri, "buffer")? {
            Location::Embedded(bytes) => return Ok(bytes),
            Location::File(found) => found.path,
        };
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        budget.spend(usize::try_from(length).unwrap_or(usize::MAX), 1)?;
        read_file(&file).map_err(|cause| format!("its buffer {}: {cause}", quoted(uri)))
    }

    /// `kind` is what messages call the thing that `uri` names.
    pub fn locate(&self, uri: &str, kind: &str) -> Parsed<Location> {
        // One letter before a colon is a drive on Windows.
        let is_scheme = |word: &str| word.len() > 1 && word.chars().all(char::is_alphanumeric);
        let scheme = uri.split_once(':').filter(|(word, _)| is_scheme(word));
        let path = match scheme.map(|(word, rest)| (word.to_lowercase(), rest)) {
            Some((word, rest)) if word == "data" => return embedded(rest).map(Location::Embedded),
            Some((word, rest)) if word == "file" && rest.starts_with("///") => {
                &rest[if cfg!(windows) { 3 } else { 2 }..]
            }
            None if !uri.replace('\\', "/").starts_with("//") => uri,
            _ => {
                return Err(format!(
                    "its {kind} {} is on the network, and scan fetches nothing; download it, put \
                     it beside the model, and change the URI",
                    quoted(uri)
                ));
            }
        };
        // Some exporters write a name as it is, with a `%` or a `#` in it.
        let without_query = path.split(['?', '#']).next().unwrap_or(path);
        let [whole, cut] =
            [path, without_query].map(|uri| percent_decode_str(uri).decode_utf8_lossy());
        let found = match self.find(&[&whole, path, &cut], path, kind) {
            Ok(path) => Found { path, stand_in: None },
            // Another buffer of the same name would give wrong geometry.
            Err(reason) if kind == "buffer" => return Err(reason),
            Err(reason) => self.search(&whole, kind).map_err(|_| reason)?,
        };
        Ok(Location::File(found))
    }
}

/// The bytes of a data URI, from what follows `data:`.
fn embedded(uri: &str) -> Parsed<Vec<u8>> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    let Some((header, data)) = uri.split_once(',') else { damaged!("a data URI has no comma") };
    let mut bytes: Vec<u8> = percent_decode_str(data).collect();
    if !header.to_lowercase().ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    BASE64.decode(bytes).map_err(|error| damage(format!("a data URI is not base64: {error}")))
}
