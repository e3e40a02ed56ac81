//! Spraying and erasing markers.

use super::Builder;
use crate::format::File;
use crate::problem::{Problem, Under, entry};

impl Builder<'_> {
    pub(super) fn edit_markers(&mut self, file: &File) -> Result<(), Problem> {
        let during = |from: Option<f64>, until: Option<f64>| from.unwrap_or(0.0)..until.unwrap_or(f64::INFINITY);
        let edits = &self.behaviours.marker_edits;
        // Erasing comes first, so that a path can be sprayed on a floor that is cleared at the same moment.
        for (index, erase) in file.erase.iter().enumerate() {
            let area = self.site.area(&erase.area).under(entry("erase", index))?;
            edits.erase(area, during(erase.from, erase.until)).under(entry("erase", index))?;
        }
        for (index, spray) in file.spray.iter().enumerate() {
            let area = self.site.area(&spray.area).under(entry("spray", index))?;
            edits.spray(area, spray.density, during(spray.from, spray.until)).under(entry("spray", index))?;
        }
        let has_edits = !file.spray.is_empty() || !file.erase.is_empty();
        if has_edits && self.behaviours.assembled.iter().all(|behaviour| behaviour.perception != "markers") {
            self.warnings.push("[[spray]] and [[erase]] change nothing here: only biocrowds has markers".to_owned());
        }
        Ok(())
    }
}
