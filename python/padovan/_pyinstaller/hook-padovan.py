"""PyInstaller cannot see the modules that Rust imports."""

hiddenimports = [
    "padovan._arrays",
    "padovan._display.notebook",
    "padovan._display.text",
    "padovan._field_order",
    "padovan._omitted",
    "padovan._settled",
]
