//! Python's values as those of a scenario file.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple};
use toml::{Table, Value};

use crate::error::{Failure, Result};

/// Deeper than any scenario, and shallow enough to stop at a list that holds itself.
const DEEPEST: usize = 128;

/// Keys whose value is `None` are left out. Arrays become lists, paths text, and Shapely's points and lines
/// their coordinates, and its other geometries their WKT.
pub(crate) fn value_of(object: &Bound<PyAny>) -> Result<Value> {
    convert(object, &mut Vec::new())
}

/// As [`value_of`], for a value whose errors are to name `key`.
pub(crate) fn value_under(key: &str, object: &Bound<PyAny>) -> Result<Value> {
    inside(object, key.to_owned(), &mut Vec::new())
}

/// A copy of a scenario's table in Python's own types.
#[pyfunction]
pub(crate) fn plain<'py>(table: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    Ok(object_of(table.py(), value_of(table)?)?)
}

fn object_of(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::String(text) => text.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Datetime(time) => time.to_string().into_bound_py_any(py),
        Value::Array(items) => {
            items.into_iter().map(|item| object_of(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Table(table) => {
            let dict = PyDict::new(py);
            table.into_iter().try_for_each(|(key, item)| dict.set_item(key, object_of(py, item)?))?;
            Ok(dict.into_any())
        }
    }
}

fn convert(object: &Bound<PyAny>, path: &mut Vec<String>) -> Result<Value> {
    if path.len() > DEEPEST {
        return Err(refusal(&path[..1], "is nested too deeply, or holds itself"));
    }
    Ok(if let Ok(text) = object.cast::<PyString>() {
        text.to_cow()?.into_owned().into()
    } else if object.is_instance_of::<PyBool>() {
        object.is_truthy()?.into()
    } else if object.is_instance_of::<PyInt>() {
        Value::Integer(object.extract().map_err(|_| refusal(path, "is too large a number"))?)
    } else if object.is_instance_of::<PyFloat>() {
        Value::Float(object.extract()?)
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let items = object.try_iter()?.zip(1..).map(|(item, at): (_, usize)| inside(&item?, at.to_string(), path));
        Value::Array(items.collect::<Result<_>>()?)
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        table_of(mapping, path)?.into()
    } else {
        let plain = plain_form(object)?.filter(|plain| !plain.get_type().is(object.get_type()));
        let kind = object.get_type().name()?;
        convert(&plain.ok_or_else(|| refusal(path, &format!("cannot be of the type {kind}")))?, path)?
    })
}

fn table_of(mapping: &Bound<PyMapping>, path: &mut Vec<String>) -> Result<Table> {
    let mut table = Table::new();
    for item in mapping.items()? {
        let (key, value): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
        let key: String = key.extract().map_err(|_| refusal(path, &format!("has the key {key}, which is not text")))?;
        if !value.is_none() {
            table.insert(key.clone(), inside(&value, key, path)?);
        }
    }
    Ok(table)
}

fn inside(object: &Bound<PyAny>, step: String, path: &mut Vec<String>) -> Result<Value> {
    path.push(step);
    let value = convert(object, path);
    path.pop();
    value
}

fn plain_form<'py>(object: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    for method in ["tolist", "__fspath__"] {
        if object.hasattr(method)? {
            return object.call_method0(method).map(Some);
        }
    }
    match object.getattr_opt("geom_type")?.map(|kind| kind.to_string()).as_deref() {
        Some("Point") => object.getattr("coords")?.try_iter()?.next().transpose(),
        Some("LineString") => object
            .getattr("coords")?
            .try_iter()?
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(object.py())
            .map(Some),
        _ => object.getattr_opt("wkt"),
    }
}

fn refusal(path: &[String], cause: &str) -> Failure {
    Failure::new(if path.is_empty() { format!("a value {cause}") } else { format!("`{}`: {cause}", path.join(".")) })
}
