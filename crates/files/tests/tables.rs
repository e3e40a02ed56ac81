//! Text and spreadsheets as people save them.

use std::io::Write;

use passerby_files::{Error, Table, decode_text, read_text_up_to};

fn points(text: &str) -> Result<Vec<[f64; 2]>, Error> {
    let table = Table::parse(text, &["x", "y"])?;
    table.rows().map(|row| row.and_then(|row| Ok([row.number("x")?, row.number("y")?]))).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        "\u{feff}Zoë €\r\nx\r".into(),
        "\u{feff}\u{feff}Zoë €\r\r\nx\n".into(),
        b"Zo\xeb \x80\nx\n".to_vec(),
        utf16("\u{feff}Zoë €\r\nx\r\n", u16::to_le_bytes),
        utf16("\u{feff}Zoë €\nx\n", u16::to_be_bytes),
        utf16("Zoë €\nx\n", u16::to_le_bytes),
        utf16("Zoë €\nx\n", u16::to_be_bytes),
    ] {
        assert_eq!(decode_text(bytes).unwrap(), "Zoë €\nx\n");
    }
}

#[test]
fn what_is_not_text_is_named() {
    assert!(decode_text(b"PK\x03\x04\0\0\0\0\0".to_vec()).unwrap_err().cause().contains("save it as CSV"));
    assert_eq!(decode_text(b"\xef\xbb\xbfa\nb\xff".to_vec()).unwrap_err().line(), Some(2));
}

#[test]
fn text_that_would_be_garbled_is_refused() {
    let cyrillic_code_page = b"name\n\xcc\xee\xf1\xea\xe2\xe0".to_vec();
    let utf8_with_a_stray_byte = ["Zoë\n".as_bytes(), b"Zo\xeb"].concat();
    for bytes in [cyrillic_code_page, utf8_with_a_stray_byte] {
        let message = decode_text(bytes).unwrap_err().to_string();
        assert_eq!(message, "line 2: the text is neither UTF-8 nor Windows-1252; save it as UTF-8");
    }
}

#[test]
fn a_file_beyond_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(3 << 20).unwrap();
    assert!(read_text_up_to(file.path(), 2 << 20).unwrap_err().cause().contains("limit of 2 MiB"));
}

#[test]
fn every_dialect_gives_the_same_numbers() {
    for text in [
        "x,y\n1.5,-2\n1.125,4",
        "Visitors, by door\n\n Y ,note,X,,\n-2,\"a,\nb\",1.5,,\n,,,,\n\n4,,1.125\n",
        "sep=;\nx;y\n1,5;\u{2212}2\n1,125;4\n",
        "x\ty\n1,5\t-2\n1,125\t4\n",
        "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"1,125\",\"4\"\n",
        "x;y\n1.5;-2\n1.125;4\n",
        "x,y,seats\n1.5,-2,\"1,2\"\n1.125,4\n",
    ] {
        assert_eq!(points(text).unwrap(), [[1.5, -2.0], [1.125, 4.0]], "{text}");
    }
}

#[test]
fn doubt_is_an_error_with_line_column_and_cause() {
    for (text, expected) in [
        ("title\nx,y\n\n\n1,abc", "line 5, column \"y\": \"abc\" is not a finite number"),
        ("x,y,note\n1,2,\"a\nb\"\n1,inf", "line 4, column \"y\""),
        ("x,y\n1,", "line 2, column \"y\": the cell is empty"),
        ("x,y\n1,5,2,5", "line 2: the row has 4 cells"),
        ("x,y\n\"1,234\",2.5", "could be a decimal or thousands"),
        ("x\ty\n1,234\t2", "could be a decimal or thousands"),
        ("x;y\n1.234;2,5", "could be a decimal or thousands"),
        ("x,y,note\n1,2,\"open\n3,4,", "line 2: a quotation mark is never closed"),
        ("x,y,X\n", "line 1: \"x\" names two columns"),
        ("title\nx,z\n", "line 2: the header lacks y"),
        ("", "there is no header row"),
    ] {
        let message = points(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn a_misspelt_column_can_be_refused() {
    let table = Table::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/agents.csv"), &["x"]).unwrap();
    assert_eq!(table.refuse_other_columns(&["x", "y", "goal_x", "name"]), Ok(()));
    let message = table.refuse_other_columns(&["x", "y", "name"]).unwrap_err().to_string();
    assert!(message.contains("agents.csv, line 1: \"goal_x\" is not a known column"));
}

#[test]
fn a_workbook_gives_the_first_sheet_that_has_the_columns() {
    let table = Table::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/agents.xlsx"), &["x", "y"]).unwrap();
    assert!(table.warnings()[0].contains("only the sheet \"Monday\" is read, though [\"Tuesday\"]"));
    let table = table.with_units_row();
    let rows: Vec<_> = table.rows().map(Result::unwrap).collect();
    assert_eq!((table.unit("x"), rows[0].text("group")), (Some("m"), Some("Zoë, \"B\"")));
    assert_eq!([rows[0].number("x"), rows[0].number("y"), rows[1].number("x")], [Ok(1.234), Ok(2.0), Ok(3.5)]);
    assert!(rows[1].number("y").unwrap_err().to_string().contains("line 7, column \"y\": \"a date or time\""));
}

#[test]
fn archives_are_unpacked_up_to_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let open = |bytes: &[u8]| {
        std::fs::write(folder.path().join("a"), bytes).unwrap();
        Table::open(folder.path().join("a"), &["x"]).map(|table| table.rows().count())
    };
    let gzip = |bytes: &[u8]| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    };
    assert_eq!(open(&gzip(b"x\n1\n2\n")), Ok(2));
    assert!(open(&gzip(b"x\n1\n2\n")[..15]).unwrap_err().cause().contains("cut short"));
    let bombs = [gzip(&vec![b' '; 1 << 20]).repeat(20), include_bytes!("samples/spaces.xlsx").to_vec()];
    assert!(bombs.iter().all(|bomb| open(bomb).unwrap_err().cause().contains("unpacks to more")));
}

/// Rows are split by `;` and cells by `,`. A cell is a number, a word, or the rest of its tag.
fn workbook(rows: &str, merged: &[&str], settings: &str) -> Result<Table, Error> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |cell: &str| match cell {
        "" => "<c/>".to_owned(),
        _ if cell.contains('>') => format!("<c {cell}</c>"),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        _ => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    let row = |row: &str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
    let rows: String = rows.split(';').map(row).collect();
    let merged: String = merged.iter().map(|range| format!("<mergeCell ref='{range}'/>")).collect();
    let link = |kind: &str, target: &str| {
        format!("<Relationships><Relationship Id='a' Type='{RELATIONS}/{kind}' Target='{target}'/></Relationships>")
    };
    let sheets = "<sheets><sheet name='A' sheetId='1' r:id='a'/></sheets>";
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>");
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut archive = zip::ZipWriter::new(file.as_file());
    for (name, xml) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/a.xml")),
        ("xl/workbook.xml", format!("<workbook xmlns:r='{RELATIONS}'>{sheets}{settings}</workbook>")),
        ("xl/worksheets/a.xml", sheet),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
    Table::open(file.path(), &["x", "y"])
}

/// In the form that [`workbook`] takes, without the header.
fn cells(table: &Table) -> String {
    let rows = table.rows().map(Result::unwrap);
    let rows = rows.map(|row| table.columns().map(|it| row.text(it).unwrap_or_default()).collect::<Vec<_>>().join(","));
    rows.collect::<Vec<_>>().join(";")
}

#[test]
fn a_formula_needs_a_saved_value() {
    let uncalculated = r#"<calcPr fullCalcOnLoad="1"/>"#;
    for (cell, settings, expected) in [
        ("><f>1+1</f><v>2</v>", uncalculated, Some("2")),
        ("><f>1-1</f><v>0</v>", "", Some("0")),
        ("t='str'><f>T(1)</f><v></v>", "", Some("")),
        ("><f>1+1</f><v></v>", "", None),
        ("><f>1+1</f>", "", None),
        ("><f t='shared' si='0'/><v/>", "", None),
        ("><f>1+1</f><v>0</v>", uncalculated, None),
    ] {
        let table = workbook(&format!("><f>TODAY()</f>;x,y,z;1,2,{cell}"), &[], settings);
        match expected {
            Some(value) => assert_eq!(cells(&table.unwrap()), format!("1,2,{value}")),
            None => assert!(table.unwrap_err().to_string().contains("\"A\", cell C3: the formula has no saved value")),
        }
    }
}

#[test]
fn a_merged_cell_holds_for_all_that_it_covers() {
    for (rows, merged, expected) in [
        ("x,y,z;1,1,a;2,2;3,3,hidden;4,4", &["C2:C4"][..], "1,1,a;2,2,a;3,3,a;4,4,"),
        ("x,y,z;1,,a;,,b;2,3,c", &["A2:B3", "C4:XFD1048576"], "1,1,a;1,1,b;2,3,c"),
        ("title;x,y,z;;1,2;;3,4", &["A1:C1", "A2:A3", "A4:A5", "B4:B5"], "1,2,;3,4,"),
    ] {
        assert_eq!(cells(&workbook(rows, merged, "").unwrap()), expected);
    }
}
