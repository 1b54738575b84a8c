//! Our own language, `.gr1`.

use super::ReadOptions;
use crate::error::{Error, Result};
use crate::spec::SpecBuilder;

pub(super) fn read(_builder: &mut SpecBuilder, _options: &ReadOptions) -> Result<()> {
    Err(Error::invalid("cannot read .gr1 files yet"))
}
