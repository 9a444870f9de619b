//! A program in a language that rules define, as the debugger runs it. `state` has the step itself.

pub mod annotations;
mod arrays;
mod big_step_tree;
pub mod big_steps;
mod choices;
mod driver;
mod evaluation;
pub mod explain;
mod expression;
mod extent;
mod formula;
mod goal_nodes;
mod goals;
mod interface;
mod lets;
mod origin;
mod outline;
mod output;
mod parameters;
mod picture;
mod position;
mod program;
mod remarks;
mod rule_machine;
mod setup;
mod small_steps;
mod specialiser;
mod state;
mod store;
mod stored_values;
mod tallies;
#[cfg(test)]
mod tests;
pub mod typing;
mod variables;
mod window;

pub use choices::Reruns;
pub use evaluation::expression_sorts;
pub use formula::{Formula, Question};
pub use outline::Roles;
pub use program::RuleProgram;
pub use remarks::{Annotation, Remarks};
pub use rule_machine::RuleMachine;
use setup::Setup;
pub use setup::{ReadProgram, ReadQuestion};
pub use stored_values::term_of;
