//! Where two traces part. Only a few records of each are held at a time.

use std::collections::VecDeque;
use std::io::BufRead;

use crate::recording::essence;
use crate::{ReadError, Reader, Record};

/// The first difference between two traces, with its context.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parting {
    /// The last records that they share.
    pub shared: Vec<Record>,
    /// How each goes on.
    pub branches: [Branch; 2],
}

/// How one trace goes on from a [`Parting`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The line of the record that differs, or the last line if the trace ends here.
    pub line: u64,
    /// The record that differs and those after it; none if the trace ends here.
    pub records: Vec<Record>,
}

/// Reads two traces up to their first difference, and keeps `context` records on either side of it.
/// As for a [`Verifier`](crate::Verifier), places in the source do not count.
pub fn diff<R: BufRead>(
    first: &mut Reader<R>,
    second: &mut Reader<R>,
    context: usize,
) -> Result<Option<Parting>, ReadError> {
    let mut shared = VecDeque::new();
    loop {
        match (first.next().transpose()?, second.next().transpose()?) {
            (None, None) => return Ok(None),
            (Some(one), Some(other)) if one == other || essence(&one) == essence(&other) => {
                shared.push_back(one);
                if shared.len() > context {
                    shared.pop_front();
                }
            }
            (one, other) => {
                let branches = [branch(one, first, context)?, branch(other, second, context)?];
                return Ok(Some(Parting { shared: shared.into(), branches }));
            }
        }
    }
}

fn branch<R: BufRead>(
    differing: Option<Record>,
    rest: &mut Reader<R>,
    context: usize,
) -> Result<Branch, ReadError> {
    let line = rest.line();
    let records = differing.map(Ok).into_iter().chain(rest.take(context));
    Ok(Branch { line, records: records.collect::<Result<_, _>>()? })
}
