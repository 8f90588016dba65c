//! DXF's `TEXT`, `ATTRIB` and `MTEXT` as single lines. The numbers are group codes.

use encoding_rs::Encoding;

use super::entry::{Entry, decode};
use super::shapes::{Content, plane};
use crate::contour::{Affine, along};
use crate::figure::{CAPITAL_HEIGHT, Text};

/// From baseline to baseline of an `MTEXT`, in heights of a capital.
const LINE_SPACING: f64 = 5.0 / 3.0;

pub(super) fn content(entry: &Entry, code_page: &'static Encoding) -> Result<Content, String> {
    let is_several = entry.kind == b"MTEXT";
    let pieces = entry
        .all(3)
        .filter(|_| is_several)
        .chain(entry.all(1).take(1));
    let mut text: String = pieces
        .map(|piece| decode(piece.bytes(), code_page))
        .collect();
    for (code, sign) in [
        ("%%c", "Ø"),
        ("%%d", "°"),
        ("%%p", "±"),
        ("%%u", ""),
        ("%%o", ""),
    ] {
        text = text.replace(code, sign).replace(&code.to_uppercase(), sign);
    }
    let Ok(plane) = plane(entry) else {
        return Ok(Content::Skipped("text that does not lie flat"));
    };
    Ok(Content::Text(match entry.kind {
        b"MTEXT" => paragraphs(entry, &text)?,
        b"ATTRIB" if entry.has_flag(1)? => Vec::new(),
        _ => vec![line(entry, text.replace("%%%", "%"), plane)?],
    }))
}

fn line(entry: &Entry, text: String, plane: Affine) -> Result<Text, String> {
    let (height, across) = (entry.number(40, 2.5)?, entry.number(72, 0.0)? as i32);
    let up = entry.number(if entry.kind == b"ATTRIB" { 74 } else { 73 }, 0.0)? as i32;
    let has_second = entry.all(11).next().is_some();
    let [first, second] = [
        entry.point(10)?,
        entry.point(if has_second { 11 } else { 10 })?,
    ];
    let (at, anchor) = match (across, up) {
        (0, 0) => (first, 0.0),
        (0, _) => (second, 0.0),
        (2, _) => (second, 1.0),
        (3 | 5, _) => (along([first, second], 0.5), 0.5),
        _ => (second, 0.5),
    };
    let drop = match (across, up) {
        (4, _) | (_, 2) => 0.5,
        (_, 3) => 1.0,
        _ => 0.0,
    };
    let flips = entry.number(71, 0.0)? as i32;
    let [x, y] =
        [2, 4].map(|bit| if flips & bit == 0 { 1.0 } else { -1.0 } * height / CAPITAL_HEIGHT);
    let stretch = Some(entry.number(41, 1.0)?).filter(|&stretch| stretch > 0.0);
    let place = Affine::shift([0.0, -drop * CAPITAL_HEIGHT])
        .then(Affine::scale(x * stretch.unwrap_or(1.0), y))
        .then(Affine::turn(entry.number(50, 0.0)?))
        .then(Affine::shift(at))
        .then(plane);
    Ok(Text::plain(text, place, anchor))
}

fn paragraphs(entry: &Entry, text: &str) -> Result<Vec<Text>, String> {
    let (size, corner) = (
        entry.number(40, 2.5)? / CAPITAL_HEIGHT,
        entry.number(71, 1.0)?.clamp(1.0, 9.0) as u8 - 1,
    );
    let degrees = match entry.point(11)? {
        [0.0, 0.0] => entry.number(50, 0.0)?,
        [x, y] => y.atan2(x).to_degrees(),
    };
    let place = Affine::scale(size, size)
        .then(Affine::turn(degrees))
        .then(Affine::shift(entry.point(10)?));
    let text = without_formatting(text);
    let height = 1.0 + LINE_SPACING * (text.lines().count().max(1) - 1) as f64;
    let line = |(row, line): (usize, &str)| {
        let rise = height * f64::from(corner / 3) / 2.0 - 1.0 - LINE_SPACING * row as f64;
        Text::plain(
            line.into(),
            Affine::shift([0.0, rise * CAPITAL_HEIGHT]).then(place),
            f64::from(corner % 3) / 2.0,
        )
    };
    Ok(text
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.is_empty())
        .map(line)
        .collect())
}

fn without_formatting(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '{' | '}' => {}
            '\\' => match letters.next() {
                Some('P' | 'N') => plain.push('\n'),
                Some('~') => plain.push(' '),
                Some(literal @ ('\\' | '{' | '}')) => plain.push(literal),
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some(code) => {
                    let argument: String = letters.by_ref().take_while(|&c| c != ';').collect();
                    if code == 'S' {
                        plain += &argument.replace(['^', '#'], "/");
                    }
                }
            },
            letter => plain.push(letter),
        }
    }
    plain
}
