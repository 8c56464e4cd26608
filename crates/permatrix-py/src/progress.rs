//! Passes the share of the work that is done to `permatrix._progress`.

use permatrix::Control;
use pyo3::prelude::*;

/// It costs nothing until the work has lasted long enough to be shown.
pub(crate) struct Watcher<'a, 'py> {
    option: &'a Bound<'py, PyAny>,
    progress: Option<Bound<'py, PyAny>>,
}

impl<'a, 'py> Watcher<'a, 'py> {
    pub(crate) fn new(option: &'a Bound<'py, PyAny>) -> Self {
        Self {
            option,
            progress: None,
        }
    }

    pub(crate) fn show(&mut self, control: &Control) -> PyResult<()> {
        let progress = match &self.progress {
            Some(progress) => progress,
            None => {
                let module = self.option.py().import("permatrix._progress")?;
                self.progress
                    .insert(module.call_method1("Progress", (self.option,))?)
            }
        };
        progress
            .call_method1("show", (control.fraction_done(),))
            .map(drop)
    }
}

impl Drop for Watcher<'_, '_> {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.progress.as_ref().map(|it| it.call_method0("close")) {
            error.write_unraisable(self.option.py(), None);
        }
    }
}
