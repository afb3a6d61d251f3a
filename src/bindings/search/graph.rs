//! The forms in which people hold a graph, and finding a node's arcs in each.

use crate::bindings::common::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Mapping,
    /// Each node is a position in it.
    Sequence,
    Function,
}

pub struct Graph {
    pub object: Py<PyAny>,
    form: Form,
    /// Each neighbour leads to a mapping of parallel arcs, as in NetworkX's multigraphs.
    pub has_parallel_arcs: bool,
}

impl Graph {
    pub fn new(graph: &Object<'_>) -> PyResult<Self> {
        let py = graph.py();
        let plain = |form| Ok(Self { object: graph.clone().unbind(), form, has_parallel_arcs: false });
        if graph.is_exact_instance_of::<PyDict>() {
            return plain(Form::Mapping);
        }
        if graph.is_exact_instance_of::<PyList>() {
            return plain(Form::Sequence);
        }
        if graph.is_callable() {
            return plain(Form::Function);
        }
        // NetworkX's own searches read `_adj` too. Its public `adj` makes a view for each node.
        if let Some(is_multigraph) = graph.getattr_opt(name!(py, "is_multigraph")?)? {
            let object = graph.getattr(Text("_adj"))?.unbind();
            return Ok(Self {
                object,
                form: Form::Mapping,
                has_parallel_arcs: is_multigraph.call0()?.is_truthy()?,
            });
        }
        if graph.getattr_opt(name!(py, "ndim")?)?.map(|ndim| ndim.gt(1)).transpose()? == Some(true) {
            return Err(error::<PyTypeError>(
                "a matrix is not taken as a graph. The gallery's compiled dijkstra is much faster on one, or wrap \
                 it in a function: `lambda i: zip(m[[i]].indices, m[[i]].data)` if it is a CSR matrix, and \
                 `lambda i: enumerate(m[i])` if it is dense, with inf for no arc",
            ));
        }
        if is_mapping(graph)? {
            return plain(Form::Mapping);
        }
        if graph.hasattr(Text("__getitem__"))?
            && graph.hasattr(Text("__len__"))?
            && !graph.hasattr(Text("strip"))?
        {
            return plain(Form::Sequence);
        }
        Err(error::<PyTypeError>(format!(
            "the graph must be a mapping, a sequence, a function or a NetworkX graph, not '{}'",
            type_name(&graph.get_type())
        )))
    }

    /// Whether the graph is known to have this node. Only a mapping can say so.
    pub fn lists(&self, node: &Object<'_>) -> PyResult<bool> {
        Ok(self.form == Form::Mapping && self.object.bind(node.py()).contains(node)?)
    }

    pub fn check_source(&self, source: &Object<'_>) -> PyResult<()> {
        if self.form == Form::Mapping && !self.lists(source)? {
            return Err(error::<PyKeyError>(format!(
                "the source {} is not in the graph",
                short_repr(source)?
            )));
        }
        self.check_node(source)
    }

    /// Refuses a node that a sequence has no place for. Python would count a negative one from the end.
    pub fn check_node(&self, node: &Object<'_>) -> PyResult<()> {
        if self.form == Form::Sequence { self.position(node).map(drop) } else { Ok(()) }
    }

    /// What holds the node's arcs. A node that a mapping lacks has none.
    pub fn arcs_of<'py>(&self, node: &Object<'py>) -> PyResult<Option<Object<'py>>> {
        let graph = self.object.bind(node.py());
        let stored = match (self.form, graph.cast_exact::<PyDict>(), graph.cast_exact::<PyList>()) {
            (Form::Function, ..) => return graph.call1((node,)).map(Some),
            (_, Ok(dict), _) => dict.get_item(node)?,
            (_, _, Ok(list)) => Some(list.get_item(self.position(node)?)?),
            (Form::Sequence, ..) => return graph.get_item(Int(self.position(node)?)).map(Some),
            // Asking first keeps a `defaultdict` from adding the node.
            (Form::Mapping, ..) => return graph.contains(node)?.then(|| graph.get_item(node)).transpose(),
        };
        match stored {
            Some(arcs) if arcs.is_instance_of::<PyIterator>() => Err(error::<PyTypeError>(format!(
                "the arcs of {} are an iterator, which can be read only once; store a list",
                short_repr(node)?
            ))),
            arcs => Ok(arcs),
        }
    }

    /// The node's arcs, if they can be found without the user's code.
    pub fn plainly_stored_arcs<'py>(&self, node: &Object<'py>) -> Option<Object<'py>> {
        let graph = self.object.bind(node.py());
        if let Ok(list) = graph.cast_exact::<PyList>() {
            return list.get_item(small_int(node)?.try_into().ok()?).ok();
        }
        let is_plain = |part: &Object<'_>| {
            part.is_exact_instance_of::<PyInt>() || part.is_exact_instance_of::<PyString>()
        };
        let is_plain_tuple =
            || node.cast_exact::<PyTuple>().is_ok_and(|tuple| tuple.as_slice().iter().all(is_plain));
        let dict = graph.cast_exact::<PyDict>().ok().filter(|_| is_plain(node) || is_plain_tuple())?;
        dict.get_item(node).ok()?
    }

    fn position(&self, node: &Object<'_>) -> PyResult<usize> {
        let length = self.object.bind(node.py()).len()?;
        if let Some(position) =
            small_int(node).and_then(|int| int.try_into().ok()).filter(|&int| int < length)
        {
            return Ok(position);
        }
        match none_if::<(PyTypeError, PyOverflowError), usize>(node.py(), node.extract())? {
            Some(position) if position < length => Ok(position),
            _ => Err(no_position(node, length)?),
        }
    }
}

#[cold]
fn no_position(node: &Object<'_>, length: usize) -> PyResult<PyErr> {
    let message = format!(
        "the node {} is not in the graph, a sequence whose {length} nodes are numbered from 0",
        short_repr(node)?
    );
    Ok(if node.hasattr(Text("__index__"))? {
        error::<PyIndexError>(message)
    } else {
        error::<PyTypeError>(message)
    })
}

/// The test for `Mapping` runs Python code, so the usual types are told apart first.
pub fn is_mapping(object: &Object<'_>) -> PyResult<bool> {
    if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyIterator>()
    {
        return Ok(false);
    }
    Ok(object.is_instance_of::<PyDict>() || object.is_instance(&object.py().get_type::<PyMapping>())?)
}
