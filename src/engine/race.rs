//! Races unlike variable orders on hard files.

use crate::bdd::Upkeep;
use crate::encode::{Arena, Layout, Netlist, initial_order};
use crate::error::Result;
use crate::options::Options;
use crate::spec::Spec;

pub(crate) fn race<T: Send>(
    spec: &Spec,
    netlist: &Netlist,
    options: &Options,
    _is_repeatable: bool,
    job: impl Fn(&Arena, &dyn Fn() -> Result<()>) -> Result<T> + Sync,
) -> Result<T> {
    let upkeep = if options.stress_kernel { Upkeep::RESTLESS } else { Upkeep::usual() };
    job(
        &Arena::new(
            spec,
            netlist,
            &initial_order(spec, netlist, Layout::Forward),
            upkeep,
            &options.limits,
        ),
        &|| Ok(()),
    )
}
