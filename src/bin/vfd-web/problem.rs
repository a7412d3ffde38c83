//! Why a request failed, and what to do about it.

use hyper::StatusCode;
use serde_json::json;
use vfd::{Error, Failure};

#[derive(Debug, thiserror::Error)]
#[error("{cause}; {fix}")]
pub struct Problem {
    pub status: StatusCode,
    cause: String,
    fix: String,
    /// The display took the rows all the same.
    pub replaced: bool,
}

impl Problem {
    pub fn new(status: StatusCode, cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            status,
            cause: cause.into(),
            fix: fix.into(),
            replaced: false,
        }
    }

    pub fn json(&self) -> String {
        let mut json = json!({"cause": self.cause, "fix": self.fix});
        if self.replaced {
            json["replaced"] = true.into();
        }
        json.to_string() + "\n"
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        let status = match error {
            Error::Refused(Failure::NoSuchDisplay, _) => {
                let fix = "use a name that GET /displays lists";
                return Self::new(StatusCode::NOT_FOUND, message, fix);
            }
            Error::Refused(Failure::Invalid, _) => StatusCode::UNPROCESSABLE_ENTITY,
            Error::Refused(Failure::Busy, _) => StatusCode::CONFLICT,
            Error::Timeout => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::SERVICE_UNAVAILABLE,
        };
        // The client's messages give the cause, then the fix.
        let parts = message.split_once("; ");
        let (cause, fix) = parts.unwrap_or((&message, "run `vfdctl doctor`"));
        Self::new(status, cause, fix)
    }
}
