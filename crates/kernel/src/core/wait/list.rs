//! Doubly linked lists whose nodes share an arena: joining, leaving and moving between lists are
//! O(1), and allocate nothing once warm.

use std::ops::{Index, IndexMut};

use crate::core::NONE;

#[derive(Clone, Copy)]
pub(crate) struct List {
    first: u32,
    last: u32,
}

impl Default for List {
    fn default() -> List {
        List { first: NONE, last: NONE }
    }
}

#[inline]
fn some(node: u32) -> Option<u32> {
    (node != NONE).then_some(node)
}

impl List {
    #[inline]
    pub fn first(self) -> Option<u32> {
        some(self.first)
    }

    #[inline]
    pub fn last(self) -> Option<u32> {
        some(self.last)
    }

    /// The link that leads on from a node, or from the start.
    #[inline(always)]
    fn after<'a, T>(&'a mut self, nodes: &'a mut [Node<T>], node: u32) -> &'a mut u32 {
        if node == NONE { &mut self.first } else { &mut nodes[node as usize].next }
    }

    /// The link that leads back from a node, or from the end.
    #[inline(always)]
    fn before<'a, T>(&'a mut self, nodes: &'a mut [Node<T>], node: u32) -> &'a mut u32 {
        if node == NONE { &mut self.last } else { &mut nodes[node as usize].previous }
    }
}

struct Node<T> {
    previous: u32,
    next: u32,
    value: T,
}

pub(crate) struct Arena<T> {
    nodes: Vec<Node<T>>,
    /// Free nodes, chained through `next`.
    free: u32,
}

impl<T> Default for Arena<T> {
    fn default() -> Arena<T> {
        Arena { nodes: Vec::new(), free: NONE }
    }
}

impl<T> Arena<T> {
    /// A node that is in no list.
    #[inline(always)]
    pub fn insert(&mut self, value: T) -> u32 {
        let index = self.free;
        let Some(node) = self.nodes.get_mut(index as usize) else { return self.grow(value) };
        self.free = node.next;
        node.value = value;
        index
    }

    /// Inlined so that `value` is built where it is to stay.
    #[inline(always)]
    fn grow(&mut self, value: T) -> u32 {
        self.make_room();
        self.nodes.push(Node { previous: NONE, next: NONE, value });
        self.nodes.len() as u32 - 1
    }

    #[cold]
    fn make_room(&mut self) {
        assert!(self.nodes.len() < 1 << 31, "more than 2³¹ messages or waiters at once");
        self.nodes.reserve(1);
    }

    /// Frees a node that is in no list. Its value stays until the node is used again, so the
    /// caller takes out whatever needs dropping.
    #[inline]
    pub fn free(&mut self, node: u32) -> &mut T {
        let freed = &mut self.nodes[node as usize];
        freed.next = std::mem::replace(&mut self.free, node);
        &mut freed.value
    }

    #[inline(always)]
    pub fn push_back(&mut self, list: &mut List, node: u32) {
        self.link(list, list.last, node, NONE);
    }

    /// Puts `node` behind `previous`, or first of all.
    pub fn insert_after(&mut self, list: &mut List, previous: Option<u32>, node: u32) {
        let next = previous.map_or(list.first, |previous| self.nodes[previous as usize].next);
        self.link(list, previous.unwrap_or(NONE), node, next);
    }

    #[inline(always)]
    fn link(&mut self, list: &mut List, previous: u32, node: u32, next: u32) {
        let nodes = &mut self.nodes[..];
        (nodes[node as usize].previous, nodes[node as usize].next) = (previous, next);
        *list.after(nodes, previous) = node;
        *list.before(nodes, next) = node;
    }

    #[inline(always)]
    pub fn unlink(&mut self, list: &mut List, node: u32) {
        let nodes = &mut self.nodes[..];
        let Node { previous, next, .. } = nodes[node as usize];
        *list.after(nodes, previous) = next;
        *list.before(nodes, next) = previous;
    }

    #[inline]
    pub fn next(&self, node: u32) -> Option<u32> {
        some(self.nodes[node as usize].next)
    }

    #[inline]
    pub fn iter(&self, list: List) -> impl Iterator<Item = u32> {
        std::iter::successors(list.first(), |&node| self.next(node))
    }

    /// Every node's value, free ones too.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.nodes.iter_mut().map(|node| &mut node.value)
    }
}

impl<T> Index<u32> for Arena<T> {
    type Output = T;
    #[inline]
    fn index(&self, node: u32) -> &T {
        &self.nodes[node as usize].value
    }
}

impl<T> IndexMut<u32> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, node: u32) -> &mut T {
        &mut self.nodes[node as usize].value
    }
}
