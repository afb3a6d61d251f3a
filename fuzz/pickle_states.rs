//! Altered pickle states, in an embedded interpreter. `pickle_states.py` alters and judges them.

#![no_main]

use std::sync::LazyLock;

use pyo3::prelude::*;

static PLAY: LazyLock<Py<PyAny>> = LazyLock::new(|| {
    Python::initialize();
    Python::attach(|py| load(py).inspect_err(|error| error.print(py)).expect("run this through fuzz/run"))
});

/// Imports the package around the instrumented `_core` of this program, not the installed one.
fn load(py: Python<'_>) -> PyResult<Py<PyAny>> {
    let (modules, util) = (py.import("sys")?.getattr("modules")?, py.import("importlib.util")?);
    let spec = util.call_method1("find_spec", ("padovan",))?;
    let package = util.call_method1("module_from_spec", (&spec,))?;
    modules.set_item("padovan", &package)?;
    modules.set_item("padovan._core", pyo3::wrap_pymodule!(padovan::bindings::_core)(py))?;
    spec.getattr("loader")?.call_method1("exec_module", (package,))?;
    Ok(py.import("pickle_states")?.getattr("play")?.unbind())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let play = &*PLAY;
    Python::attach(|py| play.call1(py, (bytes,)).inspect_err(|error| error.print(py)).expect("a finding"));
});
