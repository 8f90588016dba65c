//! A DXF's bytes as group codes and their values.

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";
const CUT_SHORT: &str = "has no EOF mark: it is cut short, or it is no DXF";

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// In a file of text, numbers too.
    Text(&'a [u8]),
    Number(f64),
}

impl<'a> Value<'a> {
    pub(super) fn bytes(self) -> &'a [u8] {
        match self {
            Self::Text(bytes) => bytes,
            Self::Number(_) => b"",
        }
    }

    pub(super) fn number(self) -> Result<f64, String> {
        let text = String::from_utf8_lossy(self.bytes());
        let number = match self {
            // Some programs write the decimal comma of their language.
            Self::Text(_) => (text.parse().or_else(|_| text.replace(',', ".").parse())).ok(),
            Self::Number(number) => Some(number),
        };
        let finite = number.filter(|number| number.is_finite());
        finite.ok_or_else(|| format!("`{text:.40}` is not a number"))
    }
}

pub(super) struct Pairs<'a> {
    rest: &'a [u8],
    form: Form,
    /// The lines or bytes read.
    position: usize,
}

#[derive(Clone, Copy)]
enum Form {
    Lines {
        ending: u8,
    },
    /// Up to R12 a code has one byte, unless that is 255.
    Binary {
        wide_codes: bool,
    },
}

impl<'a> Pairs<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        match bytes.strip_prefix(BINARY_MARK) {
            Some(rest) => Self {
                rest,
                // The first code is 0 or 999.
                form: Form::Binary {
                    wide_codes: matches!(rest, [0, 0, ..] | [0xE7, 3, ..]),
                },
                position: BINARY_MARK.len(),
            },
            None => Self {
                rest: bytes,
                form: Form::Lines {
                    ending: if bytes.contains(&b'\n') { b'\n' } else { b'\r' },
                },
                position: 0,
            },
        }
    }

    /// Where the last value stands.
    pub(super) fn place(&self) -> String {
        match self.form {
            Form::Lines { .. } => format!("line {}", self.position),
            Form::Binary { .. } => format!("byte {}", self.position),
        }
    }

    /// The file's end is an error, since its last pair says that it ends.
    pub(super) fn read(&mut self) -> Result<(u16, Value<'a>), String> {
        let ending = match self.form {
            Form::Lines { ending } => ending,
            Form::Binary { wide_codes } => {
                return self.binary(wide_codes).ok_or_else(|| CUT_SHORT.into());
            }
        };
        let mut code = self.line(ending)?;
        while code.is_empty() {
            code = self.line(ending)?;
        }
        let code = String::from_utf8_lossy(code);
        let code = (code.parse())
            .map_err(|_| format!("{}: `{code:.40}` is not a group code", self.place()))?;
        Ok((code, Value::Text(self.line(ending)?)))
    }

    fn line(&mut self, ending: u8) -> Result<&'a [u8], &'static str> {
        if self.rest.is_empty() {
            return Err(CUT_SHORT);
        }
        let end = self.rest.iter().position(|&byte| byte == ending);
        let (line, rest) = self
            .rest
            .split_at(end.map_or(self.rest.len(), |end| end + 1));
        (self.rest, self.position) = (rest, self.position + 1);
        Ok(line.trim_ascii())
    }

    fn binary(&mut self, wide_codes: bool) -> Option<(u16, Value<'a>)> {
        let code = match (wide_codes, self.array()?) {
            (true, [low]) => u16::from_le_bytes([low, self.array::<1>()?[0]]),
            (false, [255]) => u16::from_le_bytes(self.array()?),
            (false, [code]) => code.into(),
        };
        let number = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                f64::from_le_bytes(self.array()?)
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(self.array()?).into()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(self.array()?).into(),
            160..=169 => i64::from_le_bytes(self.array()?) as f64,
            290..=299 => u8::from_le_bytes(self.array()?).into(),
            310..=319 | 1004 => {
                let [length] = self.array()?;
                return Some((code, Value::Text(self.take(length.into())?)));
            }
            _ => {
                let length = self.rest.iter().position(|&byte| byte == 0)?;
                return Some((code, Value::Text(&self.take(length + 1)?[..length])));
            }
        };
        Some((code, Value::Number(number)))
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.position += count;
        self.rest.split_off(..count)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }
}
