//! COCO's polygons, and the limits on reading its files.
