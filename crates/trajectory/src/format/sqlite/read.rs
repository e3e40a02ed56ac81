use std::path::Path;

use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::{OUR_VERSION_KEY, explain};
use crate::format::content::{Content, Property};
use crate::format::{check_level_count, check_version, decimal};
use crate::{Error, Level, Plan, Sample, Unit};

pub(crate) fn read(path: &Path) -> Result<Content, Error> {
    // Writable if possible, so that SQLite can roll back what a killed run left half written.
    let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE).map_err(explain)?;
    database.pragma_update(None, "query_only", true).map_err(explain)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, passerby_files::MAX_TEXT_BYTES as i32).map_err(explain)?;
    for table in ["metadata", "trajectory_data"] {
        if !has_table(&database, table)? {
            return Err(Error::new(format!("there is no table {table}, so this is not a JuPedSim recording")));
        }
    }
    let mut content = Content::default();
    content.unit = Property::Stated(Unit::Metres);
    read_metadata(&database, &mut content).map_err(|error| error.at("table metadata"))?;
    read_plan(&database, &mut content).map_err(|error| Error::new(error.to_string()).at("table geometry"))?;
    read_levels(&database, &mut content).map_err(|error| Error::new(error.to_string()).at("table levels"))?;
    read_samples(&database, &mut content).map_err(|error| error.at("table trajectory_data"))?;
    Ok(content)
}

/// Only stored tables count: a view could compute for ever.
fn has_table(database: &Connection, name: &str) -> Result<bool, Error> {
    let query = "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?";
    database.query_row(query, [name], |row| row.get(0)).map_err(explain)
}

fn read_metadata(database: &Connection, content: &mut Content) -> Result<(), Error> {
    let value = |key: &str| {
        let query = "SELECT CAST(value AS TEXT) FROM metadata WHERE key = ?";
        database.query_row(query, [key], |row| row.get::<_, String>(0)).optional().map_err(explain)
    };
    let version = value("version")?.unwrap_or_default();
    if !["1", "2", "3"].contains(&version.as_str()) {
        return Err(Error::about(&version, "is not a known version; 1 to 3 can be read"));
    }
    content.is_ours = value(OUR_VERSION_KEY)?.as_deref().map(check_version).transpose()?.is_some();
    if let Some(fps) = value("fps")? {
        content.frame_rate = Property::Stated(decimal(&fps).ok_or_else(|| Error::about(&fps, "is not a frame rate"))?);
    }
    content.has_heading = version != "3";
    Ok(())
}

/// The geometry in which the run starts.
fn read_plan(database: &Connection, content: &mut Content) -> Result<(), Error> {
    if !has_table(database, "geometry")? {
        return Ok(());
    }
    let query = "SELECT wkt FROM geometry ORDER BY rowid LIMIT 1";
    if let Some(wkt) = database.query_row(query, [], |row| row.get::<_, String>(0)).optional().map_err(explain)? {
        content.plan = Plan::from_wkt(&wkt)?;
    }
    Ok(())
}

fn read_levels(database: &Connection, content: &mut Content) -> Result<(), Error> {
    if !content.is_ours || !has_table(database, "levels")? {
        return Ok(());
    }
    let mut statement = database.prepare("SELECT name, elevation, wkt FROM levels ORDER BY level").map_err(explain)?;
    for row in statement.query_map([], |row| <(String, f64, String)>::try_from(row)).map_err(explain)? {
        let (name, elevation, wkt) = row.map_err(explain)?;
        let plan = if wkt == Plan::default().to_wkt() { Plan::default() } else { Plan::from_wkt(&wkt)? };
        content.levels.push(Level::new(name, elevation, plan));
        check_level_count(content.levels.len())?;
    }
    Ok(())
}

fn read_samples(database: &Connection, content: &mut Content) -> Result<(), Error> {
    let orientation = if content.has_heading { "ori_x, ori_y" } else { "0, 0" };
    let height = if content.levels.is_empty() { "0, 0" } else { "pos_z, level" };
    let query = format!("SELECT frame, id, pos_x, pos_y, {orientation}, {height} FROM trajectory_data");
    let mut statement = database.prepare(&query).map_err(explain)?;
    let rows =
        statement.query_map([], |row| <(i64, i64, f64, f64, f64, f64, f64, u32)>::try_from(row)).map_err(explain)?;
    for row in rows {
        let (frame, id, x, y, facing_x, facing_y, z, level) = row.map_err(explain)?;
        if level as usize >= content.levels.len().max(1) {
            return Err(Error::new(format!("level {level} is not in the table levels")));
        }
        let (Ok(frame), Ok(id)) = (u64::try_from(frame), u64::try_from(id)) else {
            return Err(Error::new(format!("frame {frame} and id {id} must not be negative")));
        };
        content.push(
            frame,
            Sample { heading: libm::atan2(facing_y, facing_x), z, level, ..Sample::new(id, [x, y]) },
            None,
        )?;
    }
    Ok(())
}
