//! GeoJSON as other tools write it, and the limits on reading it.
