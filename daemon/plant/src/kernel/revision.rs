//! The versions of the cells' rules.

/// Which rules the cells follow. A log is replayed under those that it was recorded with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Revision(pub(crate) u32);

impl Revision {
    /// Release 0.1.0 is revision 0, and 0.2.0 is 1.
    pub(crate) const TODAY: Self = Self(2);

    /// Else the caller marks every repeat.
    pub(crate) fn judges_repeats(self) -> bool {
        self.0 >= 1
    }

    /// Else a command that was given up is forgotten.
    pub(crate) fn expects_late_commands(self) -> bool {
        self.0 >= 1
    }

    /// Else a search begins only when its item is due.
    pub(crate) fn searches_ahead(self) -> bool {
        self.0 >= 1
    }

    /// Else a place command has no size, a dose of no salt is commanded, and the camera's `outline`,
    /// `mass`, `lot`, `grade` and `encoder` are ignored.
    pub(crate) fn knows_real_fish(self) -> bool {
        self.0 >= 1
    }

    /// Else `+480`, bytes after a NUL, an empty text and a height of 0 are refused.
    pub(crate) fn reads_plc_spellings(self) -> bool {
        self.0 >= 1
    }

    /// Else a load command has only the box's place.
    pub(crate) fn describes_handling(self) -> bool {
        self.0 >= 1
    }

    /// Else a load follows the last into its container, a second pause leaves `hold` as it is, an
    /// arrival under a used id is a repeat, and a box stands just where it was reported.
    pub(crate) fn weighs_evidence(self) -> bool {
        self.0 >= 2
    }

    /// Else a retry keeps its pose, a dropped bay stays in use, and a renamed cell starts afresh.
    pub(crate) fn follows_changed_settings(self) -> bool {
        self.0 >= 1
    }
}
