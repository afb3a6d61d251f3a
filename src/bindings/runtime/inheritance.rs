//! Making an inherited method as fast to call as a class's own.
//!
//! The interpreter's fast path for a C method needs the object to be of exactly the method's class.
//! Missing it costs a loop of pops and pushes an eighth of its speed.

use super::interpreter::copy_of_method;
use super::prelude::*;

/// Gives the class a method of its own for each that it inherits unchanged from `Base`.
pub fn adopt_methods<Base: PyClass>(class: &Bound<'_, PyType>) -> PyResult<()> {
    let base = class.py().get_type::<Base>();
    for name in base.dir()? {
        let name = name.cast_into::<PyString>()?;
        if let Some(own) = copy_of_method(&class.getattr(&name)?, &base, class)? {
            class.setattr(name, own)?;
        }
    }
    Ok(())
}
