//! To and from NumPy.

use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray2};
use passerby_core::{Vec2, math};
use pyo3::prelude::*;

pub(crate) type Array<'py> = Bound<'py, PyAny>;

pub(crate) fn list<T: Element>(py: Python<'_>, values: impl IntoIterator<Item = T>) -> Array<'_> {
    PyArray1::from_iter(py, values).into_any()
}

/// An array with `N` columns.
pub(crate) fn table<T: Element, const N: usize>(
    py: Python<'_>,
    rows: impl IntoIterator<Item = [T; N]>,
) -> PyResult<Array<'_>> {
    let rows = Vec::from_iter(rows);
    let shape = [rows.len(), N];
    Ok(PyArray1::from_vec(py, rows.into_flattened()).reshape(shape)?.into_any())
}

pub(crate) fn pair(vector: Vec2) -> [f64; 2] {
    vector.as_dvec2().into()
}

/// Anticlockwise from the x axis.
pub(crate) fn degrees(direction: Vec2) -> f64 {
    f64::from(math::angle(direction)).to_degrees()
}

/// The rows of an array with two columns, which `passerby/_arrays.py` has checked.
pub(crate) fn vectors(array: &PyReadonlyArray2<f64>) -> PyResult<Vec<Vec2>> {
    Ok(array.as_slice()?.as_chunks().0.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect())
}
