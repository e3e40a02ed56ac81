//! Agents, the world and the step.
