//! The headings of packing lists, in English, German, Spanish and French, reduced to a few names.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Word {
    Side(&'static str),
    Size,
    Weight,
    Gross,
    GrossWeight,
    Net,
    Total,
    Carton,
    Cartons,
    Piece,
    Quantity,
    /// As in `No. of cartons`, but also `Carton no.`
    Number,
    Per,
    Filler,
}

/// In lower case, without accents, and with `sz` for `ß`.
const WORDS: [(Word, &str); 17] = [
    (
        Word::Side("length"),
        "length lange laenge longueur long largo longitud",
    ),
    (
        Word::Side("width"),
        "width breite largeur larg ancho anchura",
    ),
    (
        Word::Side("height"),
        "height hohe hoehe hauteur haut alto altura",
    ),
    (
        Word::Side("depth"),
        "depth tiefe profondeur profundidad fondo",
    ),
    (
        Word::Size,
        "size sizes dimension dimensions dimensiones dim dims meas measurement measurements masze abmessung abmessungen medidas",
    ),
    (
        Word::Weight,
        "weight wt wgt mass masse gewicht gew poids peso",
    ),
    (Word::Gross, "gross brutto bruto brut"),
    (Word::GrossWeight, "gw"),
    (Word::Net, "net nett netto neto nw"),
    (Word::Total, "total tot ttl line gesamt"),
    (
        Word::Carton,
        "ctn carton box package pkg case karton packstuck caja bulto pallet palette",
    ),
    (
        Word::Cartons,
        "ctns cartons boxes packages pkgs cases kartons packstucke kolli colli colis cajas bultos",
    ),
    (
        Word::Piece,
        "piece pieces pc pcs unit units each item stuck stueck stk einzel unitario unitaire unidad unidades piezas",
    ),
    (
        Word::Quantity,
        "qty qnty quantity count anzahl anz menge cantidad cant quantite qte nombre nb",
    ),
    (Word::Number, "no number"),
    (Word::Per, "per pro je por par"),
    (Word::Filler, "of de outer"),
];

/// The words that `name` is made of, the longest first at each step. Nothing if one is unknown.
fn words(mut name: &str) -> Option<Vec<Word>> {
    let mut words = Vec::new();
    while !name.is_empty() {
        let spellings = WORDS
            .iter()
            .flat_map(|&(word, spellings)| spellings.split(' ').map(move |text| (word, text)));
        let starts = spellings.filter(|(_, text)| name.starts_with(text));
        let (word, text) = starts.max_by_key(|(_, text)| text.len())?;
        name = &name[text.len()..];
        words.extend((word != Word::Filler).then_some(word));
    }
    Some(words)
}

/// The name under which the columns know a heading. `name` is in lower case, without spaces.
pub(super) fn meaning(name: &str) -> Option<&'static str> {
    use Word::{
        Carton, Cartons, Gross, GrossWeight, Net, Number, Per, Piece, Quantity, Side, Size, Total,
        Weight,
    };
    let words = words(name)?;
    let has = |any: &[Word]| words.iter().any(|word| any.contains(word));
    if has(&[Weight, GrossWeight, Net]) {
        let counted =
            has(&[Quantity, Number, Size]) || words.iter().any(|word| matches!(word, Side(_)));
        let kinds: [(&[Word], _); 5] = [
            (&[Net], "netweight"),
            (&[Total], "lineweight"),
            (&[Carton, Cartons], "boxweight"),
            (&[Piece], "pieceweight"),
            (&[Gross, GrossWeight], "grossweight"),
        ];
        let kind = kinds.into_iter().find(|(any, _)| has(any));
        return (!counted).then(|| kind.map_or("weight", |(_, name)| name));
    }
    match words.strip_prefix(&[Total]).unwrap_or(&words) {
        [Side(side)] | [Carton, Side(side)] | [Side(side), Carton] => Some(side),
        [Size] | [Carton | Cartons, Size] | [Size, Carton] | [Size, Per, Carton] => Some("size"),
        [Cartons] | [Quantity | Number, Cartons] | [Cartons, Quantity] => Some("cartons"),
        [Quantity] => Some("qty"),
        [Quantity | Number, Piece] | [Piece, Quantity] => Some("pcs"),
        [Piece] if !["unit", "item", "each", "unidad"].contains(&name) => Some("pcs"),
        [Quantity | Piece, Carton]
        | [Quantity | Piece, Per, Carton | Cartons]
        | [Carton, Quantity] => Some("percarton"),
        _ => None,
    }
}

/// Whether a heading that is not understood has a word for a count in it, as `orderqty` has.
pub(super) fn hints_at_count(name: &str) -> bool {
    let counting = WORDS
        .iter()
        .filter(|(word, _)| matches!(word, Word::Quantity | Word::Cartons));
    let spellings = counting.flat_map(|(_, spellings)| spellings.split(' '));
    // The other short ones are often parts of other words.
    (spellings.filter(|text| text.len() > 4))
        .chain(["qty", "qnty", "pcs", "ctns", "pkgs"])
        .any(|text| name.contains(text))
}

/// Splits the order of the sides off a heading such as `size L x W x H`, and gives the place of the height in it.
pub(super) fn without_order(name: &str) -> Option<(String, usize)> {
    const ORDERS: [&str; 15] = [
        "lwh", "lbh", "llh", "wlh", "wdh", "dwh", "bth", "whd", "bht", "lhw", "hwd", "hbt", "hlw",
        "hwl", "lw",
    ];
    let sides = ["length", "width", "height", "depth"].into_iter();
    let short = sides.fold(name.to_owned(), |name, side| name.replace(side, &side[..1]));
    ORDERS.into_iter().find_map(|order| {
        let crossed = order
            .chars()
            .map(String::from)
            .collect::<Vec<_>>()
            .join("x");
        let rest = short
            .strip_suffix(order)
            .or_else(|| short.strip_suffix(&crossed))?;
        Some((rest.to_owned(), order.find('h').unwrap_or(2)))
    })
}
