//! Notes between workers, as a dataflow. Any thread may send one; only the worker's own steps timely.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Thread};

use holdup::lab::{Attempt, Job};
use serde::{Deserialize, Serialize};
use timely::dataflow::InputHandleVec;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Input, Operator};
use timely::worker::Worker;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Note {
    /// To the leader: this worker can run so many jobs at once.
    Ready { worker: usize, jobs: usize },
    /// From the leader. The ticket is the job's alone.
    Run { ticket: u64, job: Job },
    /// To the leader.
    Done { ticket: u64, answer: Box<Result<Attempt, String>> },
    /// To the leader: this process has had Ctrl-C.
    Interrupted,
    /// From the leader: the experiment is over, and any jobs that are left are not wanted.
    Dismissed,
}

/// A note and the worker that it is for.
type Letter = (usize, Note);

pub(super) struct Post {
    input: InputHandleVec<u64, Letter>,
    outbox: Outbox,
    outgoing: Receiver<Letter>,
    incoming: Receiver<Note>,
}

#[derive(Clone)]
pub(super) struct Outbox {
    letters: Sender<Letter>,
    worker: Thread,
}

impl Post {
    pub fn new(worker: &mut Worker) -> Post {
        let ((letters, outgoing), (arrive, incoming)) = (mpsc::channel(), mpsc::channel());
        let mut input = InputHandleVec::new();
        worker.dataflow::<u64, _, _>(|scope| {
            let by_address = Exchange::new(|(to, _): &Letter| *to as u64);
            scope.input_from(&mut input).sink(by_address, "notes", move |(arrivals, _)| {
                arrivals.for_each(|_, letters: &mut Vec<Letter>| {
                    letters.drain(..).for_each(|(_, note)| _ = arrive.send(note));
                });
            });
        });
        Post { input, outbox: Outbox { letters, worker: thread::current() }, outgoing, incoming }
    }

    pub fn outbox(&self) -> Outbox {
        self.outbox.clone()
    }

    /// Sends what is in the outbox, sleeps if there is nothing to do, and gives what has come.
    pub fn exchange(&mut self, worker: &mut Worker) -> Vec<Note> {
        for letter in self.outgoing.try_iter() {
            self.input.send(letter);
            // An exchange keeps a part-filled batch until the time moves on.
            self.input.advance_to(self.input.time() + 1);
        }
        worker.step_or_park(Some(super::PATIENCE));
        self.incoming.try_iter().collect()
    }

    /// Waits until every worker has closed its post.
    pub fn close(mut self, worker: &mut Worker) {
        self.outgoing.try_iter().for_each(|letter| self.input.send(letter));
        self.input.close();
        while worker.step_or_park(None) {}
    }
}

impl Outbox {
    /// Once the post has closed, nobody wants the note.
    pub fn send(&self, to: usize, note: Note) {
        let _ = self.letters.send((to, note));
        self.worker.unpark();
    }
}
