//! OpenStreetMap's tags as GDAL and QGIS export them: many in one property, as `"indoor"=>"room","level"=>"1"`.

use serde_json::{Map, Value};

use crate::Error;

const HOLDERS: [&str; 3] = ["other_tags", "all_tags", "tags"];

/// Makes each such tag a property of its feature, unless that has one of its name.
pub(super) fn unpack(object: &mut Value, key: &str) -> Result<(), Error> {
    if let Some(features) = object.get_mut("features").and_then(Value::as_array_mut) {
        let mut numbered = features.iter_mut().enumerate();
        numbered.try_for_each(|(index, feature)| unpack(feature, &format!("{key}.features[{index}]")))?;
    }
    let Some(properties) = object.get_mut("properties").and_then(Value::as_object_mut) else { return Ok(()) };
    let is_holder = |name: &&String| HOLDERS.iter().any(|holder| name.eq_ignore_ascii_case(holder));
    for holder in properties.keys().filter(is_holder).cloned().collect::<Vec<_>>() {
        let tags = match &properties[&holder] {
            Value::Object(tags) => Some(tags.clone()),
            Value::String(text) if text.starts_with("{\"") => serde_json::from_str(text).ok(),
            Value::String(text) if text.contains("\"=>") => parse(text),
            _ => continue,
        };
        let broken = || Error::new("the tags are broken or cut short").at(format!("{key}.properties.{holder}"));
        for (name, value) in tags.ok_or_else(broken)? {
            let own = properties.entry(name).or_insert(Value::Null);
            if own.is_null() || *own == "" {
                *own = value;
            }
        }
    }
    Ok(())
}

fn parse(mut rest: &str) -> Option<Map<String, Value>> {
    let mut tags = Map::new();
    while !rest.is_empty() {
        let name = quoted(&mut rest)?;
        rest = rest.strip_prefix("=>")?;
        match rest.strip_prefix("NULL") {
            Some(after) => rest = after,
            None => drop(tags.insert(name, quoted(&mut rest)?.into())),
        }
        rest = rest.trim_start_matches([',', ' ']);
    }
    Some(tags)
}

/// Takes the next text in quotation marks.
fn quoted(rest: &mut &str) -> Option<String> {
    let (mut letters, mut text) = (rest.trim_start().strip_prefix('"')?.chars(), String::new());
    loop {
        match letters.next()? {
            '"' => break,
            '\\' => text.push(letters.next()?),
            letter => text.push(letter),
        }
    }
    *rest = letters.as_str();
    Some(text)
}
