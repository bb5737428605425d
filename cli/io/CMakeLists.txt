# Image readers and writers.
