//! An iCalendar file's components, each with its properties.

use packers::Invalid;

const MAX_COMPONENTS: usize = 100_000;
const MAX_DEPTH: usize = 8;
const MAX_PROPERTIES: usize = 1_000_000;

pub(super) struct Property {
    pub(super) name: String,
    pub(super) zone: Option<String>,
    /// Whether it has `RANGE=THISANDFUTURE`.
    pub(super) has_range: bool,
    pub(super) value: String,
}

pub(super) struct Component {
    pub(super) kind: String,
    pub(super) line: usize,
    pub(super) properties: Vec<Property>,
}

impl Component {
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(move |own| own.name == name)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Property> {
        self.all(name).next()
    }

    pub(super) fn text(&self, name: &str) -> Option<String> {
        let (mut text, mut letters) = (String::new(), self.get(name)?.value.chars());
        while let Some(letter) = letters.next() {
            text.extend(match letter {
                '\\' => letters
                    .next()
                    .map(|next| if "nN".contains(next) { ' ' } else { next }),
                _ => Some(letter),
            });
        }
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }
}

/// Joins folded lines, which some programs fold in the middle of a character. The breaks move to
/// the end, so that lines keep their numbers.
pub(super) fn unfold(bytes: &[u8]) -> Vec<u8> {
    let (mut joined, mut breaks) = (Vec::new(), 0);
    for line in bytes.split(|&byte| byte == b'\n') {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        match line {
            [b' ' | b'\t', rest @ ..] => joined.extend(rest),
            _ => {
                joined.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut breaks)));
                joined.extend(line);
            }
        }
        breaks += 1;
    }
    joined
}

/// From unfolded text, in the order in which they end.
pub(super) fn components(text: &str) -> Result<Vec<Component>, Invalid> {
    let (mut open, mut all, mut count): (Vec<Component>, _, _) = (Vec::new(), Vec::new(), 0);
    for (line, text) in (1..).zip(text.split(['\n', '\r'])) {
        let Some(property) = property(text.trim()) else {
            continue;
        };
        let kind = || property.value.to_uppercase();
        match (&*property.name, open.last_mut()) {
            ("BEGIN", _) => open.push(Component {
                kind: kind(),
                line,
                properties: Vec::new(),
            }),
            ("END", Some(own)) if own.kind == kind() => all.extend(open.pop()),
            ("END", _) => {
                return Err(Invalid::new(
                    format!("line {line}"),
                    "ends what has not begun",
                ));
            }
            (_, Some(own)) => own.properties.push(property),
            (_, None) => {}
        }
        count += 1;
        if open.len() > MAX_DEPTH || all.len() > MAX_COMPONENTS || count > MAX_PROPERTIES {
            let cause = format!(
                "is past the limit of {MAX_COMPONENTS} components, {MAX_DEPTH} deep, or of {MAX_PROPERTIES} properties"
            );
            return Err(Invalid::new(format!("line {line}"), cause));
        }
    }
    match open.last() {
        Some(own) => Err(Invalid::new(
            format!("line {}", own.line),
            "begins what never ends; is the file cut short?",
        )),
        None => Ok(all),
    }
}

fn property(line: &str) -> Option<Property> {
    let mut is_quoted = false;
    let (head, value) = line.split_once(|letter| {
        is_quoted ^= letter == '"';
        letter == ':' && !is_quoted
    })?;
    let mut parts = head.split(';');
    let name = parts.next()?.to_uppercase();
    let parameter = |wanted: &str| {
        let mut pairs = parts.clone().filter_map(|part| part.split_once('='));
        let (_, value) = pairs.find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
        Some(value.trim_matches('"').to_owned())
    };
    Some(Property {
        name,
        zone: parameter("TZID"),
        has_range: parameter("RANGE").is_some(),
        value: value.into(),
    })
}
