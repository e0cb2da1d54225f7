//! Live and replayed diagrams of a model, in the browser.
