//! What a command fails with.

/// Any error, as the line to print for it.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A fault in the command line that is found after it was parsed.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}
