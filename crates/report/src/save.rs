use std::path::Path;

use passerby_files::{extension_of, write_atomically};

use crate::Error;
use crate::Report;

impl Report {
    /// Saves it as a page that works offline (`.html`), or as `.json` or `.csv`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let bytes = match extension_of(path.as_ref()).as_str() {
            "html" => self.to_html().map(String::into_bytes),
            "json" => serde_json::to_vec(self).map_err(|error| Error::new(error.to_string())),
            "csv" => self.to_csv().map_err(|error| Error::new(error.to_string())),
            _ => Err(Error::new("a report's name must end in .html, .json or .csv")),
        };
        write_atomically(&path, bytes.map_err(|error| error.in_file(&path))?)
    }
}
