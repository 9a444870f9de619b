//! An inference, as the debugger steps through it. The solver's record is whole before step 0, so a step is only a number.

mod printing;
mod replay;
mod solutions;
mod steps;

pub use printing::DETAILS;
pub use solutions::Reason;
pub use steps::{Inference, Standing};
