//! Colors, alpha, channels and axes, as other tools store them.
