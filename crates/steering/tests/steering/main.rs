//! The geometric perceptions, the social forces and attention, through the public interface.

mod attention;
mod forces;
mod manners;
mod nearest;
mod secrets;
mod sector;
mod support;
mod triangle;
