//! Says why a specification is unrealizable, and what is suspect in any.

mod shrink;
mod warnings;

use shrink::shrink;
pub use warnings::Warning;
pub(crate) use warnings::quick_warnings;
