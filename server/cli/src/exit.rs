//! Exit statuses.

/// Ordered so that the status of several files is the greatest of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Success,
    Unknown,
    Failure,
    Invalid,
}

impl Exit {
    pub fn code(self) -> i32 {
        match self {
            Self::Success => 0,
            Self::Failure => 1,
            Self::Invalid => 2,
            Self::Unknown => 3,
        }
    }

    /// The JSON verdict, given a command's words for success and failure.
    pub fn verdict(self, [success, failure]: [&'static str; 2]) -> &'static str {
        match self {
            Self::Success => success,
            Self::Failure => failure,
            Self::Invalid => "invalid",
            Self::Unknown => "unknown",
        }
    }
}
