//! Tells the bindings which CPython they are built for, and whether it has a GIL.

fn main() {
    #[cfg(feature = "python")]
    pyo3_build_config::use_pyo3_cfgs();
}
