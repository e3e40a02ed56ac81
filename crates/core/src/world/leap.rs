//! Taking agents out of the step and putting them back, for jumps in time and fog of war.
