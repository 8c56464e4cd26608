//! `mixed-volume`.

use permatrix::Error;
use permatrix::perm_io::Document;
use permatrix::zonotope::{Options, Plan, Zonotope};

use super::Outcome;
use super::task::warn_of_error;
use crate::args::{Common, MixedVolume};
use crate::output::Report;
use crate::{input, progress};

pub(super) fn mixed_volume(
    MixedVolume { numbers, tolerance }: &MixedVolume,
    common: &Common,
) -> Outcome {
    let reader = common.reader().exact(numbers.exact);
    let generators = input::read(&reader, &numbers.file, Document::zonotopes)?;
    let mut options = Options::new()
        .memory(common.memory())
        .time_limit(common.time_limit)
        .seed(common.seed);
    if let Some(tolerance) = *tolerance {
        options = options.tolerance(tolerance);
    }
    let report = progress::watch(|control| {
        let zonotopes = generators
            .into_iter()
            .map(Zonotope::new)
            .collect::<Result<Vec<_>, _>>()?;
        let plan = Plan::new(&zonotopes, &options.control(control))?;
        if numbers.plan {
            return Ok::<_, Error>((Report::plan_only(plan), None));
        }
        let volume = plan.run()?;
        let doubt = volume.error().filter(|_| !volume.is_accurate());
        Ok((
            Report::new(&volume, volume.plan()).error(volume.error()),
            doubt,
        ))
    });
    let (report, doubt) = report?;
    if let Some(error) = doubt {
        warn_of_error("the value", error);
    }
    Ok(report)
}
