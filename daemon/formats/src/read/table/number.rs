//! Numbers as they are typed: `1234.5`, `1234,5`, `1,234.5`, `1.234,5`, `1 234,5`, `1'234.5`.

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::read) enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

/// What a text means under each decimal mark.
pub(in crate::read) struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

impl Readings {
    pub(in crate::read) fn of(text: &str) -> Self {
        Self {
            point: read(text, '.', ','),
            comma: read(text, ',', '.'),
        }
    }

    /// The mark that this text alone proves.
    pub(super) fn proves(&self) -> Option<DecimalMark> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// The number, or why there is none.
    pub(in crate::read) fn resolve(&self, mark: Option<DecimalMark>) -> Result<f64, String> {
        match (self.point, self.comma, mark) {
            (None, None, _) => Err("is not a number".into()),
            (Some(only), None, _) | (None, Some(only), _) => Ok(only),
            (Some(number), _, Some(DecimalMark::Point))
            | (_, Some(number), Some(DecimalMark::Comma)) => Ok(number),
            (Some(point), Some(comma), None) if point == comma => Ok(point),
            (Some(point), Some(comma), None) => Err(format!(
                "could be {point} or {comma}; say which with --decimal point or --decimal comma"
            )),
        }
    }
}

fn read(text: &str, decimal: char, thousands: char) -> Option<f64> {
    // A leading apostrophe is how a spreadsheet keeps a number as text.
    let text = text
        .strip_prefix('\'')
        .unwrap_or(text)
        .replace('\u{2212}', "-");
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole
        .split(|c: char| c == thousands || c.is_whitespace() || "'’".contains(c))
        .collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let first = first.trim_start_matches(['-', '+']);
        if !(1..=3).contains(&first.len())
            || first.starts_with('0')
            || rest.iter().any(|group| group.len() != 3)
        {
            return None;
        }
    }
    let plain = if fraction.is_empty() {
        groups.concat()
    } else {
        format!("{}.{fraction}", groups.concat())
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// `23 1/2`, `23-1/2`, `23½` or `1/2`.
pub(in crate::read) fn fraction(text: &str) -> Option<f64> {
    const SIGNS: [(char, f64); 7] = [
        ('⅛', 1.0),
        ('¼', 2.0),
        ('⅜', 3.0),
        ('½', 4.0),
        ('⅝', 5.0),
        ('¾', 6.0),
        ('⅞', 7.0),
    ];
    let whole_number = |digits: &str| digits.trim().parse::<u32>().ok().map(f64::from);
    let signed = SIGNS
        .iter()
        .find_map(|&(sign, eighths)| Some((text.strip_suffix(sign)?, eighths / 8.0)));
    let (whole, part) = signed.or_else(|| {
        let (before, below) = text.split_once(['/', '⁄'])?;
        let (whole, above) = before
            .trim_end()
            .rsplit_once([' ', '-', '\u{A0}'])
            .unwrap_or(("", before));
        Some((whole, whole_number(above)? / whole_number(below)?))
    })?;
    let whole = if whole.is_empty() {
        0.0
    } else {
        whole_number(whole)?
    };
    // `231/2` has lost its space.
    (part < 1.0).then_some(whole + part)
}
