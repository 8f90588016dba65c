//! Why a problem or a result is refused.

/// A refusal that names the field at fault and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {cause}")]
#[non_exhaustive]
pub struct Invalid {
    /// The path of the field, such as `fish[3].length`.
    pub field: String,
    /// What is wrong with it.
    pub cause: String,
}

impl Invalid {
    /// A refusal of `field` because of `cause`.
    pub fn new(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            cause: cause.into(),
        }
    }

    /// The same refusal, seen from the object that holds the field.
    #[must_use]
    pub fn within(self, parent: &str) -> Self {
        Self {
            field: format!("{parent}.{}", self.field),
            ..self
        }
    }
}

/// Refuses `field` unless a rule `holds`.
pub fn require<C: Into<String>>(
    holds: bool,
    field: &str,
    cause: impl FnOnce() -> C,
) -> Result<(), Invalid> {
    match holds {
        true => Ok(()),
        false => Err(Invalid::new(field, cause())),
    }
}
