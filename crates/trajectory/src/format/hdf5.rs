//! The HDF5 files of the Pedestrian Dynamics Data Archive: a table `trajectory`, and the plan as an attribute.

use hdf5_pure::{AttrValue, CompoundMember, Dataset, Datatype, DatatypeByteOrder, File};

use super::content::{Content, Property};
use super::decimal;
use crate::recording::check_sample_count;
use crate::{Error, Plan, Sample, Unit};

/// The table may unpack to this many times the size of its file.
const MAX_RATIO: u64 = 200;

pub(crate) fn read(bytes: Vec<u8>) -> Result<Content, Error> {
    let room = (bytes.len() as u64 * MAX_RATIO).min(1 << 30);
    let file = File::from_bytes(bytes).map_err(explain)?;
    let missing = |error| Error::new(format!("there is no data set `trajectory`, as the Jülich archive has: {error}"));
    let table = file.dataset("trajectory").map_err(missing)?;
    let mut content = Content::default();
    let attributes = table.attrs().map_err(explain)?;
    content.frame_rate = attributes.get("fps").and_then(number).map_or(Property::Unknown, Property::Stated);
    let unit = attributes.get("x").and_then(|about| about.as_str()?.split(['[', ']']).nth(1)?.parse().ok());
    content.unit = unit.map_or(Property::Assumed(Unit::Metres), Property::Stated);
    if let Some(wkt) = file.root().attrs().map_err(explain)?.get("wkt_geometry").and_then(AttrValue::as_str) {
        match Plan::from_wkt(wkt) {
            Ok(plan) => content.plan = plan,
            Err(error) => content.warnings.push(format!("its plan, `wkt_geometry`, is left out: {error}")),
        }
    }
    read_samples(&table, room, &mut content).map_err(|error| error.at("data set `trajectory`"))?;
    Ok(content)
}

fn number(value: &AttrValue) -> Option<f64> {
    value.as_f64().or_else(|| value.as_i64().map(|whole| whole as f64)).or_else(|| decimal(value.as_str()?))
}

/// The archive's z is the height of the head, not of the floor, and is not read.
fn read_samples(table: &Dataset, room: u64, content: &mut Content) -> Result<(), Error> {
    let (Datatype::Compound { size: size @ 1.., members }, &[count]) =
        (table.datatype().map_err(explain)?, &table.shape().map_err(explain)?[..])
    else {
        return Err(Error::new("this is not a table with the columns id, frame, x and y"));
    };
    check_sample_count(count as usize)?;
    let chunk = table.chunk_shape().map_err(explain)?.into_iter().flatten().fold(1, u64::saturating_mul);
    if count.max(chunk).saturating_mul(size.into()) > room {
        return Err(Error::new(format!("it unpacks to over 1 GiB, or {MAX_RATIO} times the size of the file")));
    }
    for row in table.read_raw().map_err(explain)?.chunks_exact(size as usize) {
        let cell = |name: &str| {
            let value = members.iter().find(|member| member.name == name).and_then(|member| value_of(member, row));
            value.ok_or_else(|| Error::new(format!("there is no column of numbers named {name}")))
        };
        let whole = |name: &str| match cell(name)? {
            value if value >= 0.0 && value.fract() == 0.0 => Ok(value as u64),
            value => Err(Error::new(format!("the {name} {value} is not a whole number from 0 up"))),
        };
        content.push(whole("frame")?, Sample::new(whole("id")?, [cell("x")?, cell("y")?]), None)?;
    }
    Ok(())
}

fn value_of(member: &CompoundMember, row: &[u8]) -> Option<f64> {
    let bits = |size: u32, order: &DatatypeByteOrder| {
        let bytes = row.get(usize::try_from(member.byte_offset).ok()?..)?.get(..size as usize)?.iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Some(if *order == DatatypeByteOrder::BigEndian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    };
    match &member.datatype {
        Datatype::FloatingPoint { size: 8, byte_order, .. } => bits(8, byte_order).map(f64::from_bits),
        Datatype::FloatingPoint { size: 4, byte_order, .. } => Some(f32::from_bits(bits(4, byte_order)? as u32).into()),
        Datatype::FixedPoint { size: size @ 1..=8, byte_order, layout } => {
            let (bits, spare) = (bits(*size, byte_order)?, 64 - 8 * size);
            Some(if layout.signed { ((bits << spare) as i64 >> spare) as f64 } else { bits as f64 })
        }
        _ => None,
    }
}

fn explain(error: hdf5_pure::Error) -> Error {
    Error::new(format!("the HDF5 file cannot be read: {error}"))
}
