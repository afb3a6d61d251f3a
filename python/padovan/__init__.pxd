# Makes `from padovan cimport capi` find this package.
