//! `mixed-volume`.

use permatrix::perm_io::Document;
use permatrix::zonotope::{Options, Plan, Zonotope};

use super::task::warn_of_error;
use crate::args::{Common, MixedVolume};
use crate::output::{Outcome, Report};
use crate::{input, progress};

pub(super) fn mixed_volume(
    MixedVolume { numbers, tolerance }: &MixedVolume,
    common: &Common,
) -> Outcome {
    let reader = common.reader().exact(numbers.exact);
    let generators = input::read(&reader, &numbers.file, Document::zonotopes)?;
    let mut options = Options::new()
        .memory(common.memory())
        .time_limit(common.time_limit())
        .seed(common.seed())
        .simd(common.simd);
    if let Some(tolerance) = *tolerance {
        options = options.tolerance(tolerance);
    }
    let zonotopes = generators.into_iter().map(Zonotope::new);
    let zonotopes = zonotopes.collect::<Result<Vec<_>, _>>()?;
    if numbers.plan {
        return Ok(Report::plan_only(Plan::new(&zonotopes, &options)?));
    }
    let volume =
        progress::watch(|control| Plan::new(&zonotopes, &options.control(control))?.run())?;
    if let Some(error) = volume.error().filter(|_| !volume.is_accurate()) {
        warn_of_error("the value", error);
    }
    Ok(Report::new(&volume, volume.plan()).error(volume.error()))
}
