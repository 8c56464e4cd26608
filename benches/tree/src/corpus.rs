//! Sections on the corpus's matrices.

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, geometric_mean, timed};
use perm_core::{Matrix, Method, Plan, gradient, permanent};

use crate::modular;

pub(crate) struct Case {
    pub(crate) name: String,
    /// As the corpus lists it.
    pub(crate) width: usize,
    pub(crate) matrix: Matrix,
}

/// The matrices that have a perfect matching, narrowest first.
pub(crate) fn load(arguments: &Arguments) -> Outcome<Vec<Case>> {
    let Some(folder) = arguments
        .corpus
        .as_ref()
        .map(|corpus| corpus.join("matrices"))
    else {
        return Ok(Vec::new());
    };
    let mut cases = Vec::new();
    for line in std::fs::read_to_string(folder.join("expected.tsv"))?.lines() {
        if let [file, _, _, width, ..] = line.split('\t').collect::<Vec<_>>()[..]
            && let Ok(width) = width.parse()
        {
            let matrix = perm_io::Reader::new().open(folder.join(file))?.matrix()?;
            cases.push(Case {
                name: file.trim_end_matches(".mtx").to_owned(),
                width,
                matrix,
            });
        }
    }
    cases.sort_by_key(|case| case.width);
    Ok(cases)
}

/// The pattern's permanent modulo a prime, with the planning.
pub(crate) fn time_against_width(cases: &[Case], arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "width",
        &["matrix", "width", "seconds", "of which planning"],
    );
    for case in cases.iter().filter(|case| case.width <= 28) {
        let pattern = case.matrix.to_pattern();
        let (plan, planning) = timed(|| Plan::new(&pattern, &modular()));
        let plan = plan?;
        let (answer, running) = timed(|| plan.run(&pattern));
        answer?;
        table.row(&[
            &case.name,
            &case.width,
            &figure(planning + running),
            &figure(planning),
        ]);
    }
    table.finish(arguments)
}

/// Both modulo a prime, and both with their search for a decomposition.
pub(crate) fn against_algorithm_2(cases: &[Case], arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "algorithm-2",
        &["matrix", "tree (s)", "Algorithm 2 (s)", "ratio"],
    );
    let mut ratios = Vec::new();
    for case in cases.iter().filter(|case| (12..=17).contains(&case.width)) {
        let pattern = case.matrix.to_pattern();
        let run = |method| permanent(&pattern, &modular().method(method));
        let methods = [Method::Tree, Method::TreeSubsetconv];
        if run(methods[0])?.value() != run(methods[1])?.value() {
            return Err(format!("the engines disagree on {}", case.name).into());
        }
        let [ours, published] = methods.map(|method| best_seconds(0.5, || run(method)));
        ratios.push(published / ours);
        table.row(&[
            &case.name,
            &figure(ours),
            &figure(published),
            &figure(published / ours),
        ]);
    }
    table.row(&[
        &"geometric mean",
        &"",
        &"",
        &figure(geometric_mean(&ratios)),
    ]);
    table.finish(arguments)
}

/// The gradient against the permanent, modulo a prime and with the planning.
pub(crate) fn reverse_sweep(cases: &[Case], arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "reverse",
        &["matrix", "permanent (s)", "gradient (s)", "ratio"],
    );
    for case in cases.iter().filter(|case| (21..=26).contains(&case.width)) {
        let pattern = case.matrix.to_pattern();
        let (forward, once) = timed(|| permanent(&pattern, &modular()));
        let (backward, all) = timed(|| gradient(&pattern, &modular()));
        forward.and(backward)?;
        table.row(&[&case.name, &figure(once), &figure(all), &figure(all / once)]);
    }
    table.finish(arguments)
}
