//! Files for tests, in the forms that cannot be typed.

use std::io::{Cursor, Write};

pub(crate) fn archive<'a>(parts: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file::<&str, ()>(name, Default::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// From codes and values parted by spaces. R12 has codes of one byte.
pub(crate) fn binary_dxf(pairs: &str, r12: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1A\0".to_vec();
    for pair in pairs.split_whitespace().collect::<Vec<_>>().chunks(2) {
        let (code, value) = (pair[0].parse::<u16>().unwrap(), pair[1]);
        match (r12, u8::try_from(code)) {
            (true, Ok(short)) => bytes.push(short),
            _ => bytes.extend(r12.then_some(255).into_iter().chain(code.to_le_bytes())),
        }
        match code {
            10..=59 | 210..=239 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}
