//! Picks the reader for a file.

use std::path::Path;

use super::options::{MAPS, PlanOptions};
use super::survey::{Purpose, Survey};
use super::{access, dxf, geojson, image, moving_ai, size, wkt};
use crate::{Error, MAX_TEXT_BYTES, extension_of, read_bytes_up_to, read_text};

const EXTENSIONS: &str = "a plan's name must end in .wkt, .geojson, .json, .zip, .dxf, .svg, .png, .pgm, .yaml or .map";

impl Survey {
    /// Reads every level of a file that [`Plan::open`](crate::Plan::open) can read, and guesses the walls and the unit if it must.
    pub fn open(path: impl AsRef<Path>, options: &PlanOptions) -> Result<Self, Error> {
        let surveyed = read(path.as_ref(), options, Purpose::Survey).and_then(|mut survey| {
            survey.storeys.first().map(|first| first.plan.clone()).unwrap_or_default().with_floor()?;
            access::find_main_areas(&mut survey)?;
            Ok(survey)
        });
        surveyed.map_err(|error| error.in_file(path))
    }
}

pub(super) fn read(path: &Path, options: &PlanOptions, purpose: Purpose) -> Result<Survey, Error> {
    let name = if extension_of(path) == "gz" { path.with_extension("") } else { path.to_owned() };
    let extension = if path.is_dir() { "zip".to_owned() } else { extension_of(&name) };
    let (scale, bytes) = (options.metres_per_unit()?, || read_bytes_up_to(path, MAX_TEXT_BYTES));
    options.check_for(&extension)?;
    let mut survey = match extension.as_str() {
        map if MAPS.contains(&map) => return geojson::open(path, options, purpose),
        "map" => return Ok(Survey::of(moving_ai::read(&read_text(path)?)?.scaled(scale)?, options)),
        "wkt" => Survey::of(wkt::read(&read_text(path)?, scale)?, options),
        "dxf" => dxf::read(&dxf::decode(bytes()?)?, options, purpose)?,
        "svg" | "svgz" => image::read_svg(&read_text(path)?, options)?,
        "png" | "pgm" => image::read_picture(&bytes()?, options)?,
        "yaml" | "yml" => image::read_ros_map(path, options)?,
        "dwg" => return Err(Error::new(format!("{EXTENSIONS}; save this drawing as ASCII DXF"))),
        "jpg" | "jpeg" | "pdf" => return Err(Error::new(format!("{EXTENSIONS}; export this one as PNG or SVG"))),
        _ => return Err(Error::new(EXTENSIONS)),
    };
    for storey in &mut survey.storeys {
        let doubt = size::doubt(&storey.plan, &survey.options)?;
        storey.plan.warnings.extend(doubt);
    }
    Ok(survey)
}
