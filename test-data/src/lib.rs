//! Runs wiring cases through the analyzer and the container.
