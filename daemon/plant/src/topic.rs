//! The layout of topics.

/// Splits `PREFIX/CELL/in/SOURCE` into its cell and source.
pub(crate) fn split_input<'a>(prefix: &str, topic: &'a str) -> Option<(&'a str, &'a str)> {
    let (cell, rest) = topic
        .strip_prefix(prefix)?
        .strip_prefix('/')?
        .split_once('/')?;
    match rest.strip_prefix("in")? {
        "" => Some((cell, "")),
        source => Some((cell, source.strip_prefix('/')?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_only_input_topics_under_the_prefix() {
        assert_eq!(
            split_input("site/a", "site/a/étage/in/camera"),
            Some(("étage", "camera"))
        );
        assert_eq!(
            split_input("packd", "packd/line1/in/a/b"),
            Some(("line1", "a/b"))
        );
        for other in [
            "packd/line1/out/robot",
            "packd2/line1/in/camera",
            "packd/line1/inner",
            "packd",
        ] {
            assert_eq!(split_input("packd", other), None, "{other}");
        }
    }
}
