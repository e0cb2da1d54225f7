//! The sides of the race. A new one needs only its program and an entry here.

/// A simulator with a program that runs the workloads.
pub struct Side {
    pub name: &'static str,
    pub source: Source,
    /// A slow side runs a tenth of the size.
    pub slow: bool,
}

/// Where a side's program comes from.
pub enum Source {
    /// A package of this workspace.
    Cargo { package: &'static str },
    /// A folder under `sides/` that holds `models.py` and `requirements.txt`.
    Python { folder: &'static str },
}

/// Ratios are taken against the first of these that runs.
pub const SIDES: &[Side] = &[
    Side { name: "holdup", source: Source::Cargo { package: "bench-holdup" }, slow: false },
    Side { name: "odem-rs", source: Source::Cargo { package: "bench-odem" }, slow: false },
    Side { name: "simpy", source: Source::Python { folder: "simpy" }, slow: true },
];
